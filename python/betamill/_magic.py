"""``%%betamill`` and ``%betamill``. Only ``%load_ext betamill`` imports this, and so IPython."""

from __future__ import annotations

import argparse
import shlex
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from IPython.core.magic import no_var_expand
from IPython.display import display

from . import _html
from ._checking import check
from ._engine import Engine
from ._errors import Error, InternalError, LimitReached, NoResult, Note, UsageError
from ._limits import Limits
from ._reader import Reader
from ._term import Term

HELP = """Evaluates λ-terms, and keeps their definitions for later cells.

%%betamill [COMMAND] [--with ENGINE] [--syntax DIALECT] [--numerals KIND]
           [--max-steps N] [--timeout SECONDS] [--max-memory BYTES]
    COMMAND is eval (the default), trace, derive, graph or draw, for each term of the cell; check, for a proof
    file; or `rules NAME`, for a rule file that later cells may run with `--with NAME`.

term = %betamill TEXT
    Gives Python a term, with the cells' definitions in scope.
"""
CELL = "<cell>"


class Arguments(argparse.ArgumentParser):
    def __init__(self) -> None:
        super().__init__(add_help=False)
        commands = ["eval", "trace", "derive", "graph", "draw", "check", "rules"]
        self.add_argument("command", nargs="?", default="eval", choices=commands)
        self.add_argument("name", nargs="?")
        self.add_argument("--with", dest="engine")
        self.add_argument("--syntax", default="auto")
        self.add_argument("--numerals", default="auto")
        self.add_argument("--max-steps", type=int)
        self.add_argument("--timeout", type=float)
        self.add_argument("--max-memory", type=int)

    def read(self, line: str) -> argparse.Namespace:
        try:
            # Not as POSIX does it, since a backslash may be part of a path.
            words = [word.strip("'\"") for word in shlex.split(line, posix=False)]
        except ValueError as error:
            self.error(str(error).lower())
        given = self.parse_intermixed_args(words)
        if (given.command == "rules") != (given.name is not None):
            self.error("`rules` takes a name, and no other command does")
        if given.engine and given.command in ("draw", "check", "rules"):
            self.error(f"`{given.command}` takes no engine")
        return given

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; `%%betamill?` shows the usage")


class Line(_html.Shown):
    """A result with what it encodes, or the reason for none."""

    def __init__(self, result: str, remark: str) -> None:
        self.result, self.remark = result, remark

    def __str__(self) -> str:
        return "  -- ".join(filter(None, [self.result, self.remark]))

    def _repr_html_(self) -> str:
        return _html.output(
            _html.formula(self.result, self.remark) if self.result else _html.note(self.remark)
        )


class Notebook:
    """What the cells so far have defined."""

    def __init__(self) -> None:
        self.reader = Reader(open_files=True)
        self.rule_files: dict[str, Engine] = {}

    def run(self, line: str, cell: str) -> None:
        given = Arguments().read(line)
        limits = Limits(max_steps=given.max_steps, timeout=given.timeout, max_memory=given.max_memory)
        # The magic's own line counts as the first, unless a saved file's header needs to be that.
        cell = cell if cell.startswith("-- betamill:") else "\n" + cell
        if given.command == "check":
            display(
                check(
                    cell, name=CELL, dialect=given.syntax, numerals=given.numerals, open_files=True, **limits
                )
            )
        elif given.command == "rules":
            self.rule_files[given.name] = Engine.from_rules(cell, given.name)
            for warning in self.rule_files[given.name].warnings:
                print(warning, file=sys.stderr)
        else:
            show = self.view(given.command, self.engine(given.engine), limits)
            self.reader._configure(given.syntax, given.numerals)
            with plain_notes():
                terms = self.reader.read(cell, CELL)
            for term in terms:
                try:
                    display(show(term))
                except NoResult as stop:
                    display(Line("", f"no result: {reason(stop)}"))

    def engine(self, name: str | None) -> Engine | None:
        if name is None:
            return None
        engine = self.rule_files.get(name) or Engine(name)
        self.reader._declare_forms(engine)
        return engine

    def view(self, command: str, engine: Engine | None, limits: Limits) -> Callable[[Term], object]:
        views: dict[str, Callable[[Term], object]] = {
            "eval": lambda term: self.line(term.evaluate(engine or "fast", **limits).result),
            "trace": lambda term: term.trace(engine or "normal", **limits),
            "derive": lambda term: term.derive(engine or "normal", **limits),
            "graph": lambda term: term.graph(engine, **limits),
            "draw": lambda term: term.draw(**limits),
        }
        return views[command]

    def line(self, result: Term | str) -> Line:
        if isinstance(result, str):
            return Line(result, "")
        return Line(result._brief(), ", ".join(self.reader.recognise(result)))


def reason(stop: NoResult) -> str:
    """As the exception says it, but with the magic's flag in place of a keyword."""
    if isinstance(stop, LimitReached) and stop.limit:
        return f"{stop.diagnostics[0].message}; --{stop.limit.replace('_', '-')} raises it"
    return str(stop)


@contextmanager
def plain_notes() -> Iterator[None]:
    """Prints notes each time, and without the line of Python that a warning would quote."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", Note)
        yield
    for note in notes:
        print(note.message, file=sys.stderr)


def register(shell: Any) -> None:
    notebook = Notebook()

    def betamill(line: str, cell: str | None = None) -> Term | None:
        try:
            if cell is None:
                notebook.reader._configure("auto", "auto")
                with plain_notes():
                    return notebook.reader.parse(line)
            notebook.run(line, cell)
            return None
        except Error as error:
            # The mistake is in the cell, so IPython is to show no traceback of Python.
            if not isinstance(error, InternalError):
                vars(error)["_render_traceback_"] = str(error).splitlines
            raise

    betamill.__doc__ = HELP
    shell.register_magic_function(no_var_expand(betamill), "line_cell")
