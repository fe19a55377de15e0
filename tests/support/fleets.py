"""A fleet behind the API, with its import jobs run in the test's own thread."""

from windram.jobs.run import RunningJob
from windram.methods.chunks import SerialRunner


class LocalJob(RunningJob):
    """A stored job, run without a worker."""

    def __init__(self, job_id, database):
        super().__init__(job_id, database, core=None)
        self.map = SerialRunner().map


class FleetApi:
    def __init__(self, client, fleet="north", **settings):
        self.client, self.id, self.url = client, fleet, f"/fleets/{fleet}"
        self.database = client.app.state.database
        assert client.put(self.url, json=settings).status_code == 201

    def call(self, method, path="", status=200, **arguments):
        answer = self.client.request(method, self.url + path, **arguments)
        assert answer.status_code == status, answer.text
        return answer.json() if answer.content else None

    def post(self, path, entries, status=200):
        return self.call("POST", path, status, json=entries)

    def items(self, path, **filters):
        return self.call("GET", path, params={"limit": 1000, **filters})["items"]

    def submit(self, content, kind="events", **options):
        """The job, ready to run."""
        job = self.call("POST", "/imports", 202, params={"kind": kind, **options}, content=content)
        return LocalJob(job["id"], self.database)

    def finish(self, running):
        running.run()
        return self.client.get(f"/jobs/{running.job_id}").json()

    def import_file(self, content, kind="events", **options):
        job = self.finish(self.submit(content, kind, **options))
        assert job["status"] == "succeeded", job["error"]
        result = job["result"]
        outcomes = ("added", "updated", "unchanged", "rejected", "ignored")
        assert result["rows_read"] == sum(result[f"rows_{outcome}"] for outcome in outcomes)
        return result

    def undo(self, result):
        return self.call("DELETE", f"/imports/{result['import_id']}")

    def contents(self):
        """Every record, without the ids that the store gave it."""
        return {
            path: sorted(({**item, "id": 0, "import_id": 0} for item in self.items(path)), key=str)
            for path in ("/turbines", "/events", "/failure-records", "/coverage")
        }


def counts(result):
    return result["rows_added"], result["rows_updated"], result["rows_unchanged"]


def codes(result):
    return [warning["code"] for warning in result["warnings"]]
