"""Printing that no name from a file can disturb."""

from __future__ import annotations

import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO


def printable(text: str) -> str:
    """Keep a name from a file from breaking a line or steering the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def say(lines: Iterable[str], stream: TextIO | None) -> None:
    if stream is None:  # as under pythonw, or in a service
        return
    encoding = stream.encoding or "utf-8"
    for line in lines:
        text = printable(line).encode(encoding, "backslashreplace").decode(encoding)
        with closed_as_broken_pipe():
            print(text, file=stream, flush=True)


@contextmanager
def closed_as_broken_pipe() -> Iterator[None]:
    """Windows calls a pipe that nobody reads any more an invalid argument."""
    try:
        yield
    except OSError as error:
        if error.errno == errno.EINVAL:
            raise BrokenPipeError from None
        raise
