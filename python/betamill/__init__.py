"""Evaluates λ-terms every way the textbooks do, shows its work, and normalises at native speed.

>>> import betamill
>>> print(betamill.parse("S K K p").normalize())
p

In a notebook, results draw themselves, and ``%load_ext betamill`` gives the cell magic ``%%betamill``.
"""

from typing import Any

from ._checking import Report, Reports, check
from ._derivation import Derivation, Judgement
from ._engine import Engine, Evaluation, engines
from ._errors import (
    Diagnostic,
    Diverges,
    Error,
    InternalError,
    LimitReached,
    NoResult,
    Note,
    Place,
    ReadError,
    Stuck,
    UsageError,
)
from ._figure import Figure
from ._grading import Assignment, Grade, Mark, grade
from ._graph import Edge, Graph, Node
from ._limits import Limits
from ._native import VERSION as _VERSION
from ._reader import Reader, parse
from ._term import Difference, Term, difference, encode, equal
from ._trace import Frame, Trace

__version__: str = _VERSION

__all__ = [
    "Assignment",
    "Derivation",
    "Diagnostic",
    "Difference",
    "Diverges",
    "Edge",
    "Engine",
    "Error",
    "Evaluation",
    "Figure",
    "Frame",
    "Grade",
    "Graph",
    "InternalError",
    "Judgement",
    "LimitReached",
    "Limits",
    "Mark",
    "NoResult",
    "Node",
    "Note",
    "Place",
    "ReadError",
    "Reader",
    "Report",
    "Reports",
    "Stuck",
    "Term",
    "Trace",
    "UsageError",
    "check",
    "difference",
    "encode",
    "engines",
    "equal",
    "grade",
    "parse",
]

# Tracebacks and pickles name things by their public place, so that the modules inside may change.
for _name in __all__:
    globals()[_name].__module__ = __name__


def load_ipython_extension(shell: Any) -> None:
    """What ``%load_ext betamill`` calls."""
    from ._magic import register

    register(shell)
