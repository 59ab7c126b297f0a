# The extension in ../src. It is private: use the names of `betamill` itself.

from collections.abc import Sequence
from typing import NoReturn, TypeAlias, TypedDict, final, type_check_only

from ._figure import Style
from ._limits import Bounds

__all__ = [
    "VERSION",
    "Assignment",
    "Checker",
    "Engine",
    "Figure",
    "Grade",
    "Reader",
    "Term",
    "encode",
    "engine_names",
    "graph",
    "main",
    "panic",
]

VERSION: str

def main(arguments: Sequence[str], own_from: int | None) -> int: ...
def panic(message: str) -> NoReturn: ...
def encode(value: int | str | Sequence[Term], encoding: str) -> Term: ...
def engine_names() -> list[str]: ...
def graph(term: Term, engine: Engine | None, max_nodes: int, bounds: Bounds) -> _Graph: ...

@final
class Term:
    def size(self) -> int: ...
    def apply(self, argument: Term) -> Term: ...
    def unfold(self) -> Term: ...
    def text(self) -> str: ...
    def print(self, notation: str, bounds: Bounds) -> str: ...
    def free_variables(self) -> list[str]: ...
    def substitute(self, variable: str, value: Term) -> Term: ...
    def eta_reduce(self) -> Term: ...
    def difference(self, other: Term, by: str, bounds: Bounds) -> _Difference | None: ...
    def decode_integer(self, encoding: str) -> str | None: ...
    def decode_boolean(self, encoding: str) -> bool | None: ...
    def decode_string(self, encoding: str) -> str | None: ...
    def decode_list(self, encoding: str) -> list[Term] | None: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

@final
class Reader:
    def __new__(cls, prelude: bool) -> Reader: ...
    def reading(self, dialect: str, numerals: str) -> Reader: ...
    def forms_of(self, engine: Engine) -> Reader: ...
    def read(self, name: str, source: bytes, open_files: bool) -> _Reading: ...
    def recognise(self, term: Term) -> list[str]: ...

@final
class Engine:
    @staticmethod
    def load(name_or_path: str) -> Engine: ...
    @staticmethod
    def from_rules(name: str, rules: bytes) -> Engine: ...
    def name(self) -> str: ...
    def summary(self) -> str: ...
    def warnings(self) -> list[_Diagnostic]: ...
    def evaluate(self, term: Term, bounds: Bounds) -> _Evaluation: ...
    def trace(self, term: Term, bounds: Bounds) -> _Trace: ...
    def derive(self, term: Term, bounds: Bounds) -> _Derivation: ...
    def __eq__(self, other: object, /) -> bool: ...

@final
class Figure:
    @staticmethod
    def trace(engine: Engine) -> Figure: ...
    @staticmethod
    def derivation(engine: Engine) -> Figure: ...
    @staticmethod
    def graph(engine: Engine | None, max_nodes: int) -> Figure: ...
    @staticmethod
    def picture(picture: str) -> Figure: ...
    def render(self, term: Term, style: Style, bounds: Bounds) -> str: ...

@final
class Checker:
    def __new__(
        cls, forbid: Sequence[str], hints: bool, dialect: str, numerals: str, open_files: bool
    ) -> Checker: ...
    def check(self, name: str, source: bytes, bounds: Bounds) -> list[_Report]: ...
    def assignment(self, name: str, solution: bytes) -> Assignment: ...

@final
class Assignment:
    def handout(self) -> str: ...
    def warnings(self) -> list[_Diagnostic]: ...
    def grade(self, name: str, submission: bytes) -> _Grade: ...
    def csv(self, grades: Sequence[Grade]) -> str: ...

@final
class Grade: ...

_Place: TypeAlias = tuple[str, int, int]
_Value: TypeAlias = Term | str

@type_check_only
class _Diagnostic(TypedDict):
    severity: str
    code: str
    message: str
    help: str | None
    place: _Place | None
    limit: str | None
    text: str

@type_check_only
class _Failure(TypedDict):
    kind: str
    message: str
    diagnostics: list[_Diagnostic]

@type_check_only
class _Reading(TypedDict):
    reader: Reader
    terms: list[Term]
    notes: list[_Diagnostic]

@type_check_only
class _Difference(TypedDict):
    left: Term
    right: Term
    context: Term
    position: bytes
    depth: int

@type_check_only
class _Evaluation(TypedDict):
    result: _Value
    steps: int | None
    beta: int | None

@type_check_only
class _Frame(TypedDict):
    rule: str | None
    position: bytes | None
    value: _Value
    registers: list[tuple[str, str]]
    abbreviations: list[tuple[str, str]]

@type_check_only
class _Trace(TypedDict):
    frames: list[_Frame]
    result: _Value | None
    stop: _Failure | None
    steps: int
    beta: int

@type_check_only
class _Judgement(TypedDict):
    rule: str
    environment: str | None
    subject: _Value
    relation: str
    result: _Value
    depth: int

@type_check_only
class _Derivation(TypedDict):
    judgements: list[_Judgement]
    abbreviations: list[tuple[str, str]]

@type_check_only
class _Node(TypedDict):
    value: _Value
    is_normal: bool
    is_stuck: bool
    is_complete: bool
    is_on_loop: bool

@type_check_only
class _Edge(TypedDict):
    source: int
    target: int
    rule: str
    position: bytes

@type_check_only
class _Graph(TypedDict):
    nodes: list[_Node]
    edges: list[_Edge]
    is_complete: bool

@type_check_only
class _Report(TypedDict):
    name: str
    verdict: str
    mistake: str | None
    step: int | None
    place: _Place
    reason: _Diagnostic | None
    valid_steps: list[str]
    text: str
    json: str

@type_check_only
class _Mark(TypedDict):
    score: float
    max_score: float
    is_hidden: bool
    report: _Report

@type_check_only
class _Grade(TypedDict):
    file: str
    score: float
    max_score: float
    marks: list[_Mark]
    notes: list[_Diagnostic]
    feedback: str
    json: str
    gradescope: str
    handle: Grade
