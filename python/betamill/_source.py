"""Text, bytes or a path, as the library takes them."""

import os
import re
from typing import NamedTuple

from ._errors import UsageError, warn

Source = str | bytes | os.PathLike[str]

LARGEST_FILE = 64 << 20
FILE_NAME = re.compile(r"[\w ./:-]*(\\[\w .-]+)*\w\.(lam|lc|rules)")


class Loaded(NamedTuple):
    name: str
    content: bytes
    is_file: bool


def load(source: Source, name: str | None = None) -> Loaded:
    """A string is always the text itself, so that no one's text can name a file of yours."""
    if isinstance(source, os.PathLike):
        with open(source, "rb") as file:
            content = file.read(LARGEST_FILE + 1)
        # A name on disk need not be Unicode.
        path = os.fsencode(source).decode(errors="replace")
        if len(content) > LARGEST_FILE:
            raise UsageError(f"{path} is larger than the limit of {LARGEST_FILE >> 20} MiB")
        return Loaded(name or path, content, is_file=True)
    if isinstance(source, str):
        if len(source) < 260 and FILE_NAME.fullmatch(source):
            warn(f"{source!r} is taken for the text itself; to read that file, pass pathlib.Path({source!r})")
        source = source.encode()
    if not isinstance(source, bytes):
        raise TypeError(f"expected text, bytes or a path, not {type(source).__name__}")
    return Loaded(name or "<text>", source, is_file=False)
