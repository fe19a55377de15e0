"""The way in: an upload's bytes to records, with an account of how they were read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from windram.errors import InvalidInputError, WindramError
from windram.ingest.cells import distinct
from windram.ingest.formats.archives import SentFile, is_greenbyte_series, unpack
from windram.ingest.formats.grid import Grid
from windram.ingest.formats.opening import open_grids
from windram.ingest.joining import join_files
from windram.ingest.kinds import NO_TABLE, likeliest_kind
from windram.ingest.known_fleet import KnownFleet as KnownFleet
from windram.ingest.layout.header import Header, find_header
from windram.ingest.layout.table import require_few_rows
from windram.ingest.one_file import ReadFile as ReadFile
from windram.ingest.one_file import read_table
from windram.model import Caveat
from windram.schemas.import_options import ImportKind, ImportMapping, ReadOptions

MAX_UNPACKED_BYTES = 256 * 2**20

# What one file of a zip leaves open, another may settle: an export for 1 to 12 March, say.
_SHARED_OPTIONS = {"ambiguous_dates": "date_order", "ambiguous_numbers": "decimal_mark"}


def read_file(
    content: bytes,
    kind: ImportKind,
    *,
    options: ReadOptions | None = None,
    mapping: ImportMapping | None = None,
    fleet: KnownFleet | None = None,
    max_unpacked_bytes: int = MAX_UNPACKED_BYTES,
    report: Callable[[float], None] = lambda _: None,
) -> ReadFile:
    """A bad row becomes a problem; a file that cannot be read as a whole raises a `WindramError`."""
    options, given, fleet = options or ReadOptions(), mapping or ImportMapping(), fleet or KnownFleet()
    unpacked = unpack(content, max_unpacked_bytes=max_unpacked_bytes, wanted=lambda file: not is_greenbyte_series(file))
    if len(unpacked.taken) != 1 or unpacked.taken[0].name is not None:
        left = dict.fromkeys(unpacked.left, "It holds production.")
        return _Zip(kind, options, given, fleet, left).read(unpacked.taken, report)
    grids, warnings = open_grids(unpacked.taken[0], options)
    header, header_warnings = find_header(grids, kind, options, given, fleet.mapping)
    # Handed over, so that the bytes are freed once the cells are read.
    handed_over = [header]
    del content, unpacked, grids, header
    return read_table(handed_over.pop(), warnings + header_warnings, options, given, fleet, report)


@dataclass
class _Zip:
    """Reads the files of one kind, and says why it left each of the others."""

    kind: ImportKind
    options: ReadOptions
    given: ImportMapping
    fleet: KnownFleet
    left: dict[str, str]
    files: dict[str, ReadFile] = field(default_factory=dict)

    def read(self, sent: list[SentFile], report: Callable[[float], None]) -> ReadFile:
        unclear: list[tuple[SentFile, InvalidInputError]] = []
        others: list[SentFile] = []
        for done, file in enumerate(sent):
            try:
                others += [] if self._take(file, self.options, only_own_kind=True) else [file]
            except InvalidInputError as refusal:
                if refusal.code not in _SHARED_OPTIONS:
                    raise
                unclear.append((file, refusal))
            report(done / len(sent))
        for file, cause in unclear:
            self._take(file, self._settled_by_others(cause), only_own_kind=False)
        # The caller knows better what a zip holds that has nothing else.
        for file in others if not self.files else ():
            self._take(file, self.options, only_own_kind=False)
        if not self.files:
            raise InvalidInputError("empty_file", f"The zip holds no table of {self.kind}.")
        return join_files(dict(sorted(self.files.items())), self.left, self.given)

    def _take(self, file: SentFile, options: ReadOptions, *, only_own_kind: bool) -> bool:
        name = self._own_name(file)
        with _naming(name):
            try:
                grids, warnings = open_grids(file, options)
                header, header_warnings = find_header(grids, self.kind, options, self.given, self.fleet.mapping)
            except InvalidInputError as refusal:
                if refusal.code not in NO_TABLE:
                    raise
                self.left[name] = refusal.detail
                return False
            if reason := self._reason_to_leave(grids, header, options, only_own_kind=only_own_kind):
                self.left[name] = reason
                return False
            self._read(name, header, warnings + header_warnings, options)
        return True

    def _own_name(self, file: SentFile) -> str:
        """A zip may hold two files of one name."""
        name = file.name or ""
        while name in self.files:
            name += "+"
        return name

    def _reason_to_leave(self, grids: list[Grid], header: Header, options: ReadOptions, *, only_own_kind: bool) -> str:
        if len(header.headings.named) < 2 and header.missing:
            return "It holds no table."
        if not only_own_kind:
            return ""
        kind = likeliest_kind(grids, options, self.given, {self.kind: self.fleet})
        return "" if kind == self.kind else f"It holds {kind}." if kind else "It holds no table that is recognised."

    def _read(self, name: str, header: Header, warnings: list[Caveat], options: ReadOptions) -> None:
        read = self.files[name] = read_table(header, warnings, options, self.given, self.fleet, lambda _: None)
        self.left.pop(name, None)
        require_few_rows(sum(file.rows_read for file in self.files.values()))
        # A later file's `wtg01` is an earlier one's `WTG01`.
        records, fleet = read.records, self.fleet
        turbines = distinct(records["name" if self.kind == "turbines" else "turbine"])
        components = [] if self.kind == "turbines" else distinct(records["component"])
        self.fleet = replace(
            fleet,
            turbines=list(dict.fromkeys([*fleet.turbines, *turbines])),
            components=list(dict.fromkeys([*fleet.components, *components])),
        )

    def _settled_by_others(self, refusal: InvalidInputError) -> ReadOptions:
        option = _SHARED_OPTIONS[refusal.code]
        found = {getattr(file.reading, option) for file in self.files.values()} - {None}
        if len(found) != 1:
            raise refusal
        return self.options.model_copy(update={option: found.pop()})


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except WindramError as refusal:
        refusal.detail = f"In {name!r}: {refusal.detail}"
        raise
