"""Warnings that point at the caller's own line."""

from __future__ import annotations

import sys
import warnings


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn from the first frame outside mocd, so that each call site is told once."""
    frame, level = sys._getframe(), 1  # noqa: SLF001
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("mocd."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
