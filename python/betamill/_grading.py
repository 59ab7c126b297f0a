"""Handouts and marks for an assignment."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _html
from ._checking import Report, checker, report
from ._errors import Diagnostic, UsageError, diagnostic
from ._source import Source, load

if TYPE_CHECKING:
    from ._native import _Grade


@dataclass(frozen=True)
class Mark:
    """What one statement earned: all of its points, or none."""

    score: float
    max_score: float
    is_hidden: bool
    """Whether it is a test that the student must not see."""
    report: Report


@dataclass(frozen=True, eq=False)
class Grade(_html.Shown):
    """The marks of one submission.

    It prints and draws as the student's feedback, which names no hidden test.
    """

    file: str
    score: float
    max_score: float
    marks: tuple[Mark, ...] = field(repr=False)
    notes: tuple[Diagnostic, ...] = field(repr=False)
    """What is the matter with the file besides its statements."""
    _data: _Grade = field(repr=False)
    _assignment: Assignment = field(repr=False)

    def to_json(self) -> str:
        """Its line of ``betamill grade --format json``, which does name the hidden tests."""
        return self._data["json"]

    def to_gradescope(self) -> str:
        """The text of Gradescope's ``results.json``."""
        return self._data["gradescope"]

    def __str__(self) -> str:
        return self._data["feedback"].rstrip("\n")

    def _repr_html_(self) -> str:
        score = _html.formula(f"{self.score:g}/{self.max_score:g}", self.file)
        return _html.output(
            score + _html.listing(str(self), "good" if self.score == self.max_score else "plain")
        )


class Assignment:
    """A solution with its directives, which must earn full marks. Any number of threads may grade with it.

    The keywords are those of `check`. Grading is bounded by counted work, so scores do not depend on the
    machine.
    """

    def __init__(
        self,
        solution: Source,
        *,
        name: str | None = None,
        forbid: str | Iterable[str] = (),
        hints: bool = True,
        dialect: str = "auto",
        numerals: str = "auto",
        open_files: bool | None = None,
    ) -> None:
        self._name, content, is_file = load(solution, name)
        rules = checker(forbid, hints, dialect, numerals, is_file if open_files is None else open_files)
        self._handle = rules.assignment(self._name, content)

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What the teacher should know, such as that a statement earns its points with no work."""
        return tuple(map(diagnostic, self._handle.warnings()))

    def handout(self) -> str:
        """The file to fill in: with no answer, step or hidden test."""
        return self._handle.handout()

    def grade(self, submission: Source, name: str | None = None) -> Grade:
        """Whatever the submission holds, it gets a grade, and can open no file."""
        name, content, _ = load(submission, name)
        data = self._handle.grade(name, content)
        marks = (
            Mark(it["score"], it["max_score"], it["is_hidden"], report(it["report"])) for it in data["marks"]
        )
        notes = map(diagnostic, data["notes"])
        return Grade(data["file"], data["score"], data["max_score"], tuple(marks), tuple(notes), data, self)

    def to_csv(self, grades: Iterable[Grade]) -> str:
        """A table with a heading, and a row for each of the grades that this assignment gave."""
        rows = list(grades)
        if any(grade._assignment is not self for grade in rows):
            raise UsageError("a grade is another `Assignment`'s, so its columns may not be these")
        return self._handle.csv([grade._data["handle"] for grade in rows])

    def __repr__(self) -> str:
        return f"<Assignment {self._name}>"


def grade(solution: Source, submission: Source) -> Grade:
    """Grades one submission. For a class, read the solution once, as an `Assignment`."""
    return Assignment(solution).grade(submission)
