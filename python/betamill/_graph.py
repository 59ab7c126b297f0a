"""Reduction graphs."""

from __future__ import annotations

from dataclasses import dataclass

from . import _native, _term
from ._figure import Figure
from ._limits import Bounds


@dataclass(frozen=True)
class Node:
    """A term of a graph, or the text of a rule file's state."""

    value: _term.Term | str
    is_normal: bool
    is_stuck: bool
    is_complete: bool
    """Whether all of its steps are in the graph."""
    is_on_loop: bool


@dataclass(frozen=True)
class Edge:
    """The contraction of one redex, between two indices of `Graph.nodes`.

    Two nodes may be joined by several.
    """

    source: int
    target: int
    rule: str
    position: tuple[int, ...]


class Graph(Figure):
    """Every term that a term reduces to, with α-equal ones merged."""

    _plain_format = "text"

    nodes: tuple[Node, ...]
    """The first is the term itself."""
    edges: tuple[Edge, ...]
    is_complete: bool
    """Whether no step is left out."""

    def __init__(
        self, engine: _native.Engine | None, term: _native.Term, max_nodes: int, bounds: Bounds
    ) -> None:
        super().__init__(_native.Figure.graph(engine, max_nodes), term, bounds)
        data = _native.graph(term, engine, max_nodes, bounds)
        self.nodes = tuple(
            Node(
                _term.value(it["value"]), it["is_normal"], it["is_stuck"], it["is_complete"], it["is_on_loop"]
            )
            for it in data["nodes"]
        )
        self.edges = tuple(
            Edge(it["source"], it["target"], it["rule"], tuple(it["position"])) for it in data["edges"]
        )
        self.is_complete = data["is_complete"]

    def __repr__(self) -> str:
        return f"<Graph nodes={len(self.nodes)} edges={len(self.edges)}>"
