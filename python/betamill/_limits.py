"""The keywords that bound an evaluation."""

import operator
from typing import NamedTuple, TypedDict

from ._errors import UsageError

LARGEST_COUNT = 2**63


class Limits(TypedDict, total=False):
    """The keywords of everything that evaluates. ``None`` leaves a limit at its default."""

    max_steps: int | None
    """By default any number, but 1000 for a trace or a derivation. `fast` counts none."""
    timeout: float | None
    """In seconds: by default 60. It may be ``math.inf``."""
    max_memory: int | None
    """In bytes: by default 4 GiB, or less if the system would not give that much."""


class Bounds(NamedTuple):
    """Limits that have been checked, as the extension takes them."""

    max_steps: int | None
    timeout: float | None
    max_memory: int | None


def bounds(limits: Limits) -> Bounds:
    for keyword in limits.keys() - Bounds._fields:
        raise TypeError(f"unexpected keyword {keyword!r}; the limits are {', '.join(Bounds._fields)}")
    timeout = limits.get("timeout")
    if timeout is not None and not timeout >= 0:
        raise UsageError(f"`timeout` must be a number of seconds from 0 up, not {timeout}")
    steps, memory = limits.get("max_steps"), limits.get("max_memory")
    return Bounds(
        None if steps is None else count("max_steps", steps),
        timeout,
        None if memory is None else count("max_memory", memory),
    )


def count(keyword: str, value: int, least: int = 0) -> int:
    if operator.index(value) < least:
        raise UsageError(f"`{keyword}` must be at least {least}, not {value}")
    return min(value, LARGEST_COUNT)
