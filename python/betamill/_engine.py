"""Engines: strategies, machines and rule files."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cache

from . import _html, _native, _term
from ._errors import Diagnostic, diagnostic


class Engine:
    """What ``--with`` takes: an engine's name, such as ``"cbv"``, or the path of a rule file."""

    _handle: _native.Engine

    def __init__(self, name_or_path: str | os.PathLike[str]) -> None:
        name = os.fspath(name_or_path)
        if isinstance(name_or_path, os.PathLike):
            os.stat(name)  # For the usual exception, if there is no such file.
            # A bare word would be looked up as a name first.
            name = name if "." in name else os.path.join(os.curdir, name)
        self._handle = _built_in().get(name) or _native.Engine.load(name)

    @classmethod
    def from_rules(cls, rules: str | bytes, name: str = "rules") -> Engine:
        """The engine that the text of a rule file describes. It opens no file."""
        engine = cls.__new__(cls)
        engine._handle = _native.Engine.from_rules(name, rules.encode() if isinstance(rules, str) else rules)
        return engine

    @property
    def name(self) -> str:
        return self._handle.name()

    @property
    def summary(self) -> str:
        """What it does, in a line."""
        return self._handle.summary()

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What is doubtful in its rule file, such as a rule that an earlier one hides."""
        return tuple(map(diagnostic, self._handle.warnings()))

    def __eq__(self, other: object) -> bool:
        return self._handle == other._handle if isinstance(other, Engine) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Engine {self.name}>"


EngineLike = Engine | str | os.PathLike[str]


def engines() -> list[Engine]:
    """The built-in engines."""
    return [Engine(name) for name in _built_in()]


@cache
def _built_in() -> dict[str, _native.Engine]:
    return {name: _native.Engine.load(name) for name in _native.engine_names()}


def handle(engine: EngineLike) -> _native.Engine:
    return (engine if isinstance(engine, Engine) else Engine(engine))._handle


@dataclass(frozen=True)
class Evaluation:
    """A result, and what it took. It prints as the result."""

    result: _term.Term | str
    """Text if it is no term, as a rule file's closure is not."""
    steps: int | None
    """A strategy's contractions, or a machine's transitions. `fast` does not count."""
    beta: int | None
    """β contractions alone."""

    def __str__(self) -> str:
        return str(self.result)

    def _repr_html_(self) -> str:
        text, remarks = (self.result, []) if isinstance(self.result, str) else self.result._caption()
        if self.steps is not None:
            remarks.append(f"after {self.steps} step{'' if self.steps == 1 else 's'} ({self.beta} β)")
        return _html.output(_html.formula(text, ", ".join(remarks)))
