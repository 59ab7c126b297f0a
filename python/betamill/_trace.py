"""The steps of a run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, overload

from . import _native, _term
from ._errors import Error, exception
from ._figure import Figure
from ._limits import Bounds

if TYPE_CHECKING:
    from ._native import _Frame


@dataclass(frozen=True)
class Frame:
    """A term or a state of a run, and the step that led there."""

    rule: str | None
    """The first frame has none."""
    value: _term.Term | str
    """The term, or else the text of the whole state."""
    position: tuple[int, ...] | None
    """Where the term before was rewritten: 0 enters an operator or a body, and 1 an argument."""
    registers: dict[str, str]
    """A machine's, by name."""
    abbreviations: dict[str, str]
    """The names that stand for long parts in the registers."""

    def __str__(self) -> str:
        return str(self.value)


class Trace(Figure, Sequence[Frame]):
    """A run as a sequence of frames: the start, and then one for each step."""

    _plain_format = "text"

    result: _term.Term | str | None
    """``None`` if the run has none, or the trace is cut short."""
    stop: Error | None
    """Why there is no result."""
    steps: int
    beta: int

    def __init__(self, engine: _native.Engine, term: _native.Term, bounds: Bounds) -> None:
        super().__init__(_native.Figure.trace(engine), term, bounds)
        data = engine.trace(term, bounds)
        self._frames = tuple(map(_frame, data["frames"]))
        self.result = None if data["result"] is None else _term.value(data["result"])
        self.stop = None if data["stop"] is None else exception(data["stop"])
        self.steps, self.beta = data["steps"], data["beta"]

    @overload
    def __getitem__(self, index: int) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Frame, ...]: ...
    def __getitem__(self, index: int | slice) -> Frame | tuple[Frame, ...]:
        return self._frames[index]

    def __len__(self) -> int:
        return len(self._frames)

    def __repr__(self) -> str:
        return f"<Trace steps={self.steps} result={self.result!r}>"


def _frame(data: _Frame) -> Frame:
    position = None if data["position"] is None else tuple(data["position"])
    registers, abbreviations = dict(data["registers"]), dict(data["abbreviations"])
    return Frame(data["rule"], _term.value(data["value"]), position, registers, abbreviations)
