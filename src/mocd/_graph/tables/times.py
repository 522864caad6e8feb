"""Which column holds the times: the first rule that fits any column decides."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from mocd._graph.edges import TimeColumn
from mocd._graph.tables.choice import position_of
from mocd._graph.tables.column import Column
from mocd._graph.tables.headings import is_called, is_weight_name, mentions
from mocd._utils import spelled


def holds_dates(column: Column) -> bool:
    return column.is_date or column.is_stamp and has_heading_of_time(column)


def has_heading_of_time(column: Column) -> bool:
    is_headed = mentions("time", column.name) or is_called("time", column.name)
    return is_headed and not is_weight_name(column.name)


def holds_epoch_times(column: Column) -> bool:
    return column.is_stamp and _may_be_time(column)


def holds_years(column: Column) -> bool:
    return column.has_years and _may_be_time(column)


def _may_be_time(column: Column) -> bool:
    is_end = any(is_called(role, column.name) for role in ("source", "target"))
    return not (is_end or is_weight_name(column.name) or mentions("id", column.name))


RULES: tuple[Callable[[Column], bool], ...] = (
    holds_dates,
    has_heading_of_time,
    holds_epoch_times,
    holds_years,
)


def time_column(
    columns: list[Column], time: Hashable | None, roles: Sequence[Hashable | None]
) -> Column | None:
    """Find it if `time` is "auto". `roles` are the given source, target and weight."""
    if time is None:
        return None
    names = [column.name for column in columns]
    given = {
        position_of(role, name, names): role
        for role, name in zip(("source", "target", "weight"), roles, strict=True)
        if name is not None and (role, name) != ("weight", "auto")
    }
    if time != "auto":
        place = position_of("time", time, names)
        if place in given:
            raise ValueError(f"time and {given[place]} name one column, {time!r}.")
        return columns[place]
    free = [column for column in columns if column.place not in given]
    found = next(filter(None, (list(filter(rule, free)) for rule in RULES)), [])
    if len(found) == 1:
        return found[0]
    rivals = [column.name for column in found[:10]]
    cause = f"any of {rivals} may hold" if found else "no column clearly holds"
    raise ValueError(
        f"{cause} the times: set {spelled('time')} to one of the columns {names[:40]}."
    )


def with_index_of_times(frame: Any, time: Hashable | None) -> Any:
    """Add the index as the last column, if it is the one that is meant."""
    name = "index" if frame.index.name is None else frame.index.name
    if time is None or name in frame.columns:
        return frame
    is_meant = time == name or time == "auto" and hasattr(frame.index, "year")
    if is_meant:
        frame = frame.copy(deep=False)
        frame[name] = frame.index
    return frame


def times_of_frame(frame: Any, time: Column) -> tuple[TimeColumn, np.ndarray]:
    numbers, cells = frame.iloc[:, time.place].factorize(use_na_sentinel=False)

    def place_of(cell: int) -> str:
        return f"row {np.argmax(numbers == cell)}"

    return TimeColumn(time.name, cells, place_of), numbers
