"""How a message names a parameter: as in Python, or as the command's flag."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

_FLAGS: ContextVar[Mapping[str, str] | None] = ContextVar("flags", default=None)
_NO_VALUE: Any = object()


@contextmanager
def spelled_as(flags: Mapping[str, str]) -> Iterator[None]:
    """Let messages say these flags in place of parameters, and of estimators."""
    token = _FLAGS.set(flags)
    try:
        yield
    finally:
        _FLAGS.reset(token)


def spelled(name: str, value: Any = _NO_VALUE) -> str:
    """Return ``name`` or ``name=value``; or in the command, ``--flag value``."""
    flag = (_FLAGS.get() or {}).get(name)
    if value is _NO_VALUE:
        return flag or name
    value = value.item() if isinstance(value, np.generic) else value
    if flag is None:
        return f"{name}={value!r}"
    if isinstance(value, bool):
        return flag if value else flag.replace("--", "--no-")
    if isinstance(value, str) and os.name == "nt":  # cmd.exe would keep single quotes
        return f'{flag} "{value}"'
    return f"{flag} {'none' if value is None else repr(value)}"


def can_be_set(name: str) -> bool:
    """Whether the reader has this at hand. The command lacks a flag for much."""
    flags = _FLAGS.get()
    return flags is None or name in flags


def python_only(words: str) -> str:
    """Return words that would mean nothing to a user of the command, or else none."""
    return words if _FLAGS.get() is None else ""
