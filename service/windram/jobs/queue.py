"""The API's side of the durable queue: a job and its queue entry are committed together."""

import hashlib
import json
import uuid
from collections.abc import Callable, Iterator
from typing import IO, Any

from pydantic import BaseModel

from windram import __version__
from windram.analyses.job import JobKind
from windram.errors import BusyError, InvalidInputError
from windram.jobs.workflows import JOB_WORKFLOW, WORKFLOW_VERSION, client_of
from windram.store import jobs as stored
from windram.store.database import Connection, Database, take_turn

UPLOAD_PIECE_BYTES = 4 * 2**20
_QUEUE_LOCK = 0x6A6F6273


class JobQueue:
    def __init__(self, database: Database, max_unfinished: int) -> None:
        self._database = database
        self._max_unfinished = max_unfinished
        self._client = client_of(database)
        # `windram serve` sets this, so that its own workers need not wait for their next look.
        self.on_submit: Callable[[], None] = lambda: None

    def submit(
        self,
        kind: JobKind[Any],
        request: BaseModel,
        *,
        owner: str,
        fleet: str | None = None,
        idempotency_key: str | None = None,
        upload: IO[bytes] | None = None,
    ) -> stored.JobRow:
        new = stored.NewJob(
            id=str(uuid.uuid4()),
            kind=kind.name,
            fleet=fleet,
            owner=owner,
            idempotency_key=idempotency_key,
            fingerprint=_fingerprint(kind, fleet, request, upload),
            service_version=__version__,
            request=request.model_dump_json(),
        )
        with self._database.write() as connection:
            job = stored.add_job(connection, new)
            if job.id == new.id:
                self._enqueue(connection, kind, job.id, upload)
            elif job.fingerprint != new.fingerprint:
                raise InvalidInputError(
                    "idempotency_key_reused",
                    "This Idempotency-Key was first sent with another request. Use a new key for a new request.",
                    pointer="/Idempotency-Key",
                )
        self.on_submit()
        return job

    def _enqueue(self, connection: Connection, kind: JobKind[Any], job_id: str, upload: IO[bytes] | None) -> None:
        if upload is not None:
            self._require_room(connection)
            stored.add_upload(connection, job_id, _pieces(upload))
        # After the upload, so that a large one holds nobody up.
        take_turn(connection, _QUEUE_LOCK)
        self._require_room(connection)
        self._client.enqueue_in_transaction(
            connection,
            {
                "workflow_name": JOB_WORKFLOW,
                "queue_name": kind.queue,
                "workflow_id": job_id,
                "app_version": WORKFLOW_VERSION,
            },
            job_id,
        )

    def _require_room(self, connection: Connection) -> None:
        if sum(stored.count_unfinished(connection).values()) > self._max_unfinished:
            raise BusyError(
                "queue_full",
                f"{self._max_unfinished} jobs are queued or running. Send this again later, or cancel one.",
            )


def _fingerprint(kind: JobKind[Any], fleet: str | None, request: BaseModel, upload: IO[bytes] | None) -> str:
    # Only what the caller set, so that a field added by a later release does not make a resend differ.
    given = request.model_dump(mode="json", exclude_unset=True)
    digest = hashlib.sha256(json.dumps([kind.name, fleet, given], sort_keys=True).encode())
    for piece in _pieces(upload) if upload is not None else ():
        digest.update(piece)
    return digest.hexdigest()


def _pieces(upload: IO[bytes]) -> Iterator[bytes]:
    upload.seek(0)
    while piece := upload.read(UPLOAD_PIECE_BYTES):
        yield piece
