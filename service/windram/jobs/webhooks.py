"""Delivers the stored webhook messages at least once.

Each subscription's due messages are sent by a DBOS workflow of its own, so a dead receiver delays no other. The
workflow's id is the same on every worker, so only one runs it. A pause is a date in the outbox and holds no thread.
"""

import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from dbos import DBOS, SetWorkflowID

from windram.analyses.webhooks import reason_not_to_send
from windram.jobs.webhook_post import post_message
from windram.settings import Settings
from windram.store import webhooks
from windram.store.database import Database, is_outage

SWEEP_SECONDS = 2
# Ten attempts over nearly three days, which outlasts a weekend.
RETRY_PAUSES = [timedelta(seconds=seconds) for seconds in (5, 30, 120, 600, 1800, 7200, 21_600, 86_400, 129_600)]

RoundWorkflow = Callable[[str], None]

log = logging.getLogger(__name__)


class Courier:
    """`workflow` is the DBOS workflow that calls `deliver_round`."""

    def __init__(self, settings: Settings, database: Database, workflow: RoundWorkflow) -> None:
        self._settings = settings
        self._database = database
        self._workflow = workflow

    def start_rounds(self) -> None:
        with self._database.read() as connection:
            rounds = webhooks.rounds_due(connection)
        for webhook_id, number in rounds.items():
            with SetWorkflowID(f"{webhook_id}-{number}"):
                DBOS.start_workflow(self._workflow, webhook_id)

    def deliver_round(self, webhook_id: str) -> None:
        # A workflow that ended in an error would keep its id, and so hold up the subscription's next round.
        while True:
            try:
                return deliver_due_messages(self._database, self._settings, webhook_id)
            except Exception as error:
                if not is_outage(error):
                    raise
            time.sleep(SWEEP_SECONDS)


def deliver_due_messages(database: Database, settings: Settings, webhook_id: str) -> None:
    """One round. An attempt is recorded after it is made, so a crash repeats a message and never loses one."""
    while True:
        with database.read() as connection:
            message = webhooks.next_due_message(connection, webhook_id)
            if message is None:
                break
            refusal = reason_not_to_send(connection, message, settings)
        attempt = webhooks.Attempt(error=refusal) if refusal else post_message(message)
        with database.write() as connection:
            webhooks.record_attempt(connection, message, attempt, _retry_at(message, attempt))
        fields = {"webhook_id": webhook_id, "message_id": message.id, "status": attempt.http_status}
        if attempt.error:
            log.warning("webhook not delivered", extra=fields | {"code": attempt.error})
        else:
            log.info("webhook delivered", extra=fields)
    with database.write() as connection:
        webhooks.end_round(connection, webhook_id)


def _retry_at(message: webhooks.DueMessage, attempt: webhooks.Attempt) -> datetime | None:
    if attempt.error in (None, "key_revoked") or message.attempts >= len(RETRY_PAUSES):
        return None
    return datetime.now(UTC) + RETRY_PAUSES[message.attempts]
