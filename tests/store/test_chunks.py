from concurrent.futures import ThreadPoolExecutor

import pytest

from windram.store import chunks
from windram.store import jobs as stored


@pytest.fixture
def offer(database):
    def offer(job_id, first, tasks):
        with database.write() as connection:
            if not stored.unfinished_among(connection, [job_id]):
                stored.add_job(connection, stored.NewJob(job_id, "kind", None, "", None, "", "0", "{}"))
            chunks.offer_chunks(connection, job_id, first, "function", tasks)

    return offer


def claim(database, worker_id="worker"):
    with database.write() as connection:
        return chunks.claim_chunk(connection, worker_id)


def test_each_chunk_goes_to_one_worker(database, offer):
    offer("job", 0, [str(number) for number in range(60)])
    with ThreadPoolExecutor(4) as pool:
        claimed = list(pool.map(lambda _: claim(database), range(60)))
    assert sorted(int(chunk.task) for chunk in claimed) == list(range(60))
    assert claim(database) is None


def test_the_job_that_has_had_least_work_goes_first(database, offer):
    offer("long", 500, ["a", "b"])
    offer("short", 0, ["c"])
    assert [claim(database).task for _ in range(3)] == ["c", "a", "b"]


def test_a_second_attempt_keeps_outcomes_only_of_the_same_tasks(database, offer):
    offer("job", 0, ["a", "b"])
    first, second = claim(database), claim(database)
    with database.write() as connection:
        chunks.finish_chunk(connection, first, "A")
    offer("job", 0, ["a", "b"])
    with database.read() as connection:
        assert chunks.count_chunks(connection, "job", 0, 2) == {"done": 1, "running": 1}
    offer("job", 0, ["a", "changed"])
    with database.write() as connection:
        chunks.finish_chunk(connection, second, "of the old task")
        assert chunks.count_chunks(connection, "job", 0, 2) == {"queued": 2}
