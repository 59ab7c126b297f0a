"""Reading terms and definitions."""

from __future__ import annotations

from . import _engine, _native, _term
from ._errors import ReadError, warn
from ._source import Source, load


class Reader:
    """Reads sources one after another, and keeps their definitions for the later ones.

    `dialect` and `numerals` are the program's ``--syntax`` and ``--numerals``. With ``forms_of`` a rule file,
    its new kinds of term are known. ``import`` works in a file, and with `open_files` in text too.
    """

    def __init__(
        self,
        *,
        dialect: str = "auto",
        numerals: str = "auto",
        prelude: bool = True,
        forms_of: _engine.EngineLike | None = None,
        open_files: bool | None = None,
    ) -> None:
        self._handle = _native.Reader(prelude).reading(dialect, numerals)
        self._open_files = open_files
        if forms_of is not None:
            self._declare_forms(forms_of)

    def read(self, source: Source, name: str | None = None) -> list[_term.Term]:
        """The terms of a source.

        Its definitions are kept, unless it has an error. Messages call it `name`.
        """
        self._handle, terms = self._read(source, name)
        return terms

    def parse(self, source: Source) -> _term.Term:
        """The one term of a source, with the definitions so far in scope. Its own are not kept."""
        _, terms = self._read(source, None)
        if len(terms) != 1:
            raise ReadError(f"expected one term, found {len(terms)}; `Reader.read` takes any number")
        return terms[0]

    def recognise(self, term: _term.Term) -> list[str]:
        """What a normal form encodes, and the names that stand for it, such as ``Church 0`` and ``false``."""
        return self._handle.recognise(term._plain())

    def _configure(self, dialect: str, numerals: str) -> None:
        self._handle = self._handle.reading(dialect, numerals)

    def _declare_forms(self, engine: _engine.EngineLike) -> None:
        self._handle = self._handle.forms_of(_engine.handle(engine))

    def _read(self, source: Source, name: str | None) -> tuple[_native.Reader, list[_term.Term]]:
        name, content, is_file = load(source, name)
        reading = self._handle.read(name, content, is_file if self._open_files is None else self._open_files)
        for note in reading["notes"]:
            warn(note["text"])
        return reading["reader"], [_term.Term(term) for term in reading["terms"]]


def parse(
    source: Source, *, dialect: str = "auto", numerals: str = "auto", prelude: bool = True
) -> _term.Term:
    """The one term of a text or a file, after any definitions. What had to be guessed is told in a `Note`."""
    return Reader(dialect=dialect, numerals=numerals, prelude=prelude).parse(source)
