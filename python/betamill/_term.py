"""Terms, and comparing them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast, get_args, get_origin

from . import _derivation, _engine, _graph, _html, _native, _reader, _trace
from ._errors import ReadError, UsageError
from ._figure import Figure
from ._limits import Limits, bounds, count

if TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")
Encoding = Literal["builtin", "church", "scott"]
Relation = Literal["alpha", "beta", "beta-eta"]

LARGEST_SHOWN = 2000


class Term:
    """An immutable λ-term. Get one from `parse`, a `Reader` or `encode`.

    ``==`` and ``hash`` ignore the names of bound variables, and take a defined name for its body. Calling a
    term applies it, and evaluates nothing.
    """

    __slots__ = ("_handle", "_unfolded")

    def __init__(self, handle: _native.Term) -> None:
        if not isinstance(handle, _native.Term):
            raise TypeError("a Term is not made directly; use betamill.parse(text)")
        # Figures show defined names, so those are kept.
        self._handle = handle
        self._unfolded: _native.Term | None = None

    def normalize(self, **limits: Unpack[Limits]) -> Term:
        """The normal form, from the engine `fast`."""
        return cast(Term, self.evaluate("fast", **limits).result)

    def evaluate(self, engine: _engine.EngineLike = "fast", **limits: Unpack[Limits]) -> _engine.Evaluation:
        """The engine's result and its counts. If there is none, this raises a `NoResult`."""
        data = _engine.handle(engine).evaluate(self._handle, bounds(limits))
        return _engine.Evaluation(value(data["result"]), data["steps"], data["beta"])

    def trace(self, engine: _engine.EngineLike = "normal", **limits: Unpack[Limits]) -> _trace.Trace:
        """Every step of a strategy, a machine or a rule file. A run with no result has a trace too."""
        return _trace.Trace(_engine.handle(engine), self._handle, bounds(limits))

    def derive(
        self, engine: _engine.EngineLike = "normal", **limits: Unpack[Limits]
    ) -> _derivation.Derivation:
        """The big-step derivation. If there is no result, this raises a `NoResult`."""
        return _derivation.Derivation(_engine.handle(engine), self._handle, bounds(limits))

    def graph(
        self, engine: _engine.EngineLike | None = None, *, max_nodes: int = 100, **limits: Unpack[Limits]
    ) -> _graph.Graph:
        """Every reduct, with a strategy's path marked; or every state of a rule file."""
        chosen = None if engine is None else _engine.handle(engine)
        return _graph.Graph(chosen, self._handle, count("max_nodes", max_nodes, least=1), bounds(limits))

    def draw(self, picture: Literal["tree", "tromp"] = "tree", **limits: Unpack[Limits]) -> Figure:
        """The syntax tree, or Tromp's diagram."""
        figure = Figure(_native.Figure.picture(picture), self._handle, bounds(limits))
        figure.render()  # A term that cannot be drawn is refused here, and not when it is shown.
        return figure

    @property
    def size(self) -> int:
        """The number of nodes when written out as a tree, or 2**64 - 1 if there are more."""
        return self._plain().size()

    @property
    def free_variables(self) -> tuple[str, ...]:
        """Each once, from left to right."""
        return tuple(self._handle.free_variables())

    def substitute(self, variable: str, value: Term | str) -> Term:
        """``self[value/variable]``, which never captures."""
        return Term(self._handle.substitute(variable, handle(value)))

    def eta_reduce(self) -> Term:
        """The term with every η-redex contracted."""
        return Term(self._handle.eta_reduce())

    def format(self, notation: str = "named", **limits: Unpack[Limits]) -> str:
        """The term in a notation of ``--print``, such as ``debruijn``, ``latex`` or ``blc``."""
        return self._handle.print(notation, bounds(limits))

    def decode(self, kind: type[T], encoding: Encoding = "builtin") -> T:
        """The ``int``, ``bool``, ``str`` or ``list[...]`` that this normal form encodes.

        Nothing is evaluated.
        """
        decoded: object
        if kind is Term:
            decoded = self
        elif kind is bool:
            decoded = self._handle.decode_boolean(encoding)
        elif kind is int:
            from decimal import Decimal  # Unlike `int`, it reads any number of digits.

            digits = self._handle.decode_integer(encoding)
            decoded = digits and int(Decimal(digits))
        elif kind is str:
            decoded = self._handle.decode_string(encoding)
        elif (get_origin(kind) or kind) is list:
            [item], items = get_args(kind) or [Term], self._handle.decode_list(encoding)
            decoded = items and [Term(each).decode(item, encoding) for each in items]
        else:
            raise TypeError(f"a term decodes to int, bool, str, Term or a list of these, not to {kind!r}")
        if decoded is None:
            raise UsageError(f"`{self._brief()}` is no {kind.__name__} in the encoding `{encoding}`")
        return cast(T, decoded)

    def __call__(self, *arguments: Term | str) -> Term:
        applied = self._handle
        for argument in arguments:
            applied = applied.apply(handle(argument))
        return Term(applied)

    def __eq__(self, other: object) -> bool:
        return self._plain() == other._plain() if isinstance(other, Term) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._plain())

    def __str__(self) -> str:
        return self._handle.text()

    def __repr__(self) -> str:
        return f"<Term {self._brief()}>"

    def __reduce__(self) -> tuple[Callable[[str], Term], tuple[str]]:
        text = self.format()
        try:
            Term._from_pickle(text)
        except ReadError as error:
            # The holes of a `Difference` have no spelling, and a reader has a limit on size.
            raise TypeError(f"cannot pickle `{self._brief()}`, since it does not read back") from error
        return Term._from_pickle, (text,)

    @classmethod
    def _from_pickle(cls, text: str) -> Term:
        """Stored pickles name this method."""
        reader = _native.Reader(prelude=False).reading("standard", "builtin")
        return cls(reader.read("<pickle>", text.encode(), open_files=False)["terms"][0])

    def __copy__(self) -> Term:
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> Term:
        return self

    def _repr_html_(self) -> str:
        text, readings = self._caption()
        return _html.output(_html.formula(text, ", ".join(readings)))

    def _caption(self) -> tuple[str, list[str]]:
        return self._brief(), _reader.Reader().recognise(self)

    def _brief(self) -> str:
        return str(self) if self.size <= LARGEST_SHOWN else f"… ({self.size} nodes)"

    def _plain(self) -> _native.Term:
        if self._unfolded is None:
            self._unfolded = self._handle.unfold()
        return self._unfolded


def handle(term: Term | str) -> _native.Term:
    return (term if isinstance(term, Term) else _reader.parse(term))._handle


def value(data: _native.Term | str) -> Term | str:
    return data if isinstance(data, str) else Term(data)


def encode(value: int | str | Term | Sequence[Any], encoding: Encoding = "builtin") -> Term:
    """The term for a Boolean, an integer of up to 128 bits, a string, or a list of these and of terms."""
    if isinstance(value, Term):
        return value
    if isinstance(value, int) and value.bit_length() > 127:
        raise UsageError(
            "an integer to encode has at most 128 bits; `parse` reads the digits of a larger one"
        )
    if isinstance(value, int | str):
        return Term(_native.encode(value, encoding))
    if isinstance(value, Sequence):
        return Term(_native.encode([encode(item, encoding)._handle for item in value], encoding))
    raise TypeError(f"no term encodes a {type(value).__name__}")


@dataclass(frozen=True)
class Difference:
    """The first place where two terms differ. ``…`` stands for what was not computed."""

    left: Term
    right: Term
    context: Term
    """What they have in common on the way there, with ``□`` at the place."""
    position: tuple[int, ...]
    """The parts to enter from the root: 0 for an operator or a body, 1 for an argument.

    At most 32 are kept.
    """
    depth: int


def difference(
    left: Term | str, right: Term | str, by: Relation = "beta", **limits: Unpack[Limits]
) -> Difference | None:
    """Where two terms first differ, or ``None``. Normal forms are computed only as far as they agree."""
    data = handle(left).difference(handle(right), by, bounds(limits))
    if data is None:
        return None
    parts = Term(data["left"]), Term(data["right"]), Term(data["context"])
    return Difference(*parts, tuple(data["position"]), data["depth"])


def equal(left: Term | str, right: Term | str, by: Relation = "beta", **limits: Unpack[Limits]) -> bool:
    """Whether two terms are equal. If neither answer can be proved, this raises a `NoResult`."""
    return difference(left, right, by, **limits) is None
