"""Exceptions, warnings, and the diagnostics that they carry."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from types import FrameType
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ._native import _Diagnostic, _Failure


class Place(NamedTuple):
    """A point in a source. Lines and columns count from 1."""

    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Diagnostic:
    """An error, a warning or a note. Go by its ``code``, since messages may be reworded."""

    severity: str
    code: str
    message: str
    help: str | None
    place: Place | None
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


class Error(Exception):
    """The base of betamill's exceptions."""

    def __init__(self, message: str, diagnostics: Iterable[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = tuple(diagnostics)

    @property
    def place(self) -> Place | None:
        """Where the first diagnostic is, if it is about a source."""
        return self.diagnostics[0].place if self.diagnostics else None


class ReadError(Error, ValueError):
    """A source, a proof file or a rule file could not be read."""


class UsageError(Error, ValueError):
    """A name or a limit makes no sense, or an engine or a format cannot do what was asked."""


class InternalError(Error):
    """A bug in betamill. The call is lost, and all else goes on working."""


class NoResult(Error):
    """An evaluation ended without a result."""


class LimitReached(NoResult):
    """The term may still have a result."""

    limit: str | None = None
    """The keyword that allows more: ``max_steps``, ``timeout`` or ``max_memory``."""


class Diverges(NoResult):
    """The evaluation provably never ends."""


class Stuck(NoResult):
    """Something ill-formed, such as ``1 + True``, had to be evaluated, or no rule of a rule file applies."""


class Note(UserWarning):
    """A source was read, but perhaps not as it was meant."""


_KINDS = {
    kind.__name__: kind for kind in (ReadError, UsageError, InternalError, LimitReached, Diverges, Stuck)
}


def diagnostic(data: _Diagnostic) -> Diagnostic:
    place = Place(*data["place"]) if data["place"] else None
    return Diagnostic(data["severity"], data["code"], data["message"], data["help"], place, data["text"])


def exception(failure: _Failure) -> Error:
    """The extension calls this to make what it raises."""
    limit = next((data["limit"] for data in failure["diagnostics"]), None)
    message = failure["message"] + (f"; `{limit}=` raises it" if limit else "")
    error = _KINDS[failure["kind"]](message, map(diagnostic, failure["diagnostics"]))
    if isinstance(error, LimitReached):
        error.limit = limit
    return error


def warn(note: object) -> None:
    """Gives a `Note` that points at the user's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(str(note), Note, stacklevel=level)
