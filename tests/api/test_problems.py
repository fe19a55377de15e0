"""Whatever is wrong with a request, the answer is a problem document that names the cause."""

import json

import pytest
from fastapi.testclient import TestClient

from windram.api.app import create_app
from windram.api.json_body import MAX_CONTAINERS, MAX_MEMBERS_OF_WIDE_OBJECTS
from windram.api.routing import LARGE_BODY_BYTES
from windram.methods.markov.chain import MAX_STATES
from windram.model import Bounds
from windram.schemas.markov_examples import TWO_STATES
from windram.settings import MEBIBYTE, Settings

JSON = {"Content-Type": "application/json"}


def problem_of(answer):
    assert answer.headers["Content-Type"] == "application/problem+json"
    problem = answer.json()
    assert problem["status"] == answer.status_code
    assert problem["detail"]
    return answer.status_code, problem["code"], [error["pointer"] for error in problem["errors"]]


@pytest.mark.parametrize(
    ("body", "code", "pointers"),
    [
        (b'{"failures": [1, NaN]}', "invalid_request", ["/failures/1"]),
        (b'{"failures": [1, -Infinity]}', "invalid_request", ["/failures/1"]),
        (b'{"failures": [1, 1e999]}', "invalid_request", ["/failures/1"]),
        (b'{"failures": [1, 1' + b"0" * 400 + b"]}", "invalid_request", ["/failures/1"]),
        (b'{"failures": [1, true]}', "invalid_request", ["/failures/1"]),
        (b'{"failures": [1, 2], "a/b~": 1}', "invalid_request", ["/a~1b~0"]),
        (b'{"from_fleet": {}}', "invalid_request", ["/from_fleet/fleet"]),
        (b"[]", "invalid_request", [""]),
        (b"", "invalid_request", [""]),
        (b'{"failures": [1, 2', "invalid_json", []),
        (b'{"\\ud800": 1}', "invalid_json", []),
        (b'{"\xff": 1}', "invalid_json", []),
        pytest.param(b"[" * 100_000, "invalid_json", [], id="deep"),
        pytest.param(b"[" + b"[]," * MAX_CONTAINERS + b"1]", "limit_exceeded", [], id="many"),
    ],
)
def test_a_bad_body(calculator, body, code, pointers):
    assert problem_of(calculator.post("/weibull/fit", content=body, headers=JSON)) == (422, code, pointers)


def test_a_pointer_leads_through_a_union_to_the_field(calculator):
    component = {"name": "gearbox", "life": {"distribution": "weibull", "shape": -1}, "failure_cost": 1}
    answer = calculator.post("/maintenance/optimize", json={"time_unit": "days", "components": [component]})
    assert problem_of(answer)[2] == ["/components/0/life/shape", "/components/0/life/scale"]


def test_json_saved_with_a_byte_order_mark_is_read(calculator):
    body = json.dumps({"failures": [3, 5, 8]}).encode("utf-8-sig")
    assert calculator.post("/weibull/fit", content=body, headers=JSON).status_code == 200


def test_routes_methods_media_types_and_parameters(calculator):
    assert problem_of(calculator.get("/weibull")) == (404, "not_found", [])
    assert problem_of(calculator.get("/weibull/fit")) == (405, "method_not_allowed", [])
    assert problem_of(calculator.post("/weibull/fit", data={"failures": "1"})) == (415, "json_required", [])
    assert problem_of(calculator.get("/jobs?limit=0")) == (422, "invalid_request", ["/limit"])
    assert problem_of(calculator.get("/jobs/%00")) == (422, "invalid_request", ["/id"])


@pytest.mark.parametrize(("count", "status"), [(3.0, 200), (2.5, 422), (0.0, 422), (True, 422), ("3", 422)])
def test_a_count_is_any_number_without_a_fraction(calculator, count, status):
    def answers(count):
        bodies = {
            "/weibull/fit": {"failures": [1, 2], "observations": [{"last_working": 3, "count": count}]},
            "/system/pmf": {"turbines": count, "components": [{"name": "blade", "probability": 0.1, "count": count}]},
            "/decision/evaluate": {
                "farm": {"turbines": count, "rating_mw": 2, "price_per_mwh": 50},
                "current": {"available_hours": 5000},
            },
        }
        return [calculator.post(path, json=body) for path, body in bodies.items()]

    for answer, plain in zip(answers(count), answers(3), strict=True):
        assert (answer.status_code, answer.text == plain.text) == (status, status == 200)


@pytest.fixture
def app(tmp_path):
    return create_app(Settings(database_url=f"sqlite:///{tmp_path / 'windram.db'}", api_key="key", max_body_mib=1))


def client_of(app):
    return TestClient(app, headers={"Authorization": "Bearer key"} | JSON)


@pytest.mark.parametrize("body", [b" " * (MEBIBYTE + 1), iter([b" " * MEBIBYTE, b" "])], ids=["declared", "streamed"])
def test_a_body_past_the_limit(app, body):
    assert problem_of(client_of(app).post("/weibull/fit", content=body)) == (413, "body_too_large", [])


def test_a_body_has_room_for_the_largest_generator(app):
    longest_entry = json.dumps(1.2345678901234567e-05) + ", "
    assert MAX_STATES**2 * len(longest_entry) < 3 * Settings().max_body_mib * MEBIBYTE
    padded = json.dumps(TWO_STATES).ljust(3 * MEBIBYTE)
    assert problem_of(client_of(app).post("/markov/transient", content=padded + " ")) == (413, "body_too_large", [])
    assert problem_of(client_of(app).post("/markov/transient", content=padded[1:]))[:2] == (422, "invalid_json")


def test_a_fault_of_ours_shows_nothing_of_itself_and_is_counted(app):
    app.get("/fault", name="fault")(lambda: {}["private"])
    answer = client_of(app).get("/fault")
    assert problem_of(answer) == (500, "internal_error", [])
    assert "private" not in answer.text
    assert answer.headers["X-Request-ID"]
    labels = {"operation": "fault", "status": "500"}
    app.state.metrics.registry.unregister(app.state.metrics)
    assert app.state.metrics.registry.get_sample_value("windram_request_duration_seconds_count", labels) == 1


def test_a_result_beyond_floats_is_refused_and_not_sent_as_null(app):
    app.get("/overflow")(lambda: Bounds(lower=0, upper=1e308 * 10))
    assert problem_of(client_of(app).get("/overflow")) == (422, "result_out_of_range", [])


def test_a_long_list_stops_at_its_first_error(calculator):
    answer = calculator.post("/weibull/fit", json={"failures": [1] + [-1] * 200_000})
    assert problem_of(answer) == (422, "invalid_request", ["/failures/1"])
    assert "more" not in answer.json()["detail"]


def test_a_flood_of_unknown_fields_is_refused_before_validation(calculator):
    flood = {"observations": [dict.fromkeys(map(str, range(MAX_MEMBERS_OF_WIDE_OBJECTS + 1)), 0)]}
    assert problem_of(calculator.post("/weibull/fit", json=flood)) == (422, "limit_exceeded", [])


def test_a_large_body_gives_the_answer_of_a_small_one(calculator):
    body = json.dumps({"failures": [3, 5, 8], "observations": [{"last_working": 9, "count": 4}]})
    small, large = (
        calculator.post("/weibull/fit", content=body + " " * n, headers=JSON) for n in (0, LARGE_BODY_BYTES)
    )
    assert (small.status_code, small.json()) == (200, large.json())


def test_a_large_batch_is_stored_whole_or_its_errors_are_placed(client):
    client.put("/fleets/north", json={})
    turbines = [{"name": f"{number:0100}"} for number in range(3000)]
    assert len(json.dumps(turbines)) > LARGE_BODY_BYTES
    bad = [*turbines[:2500], {"name": ""}, {"nam": "T1"}]
    pointers = ["/2500/name", "/2501/name", "/2501/nam"]
    assert problem_of(client.post("/fleets/north/turbines", json=bad)) == (422, "invalid_request", pointers)
    assert problem_of(client.post("/weibull/fit", json=turbines)) == (422, "invalid_request", [""])
    assert client.get("/fleets/north/turbines").json()["items"] == []
    assert client.post("/fleets/north/turbines", json=turbines).is_success
    assert client.get(f"/fleets/north/turbines/{turbines[-1]['name']}").status_code == 200
    assert problem_of(client.post("/fleets/north/turbines", json=[{}] * 100_001)) == (422, "limit_exceeded", [])
