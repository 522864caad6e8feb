"""Any library's column as names, numbers, categories, times or lists."""

from mocd._graph.columns.foreign import (
    as_frame,
    as_series,
    is_column,
    is_table,
    known_zone,
)
from mocd._graph.columns.kinds import Categories, Lists, Names, Numbers, Times, Values
from mocd._graph.columns.recognition import values_of

__all__ = [
    "Categories",
    "Lists",
    "Names",
    "Numbers",
    "Times",
    "Values",
    "as_frame",
    "as_series",
    "is_column",
    "is_table",
    "known_zone",
    "values_of",
]
