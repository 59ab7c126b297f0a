"""Checking reductions, tables and derivations that someone wrote out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _html, _native
from ._errors import Diagnostic, Place, diagnostic
from ._limits import Limits, bounds
from ._source import Source, load

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._native import _Report


@dataclass(frozen=True)
class Report(_html.Shown):
    """The verdict on one reduction.

    It prints as ``betamill check`` shows it, and is true if that is ``ok``.
    """

    name: str
    verdict: str
    """``ok``, ``invalid``, ``further`` or ``limit``."""
    mistake: str | None
    """A guess at what the writer did wrong, such as ``capture``."""
    step: int | None
    """The first that was not accepted."""
    place: Place
    reason: Diagnostic | None = field(repr=False)
    valid_steps: tuple[str, ...] = field(repr=False)
    """The terms that a valid step gives, if hints are allowed."""
    _text: str = field(repr=False)
    _json: str = field(repr=False)

    @property
    def ok(self) -> bool:
        return self.verdict == "ok"

    def to_json(self) -> str:
        """Its line of ``betamill check --format json``."""
        return self._json

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str:
        return Reports([self])._repr_html_()


class Reports(_html.Shown, tuple[Report, ...]):
    """The reports on a source.

    It is true only if all are ``ok``, so ``assert check(...)`` means what it says.
    """

    @property
    def ok(self) -> bool:
        return all(self)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return "\n".join(map(str, self))

    def _repr_html_(self) -> str:
        return _html.output(
            "".join(_html.listing(str(report), "good" if report else "bad") for report in self)
        )


def check(
    source: Source,
    *,
    name: str | None = None,
    forbid: str | Iterable[str] = (),
    hints: bool = True,
    dialect: str = "auto",
    numerals: str = "auto",
    open_files: bool | None = None,
    **limits: Unpack[Limits],
) -> Reports:
    """A report on each reduction of a proof file. The limits are for each, and the default `timeout` is 2.

    `forbid` names kinds of step, such as ``=*>`` or ``shortcuts``. A file may name a rule file beside it, and
    with `open_files` text may too.
    """
    name, content, is_file = load(source, name)
    rules = checker(forbid, hints, dialect, numerals, is_file if open_files is None else open_files)
    return Reports(map(report, rules.check(name, content, bounds(limits))))


def checker(
    forbid: str | Iterable[str], hints: bool, dialect: str, numerals: str, open_files: bool
) -> _native.Checker:
    steps = forbid.replace(",", " ").split() if isinstance(forbid, str) else list(forbid)
    return _native.Checker(steps, hints, dialect, numerals, open_files)


def report(data: _Report) -> Report:
    return Report(
        data["name"],
        data["verdict"],
        data["mistake"],
        data["step"],
        Place(*data["place"]),
        None if data["reason"] is None else diagnostic(data["reason"]),
        tuple(data["valid_steps"]),
        data["text"],
        data["json"],
    )
