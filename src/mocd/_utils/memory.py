"""Refusing work that cannot fit in memory, before it starts."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from pathlib import Path

from mocd._utils.cgroups import settings_of
from mocd._utils.spelling import can_be_set, spelled

_NEGLIGIBLE = 1e7  # bytes; asking the system would take a share of such a fit
_STATUS = Path("/proc/self/status")


def memory_limit() -> float:
    """Return the bytes that this process may use; infinity where that is unknown."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for numbers in settings_of("memory", "memory.max", ["memory.limit_in_bytes"]):
        limits += numbers
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def memory_held() -> float:
    """Return the bytes that this process holds and cannot give up; 0 if unknown."""
    with suppress(OSError, IndexError, ValueError):
        return 1024.0 * int(_STATUS.read_text().split("RssAnon:")[1].split()[0])
    return 0.0


class TooLargeError(MemoryError, ValueError):
    """Memory would run out, and a parameter is the cause: it is both kinds of error."""


def check_memory(needs: dict[str, float], remedy: str | None = None) -> None:
    """Raise unless the bytes fit; they are listed by the parameter that drives them."""
    total = sum(needs.values())
    if total < _NEGLIGIBLE:
        return
    free = max(memory_limit() - memory_held(), 0)
    if total > free:
        raise TooLargeError(
            f"This search needs about {total / 1e9:,.1f} GB of memory, and "
            f"{free / 1e9:,.1f} GB can be used. {remedy or _usual_remedy(needs)}"
        )


def _usual_remedy(needs: dict[str, float]) -> str:
    largest = max(needs, key=lambda name: needs[name])
    advice = f"Lower {spelled(largest)}"
    if largest.isidentifier() and not can_be_set(largest):
        advice = f"Use {spelled('Louvain')}"
    return (
        f"{advice}. {spelled('DaskHPMOCD')} takes a table of edges that is larger than "
        "memory."
    )
