"""How results look in a notebook."""

from __future__ import annotations

from functools import cache
from html import escape
from pathlib import Path
from typing import Any, Literal


class Shown:
    """Something that IPython shows as its text where it cannot show HTML."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self).rstrip("\n"))


@cache
def _style() -> str:
    return " ".join(Path(__file__).with_name("notebook.css").read_text(encoding="utf-8").split())


def output(markup: str) -> str:
    """Each output brings its own style, since some notebooks give each a frame.

    MathJax must leave `$` alone.
    """
    return f'<style>{_style()}</style><div class="betamill tex2jax_ignore mathjax_ignore">{markup}</div>'


def formula(text: str, remark: str = "") -> str:
    aside = f' <span class="note">{escape(remark)}</span>' if remark else ""
    return f"<p><code>{escape(text)}</code>{aside}</p>"


def note(text: str) -> str:
    return f'<p class="note">{escape(text)}</p>'


def listing(text: str, tone: Literal["good", "bad", "plain"]) -> str:
    return f'<pre class="{tone}">{escape(text.rstrip())}</pre>'
