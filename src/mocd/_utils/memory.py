"""Refusing work that cannot fit in memory, before it starts."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from pathlib import Path

_CONTAINER_LIMITS = (
    "/sys/fs/cgroup/memory.max",
    "/sys/fs/cgroup/memory/memory.limit_in_bytes",
)


def memory_limit() -> float:
    """Return the bytes that this process may use; infinity where that is unknown."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


class TooLargeError(MemoryError, ValueError):
    """Memory would run out, and a parameter is the cause: it is both kinds of error."""


def check_memory(needs: dict[str, float]) -> None:
    """Raise unless the bytes fit; they are listed by the parameter that drives them."""
    total, limit = sum(needs.values()), memory_limit()
    if total > limit:
        largest = max(needs, key=needs.__getitem__)
        raise TooLargeError(
            f"This search needs about {total / 1e9:,.1f} GB of memory, and "
            f"{limit / 1e9:,.1f} GB can be used. Lower {largest}."
        )
