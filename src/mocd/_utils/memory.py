"""Refusing work that cannot fit in memory, before it starts."""

from __future__ import annotations

from contextlib import suppress

from mocd._utils.cgroups import group_files, numbers_in
from mocd._utils.spelling import can_be_set, spelled

_NEGLIGIBLE = 1e7  # bytes; asking the system would take a share of such a fit


def memory_limit() -> float:
    """Return the bytes that this process may use."""
    import psutil

    limits = [psutil.virtual_memory().total]
    for files in _limit_files():
        limits += numbers_in(files)
    with suppress(ImportError):  # Windows has no such limit
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def _limit_files() -> list[list[str]]:
    return group_files("memory", "memory.max", ["memory.limit_in_bytes"])


def memory_held() -> float:
    """Return the bytes that this process holds, on Linux without its mapped files."""
    import psutil

    held = psutil.Process().memory_info()
    return held.rss - getattr(held, "shared", 0)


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
