"""Births, deaths, merges and splits, read from labels that last through time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from mocd._labels import overlap_table
from mocd._temporal.slices import ABSENT

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = "time", "event", "community", "others", "size"
Event = tuple[int, str, int, tuple[int, ...], int]


def events_of(labels: np.ndarray, times: Sequence[Hashable]) -> pd.DataFrame:
    """Seen backwards, a birth is a death and a split is a merge."""
    import pandas as pd

    # An empty snapshot says nothing about any community.
    filled = np.flatnonzero((labels != ABSENT).any(axis=1))
    rows = labels[filled]
    events = [*_events(rows, "death", "merge")]
    for time, kind, community, others, size in _events(rows[::-1], "birth", "split"):
        events.append((len(rows) - time, kind, community, others, size))
    table = pd.DataFrame(sorted(events), columns=COLUMNS)
    table = table.astype({"time": np.int64, "community": np.int64, "size": np.int64})
    table["time"] = pd.Index(times, tupleize_cols=False)[filled[table["time"]]]
    return table


def _events(rows: np.ndarray, ending: str, joining: str) -> Iterator[Event]:
    """Yield each community's end: it joins another, or else its last node is gone.

    A few nodes often linger after a merge. Their end is no further event, unless the
    community has grown back to half its size.
    """
    count, following = int(rows.max()) + 1, _filled_backwards(rows)
    held, size_at_merge = rows[0], np.zeros(count, dtype=np.intp)
    last_times, last_sizes = np.zeros((2, count), dtype=np.intp)
    for time in range(1, len(rows)):
        # A community holds the nodes that were last seen in it, and are not yet gone.
        held = np.where(rows[time - 1] == ABSENT, held, rows[time - 1])
        is_held = (held != ABSENT) & (following[time - 1] != ABSENT)
        sizes = np.bincount(held[is_held], minlength=count)
        seen = rows[time - 1, rows[time - 1] != ABSENT]
        last_times[seen], last_sizes[seen] = time, sizes[seen]
        present = np.bincount(rows[time] + 1, minlength=count + 1)[1:]
        size_at_merge[2 * present > size_at_merge] = 0
        joined = defaultdict(list)
        merges = _merges(
            held=held[is_held],
            following=following[time, is_held],
            present=rows[time, is_held],
            sizes=sizes,
        )
        for community, heir in merges:
            if not size_at_merge[community]:
                size_at_merge[community] = sizes[community]
                joined[heir].append(community)
        for heir, others in joined.items():
            yield time, joining, heir, tuple(others), int(present[heir])
    is_gone = (size_at_merge == 0) & ~np.isin(np.arange(count), rows[-1])
    for gone in np.flatnonzero(is_gone).tolist():
        yield int(last_times[gone]), ending, gone, (), int(last_sizes[gone])


def _filled_backwards(rows: np.ndarray) -> np.ndarray:
    """Give each absent node the label with which it is next seen, if it is."""
    filled = rows.copy()
    for time in reversed(range(len(rows) - 1)):
        filled[time] = np.where(rows[time] == ABSENT, filled[time + 1], rows[time])
    return filled


def _merges(
    held: np.ndarray, following: np.ndarray, present: np.ndarray, sizes: np.ndarray
) -> Iterator[tuple[int, int]]:
    """Yield each community that keeps at most a third, and the one that gets most."""
    count = len(sizes)
    n_staying = np.bincount(held[following == held], minlength=count)
    has_moved = (following != held) & (following != ABSENT)
    # A merge has begun if one of its nodes is at hand, and not only seen there later.
    is_at_hand = has_moved & (present != ABSENT)
    shape = count, count
    moved = overlap_table(held[has_moved], following[has_moved], shape)
    has_begun = overlap_table(held[is_at_hand], following[is_at_hand], shape) > 0
    begun = moved.multiply(has_begun).tocoo()
    own, heirs, flows = begun.row, begun.col, begun.data
    is_merge = (2 * flows > sizes[own]) & (3 * n_staying <= sizes)[own]
    yield from zip(own[is_merge].tolist(), heirs[is_merge].tolist(), strict=True)


def in_words(event: str, community: int, others: Sequence[int], size: int) -> str:
    deed = {
        "birth": "is born",
        "death": "dies",
        "merge": f"takes in {', '.join(map(str, others))}",
        "split": f"gives off {', '.join(map(str, others))}",
    }[event]
    return f"community {community} {deed} ({size:,} nodes)"
