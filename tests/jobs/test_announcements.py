"""A real worker plans again by itself, and tells the CMMS."""

import pytest

from tests.support.farms import SHORT_JOB
from tests.support.plans import WORN, day, part
from tests.support.receivers import Receiver
from tests.support.service import Service, result_of, wait_until
from tests.support.workers import rows_in_dbos, workers_of

pytestmark = pytest.mark.long


def test_an_import_leads_to_a_plan_and_to_messages_that_a_silent_receiver_does_not_delay(database_url, tmp_path):
    with (
        Receiver(503) as cmms,
        Receiver(*[None] * 100) as silent,
        Service(database_url, tmp_path, workers=1, webhook_origins=f"{cmms.origin},{silent.origin}") as service,
    ):
        client = service.client
        slow, webhook = (client.post("/webhooks", json={"url": one.url}).json() for one in (silent, cmms))
        client.put("/fleets/north", json={"observed_from": day(0).isoformat(), "replan_automatically": True})
        turbines = f"name,commissioned_at\nT1,{day(0).isoformat()}\n"
        result_of(client, client.post("/fleets/north/imports?kind=turbines", content=turbines))
        wait_until(lambda: len(cmms.requests) >= 2 and silent.requests)
        assert {one["attempts"] for one in client.get(f"/webhooks/{slow['id']}").json()["deliveries"]} == {0}
        client.delete(f"/webhooks/{slow['id']}")
        costs = {"time_unit": "days", "components": [part(life=WORN)], "strategies": ["age_replacement"]}
        client.put("/fleets/north/costs", json=costs).raise_for_status()

        def delivered():
            deliveries = client.get(f"/webhooks/{webhook['id']}").json()["deliveries"]
            return [one["attempts"] for one in deliveries if one["status"] == "delivered"]

        wait_until(lambda: len(delivered()) == 4, 120)
        assert sorted(delivered()) == [1, 1, 1, 2]
        messages = cmms.messages(webhook["secret"])
        assert {message["type"] for message in messages} == {"import.stored", "job.finished", "plan.updated"}
        assert len(client.get("/jobs?kind=plan").json()["items"]) == 1
        assert len(client.get("/fleets/north/plan/work-list").json()["items"]) == 1
        wait_until(lambda: rows_in_dbos(database_url) == 0)


def test_a_message_outlasts_the_worker_that_was_sending_it(sqlite_url, tmp_path):
    with Receiver(None) as cmms, Service(sqlite_url, tmp_path, workers=1, webhook_origins=cmms.origin) as service:
        service.client.post("/webhooks", json={"url": cmms.url})
        result_of(service.client, service.client.post("/maintenance/optimize", json=SHORT_JOB))
        wait_until(lambda: cmms.requests)
        workers_of(service)[0].kill()
        wait_until(lambda: len(cmms.requests) == 2)
        assert len({(headers["webhook-id"], body) for headers, body in cmms.requests}) == 1
