"""Tells by its headings which kind of file was sent."""

from collections.abc import Mapping
from dataclasses import replace

from windram.errors import InvalidInputError, TooLargeError
from windram.ingest.formats.archives import SentFile, is_greenbyte_series, plain_file, unpack
from windram.ingest.formats.grid import Grid
from windram.ingest.formats.workbook import MAX_UNZIPPED_BYTES, is_workbook
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.layout.fields import FIELDS
from windram.ingest.layout.header import Header, find_header
from windram.ingest.layout.side_columns import side_places
from windram.ingest.production.layout import find_layout
from windram.ingest.production.reader import MAX_UNPACKED_BYTES
from windram.ingest.production.tables import open_tables
from windram.schemas.import_options import ImportField, ImportKind, ImportMapping, ReadOptions

# Of a zip that holds several, the first of these is imported.
KINDS: list[ImportKind] = ["events", "failures", "turbines", "production"]
# The refusals of a file that is something else than a table, such as a manual.
NO_TABLE = ("empty_file", "unsupported_file", "unknown_sheet", "no_headings")

_OF_A_LOG: set[ImportField] = {"code", "condition", "stop_category", "fault_flag", "category", "state_change"}
_OF_A_LOGBOOK: set[ImportField] = {"action", "planned", "cost", "external_id", "position"}

_START_BYTES = 2**21

Fleets = Mapping[ImportKind, KnownFleet]


def kind_of_upload(content: bytes, options: ReadOptions, given: ImportMapping, fleets: Fleets) -> ImportKind:
    """Where nothing tells, it is events, whose reader then says what the file lacks."""
    # Production may unpack to the most. The reader of the kind that is found applies its own limit.
    unpacked = unpack(content, max_unpacked_bytes=MAX_UNPACKED_BYTES, wanted=lambda file: not is_greenbyte_series(file))
    found: list[ImportKind | None] = ["production"] if unpacked.left else []
    for file in unpacked.taken:
        found.append(_kind_of_file(_start_of(file), options, given, fleets))
        if found[-1] == KINDS[0]:
            break
    return next((kind for kind in KINDS if kind in found), KINDS[0])


def _start_of(file: SentFile) -> SentFile:
    """The first lines of a text. Other formats can only be read whole."""
    start = file.start(_START_BYTES)
    if len(start) < _START_BYTES or is_workbook(start) or start.startswith(b"PAR1"):
        if file.size_bytes > MAX_UNZIPPED_BYTES:
            detail = f"The archive holds a table of more than {MAX_UNZIPPED_BYTES >> 20} MiB. Send it in parts."
            raise TooLargeError("archive_too_large", detail)
        return file
    # A line feed may be the first half of a character of two bytes.
    end = start.rfind(b"\n") + 1 or len(start)
    return replace(plain_file(start[: end + start.startswith(b"\x00", end)]), name=file.name)


def _kind_of_file(file: SentFile, options: ReadOptions, given: ImportMapping, fleets: Fleets) -> ImportKind | None:
    try:
        tables, _ = open_tables(file, options)
    except InvalidInputError as refusal:
        if file.name is None or refusal.code not in NO_TABLE:
            raise
        return None
    try:
        kind = likeliest_kind([table.grid for table in tables], options, given, fleets)
        if kind in (None, "production"):
            find_layout(tables, options, given, fleets["production"])
            return "production"
    except InvalidInputError:
        return None
    return kind


def likeliest_kind(grids: list[Grid], options: ReadOptions, given: ImportMapping, fleets: Fleets) -> ImportKind | None:
    """A file that lacks a needed column still has a kind, if what it has belongs to one."""
    possible = [kind for kind in KINDS[:3] if set(given.columns) <= set(FIELDS[kind])]
    if not possible:
        return "production"
    log, logbook, register = (
        find_header(grids, kind, options, given, fleets.get(kind, KnownFleet()).mapping)[0] for kind in KINDS[:3]
    )
    if "turbines" in possible and _is_register(register, log, logbook):
        return "turbines"
    timed = "started_at" in log.fields or "occurred_at" in logbook.fields
    of_log, of_logbook = len(_OF_A_LOG & set(log.fields)), len(_OF_A_LOGBOOK & set(logbook.fields))
    if _has_power(log) and not (log.has_ends or of_log or of_logbook or "component" in logbook.fields):
        return "production"
    if not (timed or ("turbine" in log.fields and len(log.headings.named) > 2)):
        return None
    if len(possible) == 1:
        return possible[0]
    if not log.missing and not log.lacks_ends_and_states and (logbook.missing and not of_logbook):
        return "events"
    if any(logbook.samples.hold(place, "order_statuses") for place in side_places(logbook, "order_status")):
        of_logbook += 1
    has_part = "component" in logbook.fields or (log.lacks_ends_and_states and "description" in logbook.fields)
    return "failures" if of_logbook + 0.5 * has_part > of_log else "events"


def _is_register(register: Header, log: Header, logbook: Header) -> bool:
    """It names each turbine once, and has no time but those of a turbine's life."""
    if register.missing or "component" in logbook.fields or {"action", "planned"} & set(logbook.fields):
        return False
    own = [found.places[0] for field, found in register.fields.items() if field.endswith("commissioned_at")]
    names = register.samples.cells(register.fields["name"].places[-1])
    if "started_at" not in log.fields and "occurred_at" not in logbook.fields:
        times = (register.samples.hold(place, "moments") for place in register.free_places)
        return len(set(names)) == len(names) or not any(times)
    says_of_life = any(register.headings.meanings[place] - {"start", "end", "date", "time"} for place in own)
    has_type = bool({"rating_mw", "rating_kw"} & set(register.fields)) and bool(own) and len(set(names)) == len(names)
    return says_of_life or has_type


def _has_power(header: Header) -> bool:
    return any(words & {"power", "kw", "mw", "energy", "speed"} for words in header.headings.meanings)
