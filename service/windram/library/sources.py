"""Turns a path, an open file or a data frame into the bytes that an import reads."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any

import polars as pl

from windram.errors import InvalidInputError, NotFoundError
from windram.library.arguments import is_pandas

# A path, bytes, a binary file, or a pandas or polars data frame.
Source = Any

_FRAME_OPTIONS = {"encoding": "utf-8", "delimiter": "comma", "header_line": 1}


@dataclass(frozen=True)
class Upload:
    content: bytes
    name: str | None = None
    # The import options that are known without a look at the content.
    options: dict[str, Any] = field(default_factory=dict)


def upload_of(source: Source) -> Upload:
    if isinstance(source, Upload):
        return source
    if isinstance(source, str | os.PathLike):
        return _file_at(Path(source))
    if isinstance(source, bytes):
        return Upload(source)
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        return Upload(_polars_csv(source.lazy().collect()).encode(), options=_FRAME_OPTIONS)
    if is_pandas(source, "DataFrame"):
        return Upload(_pandas_csv(source).encode(), options=_FRAME_OPTIONS)
    if hasattr(source, "read"):
        content = source.read()
        return Upload(content.encode(), options={"encoding": "utf-8"}) if isinstance(content, str) else Upload(content)
    detail = f"Give a path, an open file, or a pandas or polars data frame, not a {type(source).__name__}."
    raise InvalidInputError("invalid_request", detail)


def json_object_of(source: str | os.PathLike[str] | Mapping[str, Any]) -> dict[str, Any]:
    """A mapping as it is, or the object in a JSON file."""
    if isinstance(source, Mapping):
        return dict(source)
    upload = _file_at(Path(source))
    try:
        found = json.loads(upload.content)
    except ValueError as error:
        raise InvalidInputError("invalid_json", f"{upload.name!r} is not JSON: {error}.") from None
    if not isinstance(found, dict):
        raise InvalidInputError("invalid_request", f"{upload.name!r} must hold one JSON object.")
    return found


def _file_at(path: Path) -> Upload:
    try:
        return Upload(path.expanduser().read_bytes(), path.name[:200])
    except OSError as error:
        raise NotFoundError("file_not_found", f"Cannot read the file {str(path)[:200]!r}: {error.strerror}.") from None


def _polars_csv(frame: pl.DataFrame) -> str:
    durations = pl.selectors.duration().map_elements(_clock_time, return_dtype=pl.String)
    try:
        return frame.with_columns(durations).write_csv()
    except pl.exceptions.ComputeError:
        detail = "A data frame's cells must be single values. Drop its columns of lists, structs or objects."
        raise InvalidInputError("invalid_request", detail) from None


def _pandas_csv(frame: Any) -> str:
    # An index that has a name, or holds times, is a column of the data; row numbers are not.
    if any(frame.index.names) or is_pandas(frame.index, "DatetimeIndex"):
        frame = frame.rename_axis([name or "time" for name in frame.index.names]).reset_index(allow_duplicates=True)
    durations = frame.select_dtypes("timedelta")
    frame = frame.copy(deep=False)
    for name in durations:
        frame[name] = durations[name].map(_clock_time, na_action="ignore")
    return str(frame.to_csv(index=False))


def _clock_time(duration: timedelta) -> str:
    """Hours, minutes and seconds, as in 49:30:00."""
    seconds = round(duration.total_seconds())
    minutes, second = divmod(abs(seconds), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}:{second:02}"
