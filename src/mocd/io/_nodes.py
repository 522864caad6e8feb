"""A table of nodes and their attributes, from a second file."""

from __future__ import annotations

from io import BytesIO
from typing import Any

from mocd._graph import Nodes, heads_ids, typed
from mocd.io._content import (
    as_utf8,
    damaged_as_value_error,
    title_of,
    unpacked,
    zip_format,
)
from mocd.io._formats.parquet import OPENING
from mocd.io._text.comments import settle_comments
from mocd.io._text.dialect import filled, find_dialect, usual_width
from mocd.io._values import at_line
from mocd.io._write.partitions import escaped

MOST_TITLES = 10


def read_nodes(path: Any, nodes: Nodes) -> Any:
    """Return the table. Its column of the nodes' names stays text."""
    import pandas as pd

    try:
        data = unpacked(path)[1]
        if OPENING.match(data) or zip_format(data) == "excel":
            read = pd.read_parquet if OPENING.match(data) else pd.read_excel
            with damaged_as_value_error("table"):
                return read(BytesIO(data))
        columns, decimal = _columns(as_utf8(data)[0])
    except ValueError as error:
        raise ValueError(f"{title_of(path)}: {error}") from None
    names = {spell(node): str(node) for spell in (escaped, str) for node in nodes}

    def fitness(name: str) -> tuple[int, bool]:
        return len(names.keys() & columns[name]), heads_ids(name)

    key = max(columns, key=fitness)
    if key in names and key not in columns[key] and not heads_ids(key):
        raise ValueError(f"{title_of(path)}: it needs a header, and {key!r} is a node.")
    index = pd.Index([names.get(cell, cell) for cell in columns.pop(key)], dtype=object)
    table = {name: typed(cells, decimal) for name, cells in columns.items()}
    return pd.DataFrame(table, index)


def _columns(text: bytes) -> tuple[dict[str, list[str]], str]:
    """Return the cells under each heading, and the decimal mark."""
    dialect = settle_comments(find_dialect(text, None, "#%"))
    rows = list(dialect.scanner())
    width = usual_width(rows)
    is_header = (
        filled(fields) >= max(width - 1, 2) for _, fields in rows[:MOST_TITLES]
    )
    start = next((place for place, fits in enumerate(is_header) if fits), None)
    if start is None or start + 1 == len(rows):
        raise ValueError(
            "it needs a header, and a row of a name and attributes for each node."
        )
    header, body = rows[start][1], rows[start + 1 :]
    header = [""] * (len(header) == width - 1) + header  # as R writes it
    if len(set(header) - {""}) < sum(map(bool, header)):
        raise at_line(
            rows[start][0], f"two columns have the same name, in {header[:20]}."
        )
    for line, fields in body:
        if filled(fields) > len(header):
            raise at_line(
                line, f"expected {len(header)} fields, found {filled(fields)}."
            )
    cells = (
        [row[i] if i < len(row) else "" for _, row in body] for i in range(len(header))
    )
    named = zip(header, cells, strict=True)
    columns = {name: column for name, column in named if name or any(column)}
    return columns, "," if dialect.delimiter == ";" else "."
