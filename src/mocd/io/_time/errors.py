"""Errors that name a time and where it stands."""

from __future__ import annotations

from mocd._graph import TimeColumn
from mocd._graph.tables import MISSING

_GAPS = MISSING | {"NaT", "<NA>"}


def bad_time(column: TimeColumn, cell: int, cause: str) -> ValueError:
    text = str(column.cells[cell])
    cause = "is missing: fill it in, or drop the row" if text in _GAPS else cause
    return ValueError(
        f"{column.place_of(cell)}: the time {text[:60]!r} in column {column.name!r} "
        f"{cause}."
    )


def cited(column: TimeColumn, cell: int) -> str:
    return f"{str(column.cells[cell])[:60]!r} in {column.place_of(cell)}"
