"""Refusals. Each has a stable `code` and a message that names the cause and what to try next."""

from collections.abc import Sequence
from typing import ClassVar


class WindramError(Exception):
    """Base of every refusal; `pointer` is the JSON Pointer of the field at fault, `choices` what it could be set to."""

    status: ClassVar[int] = 422

    def __init__(self, code: str, detail: str, *, pointer: str | None = None, choices: Sequence[str] = ()) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail
        self.pointer = pointer
        self.choices = list(choices)
        # How far a refused file was understood: a `RefusedReading`.
        self.reading: object = None


class InvalidInputError(WindramError):
    """The input is well formed, but has no trustworthy answer."""


class LimitError(WindramError):
    """The request asks for more work or memory than one request may take."""

    def __init__(self, detail: str, *, pointer: str | None = None) -> None:
        super().__init__("limit_exceeded", detail, pointer=pointer)


class UnauthorizedError(WindramError):
    status = 401


class ForbiddenError(WindramError):
    status = 403


class NotFoundError(WindramError):
    status = 404


class ConflictError(WindramError):
    status = 409


class TooLargeError(WindramError):
    status = 413


class UnsupportedMediaError(WindramError):
    status = 415


class BusyError(WindramError):
    """Worth sending again later."""

    status = 429


class UnavailableError(WindramError):
    """Worth sending again later."""

    status = 503
