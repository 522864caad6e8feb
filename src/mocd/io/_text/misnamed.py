"""Signs that a file is a plain list of edges, whatever its suffix says."""

from __future__ import annotations

import re


def _even_rows(start: bytes) -> list[list[bytes]]:
    """Return the first rows, if all have the same two or more fields."""
    lines = start.splitlines()[: -1 if len(start) > 10_000 else None]
    delimiter = next((d for d in (b"\t", b",", b";") if d in start), None)
    lines = [line for line in lines if line.strip() and line[:1] not in b"#%"]
    rows = [line.split(delimiter) for line in lines]
    return rows if len(set(map(len, rows))) == 1 and len(rows[0]) > 1 else []


def has_even_rows(start: bytes) -> bool:
    return len(_even_rows(start)) > 1 and not re.search(rb"[{}<>\[\]]", start)


def repeats_heads(start: bytes) -> bool:
    """An adjacency list has one row for a node. With two fields, both read alike."""
    rows = _even_rows(start)
    return len({row[0] for row in rows}) < len(rows) and len(rows[0]) > 2


def lacks_interactions(start: bytes) -> bool:
    """The second field of SIF is a kind of interaction, and no node."""
    rows = _even_rows(start)
    sources, seconds = ({row[place] for row in rows} for place in (0, 1))
    return bool(rows) and (len(rows[0]) == 2 or not sources.isdisjoint(seconds))
