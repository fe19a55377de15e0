"""Real exports through the service: jobs that stay apart, cancelled orders, and questions until they are answered."""

import json

import pytest

from tests.support.files import zipped
from tests.support.fleets import FleetApi, codes, counts

HEAD = "Turbine,Component,Date,Xref,Cost\n"
JOBS = ["T1,pump,2024-04-18,K-17,1000\n", "T1,pump,2024-04-18,K-18,1000\n", "T1,pump,2024-04-18,K-19,400\n"]
ORDERS = """\
Order no,Order type,Turbine,Component,Date,System status,Cost
1,PM01,T1,fan,2024-03-01,{},5
2,PM02,T1,fan,2024-03-02,TECO,7
"""


@pytest.fixture
def fleet(client):
    return FleetApi(client, observed_from="2024-01-01T00:00:00Z", observed_until="2025-01-01T00:00:00Z")


def costs(fleet):
    return [record["cost"] for record in fleet.items("/failure-records")]


def open_codes(fleet):
    return [question["code"] for entry in fleet.items("/imports") for question in entry["open_questions"]]


def test_rows_that_differ_anywhere_stay_apart_also_in_an_export(fleet, client):
    content = HEAD + "".join(JOBS) + JOBS[0].replace(",K", ", K")
    assert (counts(fleet.import_file(content, "failures")), costs(fleet)) == ((3, 0, 1), [1000, 400, 1000])
    assert counts(fleet.import_file(HEAD + "".join(reversed(JOBS)), "failures")) == (0, 0, 3)
    assert counts(fleet.import_file(HEAD + JOBS[2], "failures")) == (0, 0, 1)
    assert counts(fleet.import_file(content.replace("400", "650"), "failures")) == (0, 1, 3)
    exported = client.get(f"{fleet.url}/export?kind=failures").content
    copy = FleetApi(client, "copy")
    assert (counts(copy.import_file(exported, "failures")), costs(copy)) == ((3, 0, 0), costs(fleet))
    assert counts(fleet.import_file(exported, "failures")) == (0, 0, 3)
    twin = fleet.items("/failure-records")[0]
    fleet.call(
        "PUT",
        f"/failure-records/{twin.pop('id')}",
        json={k: v for k, v in twin.items() if k != "import_id"} | {"cost": 1},
    )
    assert costs(fleet) == [1, 650, 1000]


def test_the_files_of_a_zip_meet_as_if_they_were_sent_in_turn_and_are_undone_as_one(fleet):
    files = {
        "1.csv": HEAD + "".join(JOBS),
        "2.csv": HEAD + JOBS[2] + JOBS[0].replace("1000", "900") + "T2,pump,2024-05-01,K-20,5\n",
    }
    tried = fleet.import_file(zipped(files), "auto", dry_run=True)
    result = fleet.import_file(zipped(files), "auto")
    assert (result["kind"], counts(result), counts(tried)) == ("failures", (4, 0, 2), (4, 0, 2))
    assert sorted(costs(fleet)) == [5, 400, 900, 1000]
    assert "3 of '2.csv'" in next(
        warning["message"] for warning in result["warnings"] if warning["code"] == "repeats_disagree"
    )
    assert fleet.undo(result)["records_removed"] == 4


def test_a_column_that_is_now_read_finds_the_records_that_were_stored_without_it(fleet):
    logbook = "Turbine,Component,Part position,Date,Order no\nT1,blade,A,2024-04-18,7\n"
    log = "Turbine,Start,End,Remark\nT1,2024-05-01 01:00,,Fan on\nT1,2024-05-01 02:00,,Fan off\n"
    log += "T1,2024-05-01 03:00,2024-05-01 04:00,Hot\n"
    fleet.import_file(logbook, "failures", mapping=json.dumps({"columns": {"position": [], "external_id": []}}))
    fleet.import_file(log, mapping=json.dumps({"columns": {"message": []}}), rows_without_end="open_stops")
    for kind in ("failures", "events"):
        fleet.call("PUT", f"/mappings/{kind}", json={})
    assert (counts(fleet.import_file(logbook, "failures")), counts(fleet.import_file(log))) == ((0, 1, 0), (0, 3, 0))
    assert fleet.call("GET", "/availability")["total"]["stopped_hours"] == 1


def test_a_notice_that_gains_an_end_is_a_stop_in_either_order(client):
    older = "Turbine,Start,End,Code\nT1,2024-05-01 01:00,,5\nT1,2024-05-01 02:00,,7\n"
    newer = older.replace("02:00,", "02:00,2024-05-01 04:00") + "T1,2024-05-01 05:00,,5\n"
    for name, files in (("forward", (older, newer)), ("backward", (newer, older))):
        fleet = FleetApi(client, name)
        for file in files:
            fleet.import_file(file)
        assert [event["condition"] for event in fleet.items("/events")] == ["up", "down", "up"]


def test_an_order_that_is_cancelled_later_stops_counting_until_that_is_undone(fleet):
    fleet.import_file(ORDERS.format("REL"), "failures")
    later = fleet.import_file(ORDERS.format("REL DLFL"), "failures", strict=True)
    assert (later["rows_rejected"], "stored_orders_cancelled" in codes(later)) == (1, True)
    assert fleet.call("GET", "/failure-rates")["total"]["cost"] == 7
    fleet.undo(later)
    assert fleet.call("GET", "/failure-rates")["total"]["cost"] == 12


def test_figures_warn_until_the_question_is_answered(fleet):
    def warned():
        fit = fleet.client.post("/rates/trend", json={"from_fleet": {"fleet": fleet.id}}).json()
        return ["open_questions" in codes(result) for result in (fleet.call("GET", "/failure-rates"), fit)]

    [question] = fleet.import_file(ORDERS.format("TECO"), "failures")["reading"]["questions"]
    assert (open_codes(fleet), warned()) == (["work_types"], [True, True])
    rules = [choice["mapping"]["codes"][0] for choice in question["choices"] if choice["label"] == "A failure"]
    answered = fleet.import_file(ORDERS.format("TECO"), "failures", mapping=json.dumps({"codes": rules}))
    assert (open_codes(fleet), warned()) == ([], [False, False])
    fleet.undo(answered)
    assert open_codes(fleet) == ["work_types"]


def test_a_refusal_carries_suggestions_that_can_be_sent_back(fleet):
    content = "Voimala;Alku;Loppu\nWTG 1;2024-05-01 01:00;2024-05-01 02:00\n"
    reading = fleet.finish(fleet.submit(content, "auto"))["error"]["reading"]
    result = fleet.import_file(
        content, "auto", mapping=json.dumps(reading["suggested_mapping"]), **reading["suggested_options"]
    )
    assert (reading["kind"], result["kind"], result["rows_added"]) == ("events", "events", 1)


def test_an_archive_may_unpack_to_no_more_than_an_upload_may_hold(fleet, client):
    client.app.state.settings = client.app.state.settings.model_copy(update={"max_upload_mib": 1})
    job = fleet.finish(fleet.submit(zipped({"a.csv": HEAD + JOBS[0] * 40_000}), "failures"))
    assert (job["error"]["status"], job["error"]["code"], fleet.items("/turbines")) == (413, "archive_too_large", [])


def test_stored_work_that_begins_and_ends_at_one_midnight_has_no_known_downtime(fleet):
    at = "2024-03-14T00:00:00Z"
    fleet.post("/failure-records", [{"turbine": "T1", "component": "fan", "occurred_at": at, "restored_at": at}])
    assert fleet.call("GET", "/failure-rates")["total"]["mttr_hours"] is None
