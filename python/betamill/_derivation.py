"""Big-step derivations."""

from __future__ import annotations

from dataclasses import dataclass, field

from . import _native, _term
from ._figure import Figure
from ._limits import Bounds

# As in the program: a derivation repeats the work on values, so it can be huge even in a few steps.
DEFAULT_STEPS = 1000
DEFAULT_MEMORY = 64 << 20


@dataclass(frozen=True, eq=False)
class Judgement:
    """``environment ⊢ subject relation result``. What is no term, such as a closure, is text."""

    rule: str
    environment: str | None
    subject: _term.Term | str
    relation: str
    result: _term.Term | str
    depth: int
    """0 for the conclusion, 1 for its premises, and so on."""
    premises: list[Judgement] = field(default_factory=list, repr=False)

    def __str__(self) -> str:
        context = "" if self.environment is None else f"{self.environment} ⊢ "
        return f"{context}{self.subject} {self.relation} {self.result}"


class Derivation(Figure):
    """The proof that a term evaluates to its result. A small-step rule file gives a tree for each step."""

    _plain_format = "text"

    judgements: tuple[Judgement, ...]
    """All of them, each before its premises."""
    abbreviations: dict[str, str]
    """The names that stand for long environments and values."""

    def __init__(self, engine: _native.Engine, term: _native.Term, bounds: Bounds) -> None:
        if bounds.max_steps is None:
            bounds = bounds._replace(max_steps=DEFAULT_STEPS)
        if bounds.max_memory is None:
            bounds = bounds._replace(max_memory=DEFAULT_MEMORY)
        super().__init__(_native.Figure.derivation(engine), term, bounds)
        data = engine.derive(term, bounds)
        self.abbreviations = dict(data["abbreviations"])
        self.judgements = tuple(
            Judgement(
                each["rule"],
                each["environment"],
                _term.value(each["subject"]),
                each["relation"],
                _term.value(each["result"]),
                each["depth"],
            )
            for each in data["judgements"]
        )
        path: list[Judgement] = []
        for judgement in self.judgements:
            del path[judgement.depth :]
            if path:
                path[-1].premises.append(judgement)
            path.append(judgement)

    @property
    def conclusion(self) -> Judgement:
        """The judgement on the whole term, or on the first step."""
        return self.judgements[0]

    def __repr__(self) -> str:
        return f"<Derivation judgements={len(self.judgements)}>"
