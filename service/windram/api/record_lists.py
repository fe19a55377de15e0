"""Answers a request for a list of records, as a page of JSON or as CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from fastapi.responses import StreamingResponse

from windram.analyses.records import read_page
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.tables import attachment, csv_response
from windram.csv_table import csv_pieces
from windram.schemas.common import Page
from windram.schemas.record_filters import RecordFilter
from windram.schemas.stored_records import StoredRecord
from windram.store.records.kinds import RecordKind

CSV_ROWS_AT_ONCE = 5000


@dataclass(frozen=True)
class _RecordLists:
    request: Request
    database: AppDatabase
    fleet: FleetPath

    def answer(
        self, kind: RecordKind, wanted: RecordFilter, row_type: type[StoredRecord], page_type: type[Page[Any]]
    ) -> Response:
        # A spreadsheet follows no cursor, and would take the first page for the whole.
        whole = wanted.format == "csv" and "limit" not in self.request.query_params
        wanted = wanted.model_copy(update={"limit": CSV_ROWS_AT_ONCE}) if whole else wanted
        rows, cursor = read_page(self.database, kind, self.fleet, wanted, row_type)
        filename = f"{self.fleet}-{self.request.url.path.rpartition('/')[2]}.csv"
        if whole and cursor:
            pages = self._pages(kind, wanted, row_type, rows, cursor)
            return StreamingResponse(csv_pieces(row_type, pages), headers=attachment(filename), media_type="text/csv")
        if wanted.format == "csv":
            response = csv_response(row_type, rows, filename)
        else:
            page = page_type.model_construct(items=rows, next_cursor=cursor)
            response = Response(page.model_dump_json(), media_type="application/json")
        if cursor and wanted.format == "csv":
            following = self.request.url.include_query_params(cursor=cursor)
            # Relative to this URL, so that it holds wherever a proxy has mounted the service.
            response.headers["Link"] = f'<?{following.query}>; rel="next"'
        return response

    def _pages(
        self,
        kind: RecordKind,
        wanted: RecordFilter,
        row_type: type[StoredRecord],
        rows: Sequence[StoredRecord],
        cursor: str | None,
    ) -> Iterator[Sequence[StoredRecord]]:
        """Each is read by itself, so that a slow client holds no connection to the database."""
        yield rows
        while cursor:
            following = wanted.model_copy(update={"cursor": cursor})
            rows, cursor = read_page(self.database, kind, self.fleet, following, row_type)
            yield rows


RecordLists = Annotated[_RecordLists, Depends()]
