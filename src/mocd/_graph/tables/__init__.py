"""Tables of edges, in memory or in a file: which column is which."""

from mocd._graph.tables.choice import (
    Choice,
    choose_columns,
    position_of,
    with_empty_as_one,
    with_guessed_weight,
)
from mocd._graph.tables.column import (
    FEW_ROWS,
    MISSING,
    Column,
    is_false,
    is_number,
    is_truth,
)
from mocd._graph.tables.ends import node_table_error
from mocd._graph.tables.frames import as_frame, edges_of_table
from mocd._graph.tables.headings import (
    are_twins,
    find_column,
    is_called,
    is_index_name,
    is_weight_name,
    mentions,
    names_ends,
    words_of,
)
from mocd._graph.tables.times import time_column
from mocd._graph.tables.weights import signs_of

__all__ = [
    "FEW_ROWS",
    "MISSING",
    "Choice",
    "Column",
    "are_twins",
    "as_frame",
    "choose_columns",
    "edges_of_table",
    "find_column",
    "is_called",
    "is_false",
    "is_index_name",
    "is_number",
    "is_truth",
    "is_weight_name",
    "mentions",
    "names_ends",
    "node_table_error",
    "position_of",
    "signs_of",
    "time_column",
    "with_empty_as_one",
    "with_guessed_weight",
    "words_of",
]
