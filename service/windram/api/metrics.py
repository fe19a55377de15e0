"""Prometheus metrics."""

from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from windram.settings import Settings
from windram.store import jobs, workers
from windram.store.database import Database
from windram.store.outages import OUTAGES, is_outage


class Metrics(Collector):
    def __init__(self, settings: Settings, database: Database) -> None:
        self._database = database
        self._worker_timeout_seconds = settings.worker_timeout_seconds
        self.registry = CollectorRegistry()
        self.request_seconds = Histogram(
            "windram_request_duration_seconds",
            "Time to answer a request.",
            ["operation", "status"],
            buckets=(0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60),
            registry=self.registry,
        )
        self.database_errors = Counter(
            "windram_database_errors", "Requests that the database could not serve.", ["code"], registry=self.registry
        )
        for outage in OUTAGES:
            self.database_errors.labels(outage.code)
        ProcessCollector(registry=self.registry)
        self.registry.register(self)

    def collect(self) -> Iterator[Metric]:
        reachable = True
        try:
            yield from self._from_database()
        except Exception as error:
            if not is_outage(error):
                raise
            reachable = False
        yield GaugeMetricFamily("windram_database_up", "1 while the database answers.", reachable)

    def _from_database(self) -> list[Metric]:
        with self._database.read() as connection:
            counts = jobs.count_unfinished(connection)
            stalls = jobs.count_stalled(connection)
            silences = workers.silent_seconds(connection).values()
        unfinished = GaugeMetricFamily("windram_jobs", "Jobs that have not ended.", labels=["status"])
        for status, count in counts.items():
            unfinished.add_metric([status], count)
        stalled = GaugeMetricFamily("windram_jobs_stalled", "Jobs whose work the database refuses.", labels=["code"])
        for outage in OUTAGES:
            if outage.is_refusal:
                stalled.add_metric([outage.code], stalls.get(outage.code, 0))
        alive = sum(seconds <= self._worker_timeout_seconds for seconds in silences)
        return [unfinished, stalled, GaugeMetricFamily("windram_workers", "Workers with a fresh heartbeat.", alive)]
