"""What the commands of the program draw."""

from __future__ import annotations

from typing import NamedTuple

from . import _html, _native
from ._limits import Bounds, count


class Style(NamedTuple):
    format: str
    notation: str
    document: bool
    full: bool
    width: int | None


class Figure(_html.Shown):
    """A picture of a term, and the base of `Trace`, `Derivation` and `Graph`."""

    _plain_format = "svg"

    def __init__(self, figure: _native.Figure, term: _native.Term, bounds: Bounds) -> None:
        self._figure, self._term, self._bounds = figure, term, bounds

    def render(
        self,
        format: str | None = None,
        *,
        notation: str = "named",
        document: bool = False,
        full: bool = False,
        width: int | None = None,
    ) -> str:
        """What the program writes with ``--format``, such as ``latex``, ``typst``, ``markdown`` or ``json``.

        It is a piece to put in your own file, unless you ask for a whole `document`. With `full`, terms of
        any length are written out. Text is fitted to `width` columns.
        """
        columns = None if width is None else count("width", width, least=1)
        style = Style(format or self._plain_format, notation, document, full, columns)
        return self._figure.render(self._term, style, self._bounds)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return "<Figure>"

    def _repr_html_(self) -> str:
        return _html.output(self.render("html"))
