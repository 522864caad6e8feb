"""Partitions as CSV, JSON or Parquet. In CSV, a spreadsheet finds no formula to run."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from io import BytesIO
from typing import Any

import numpy as np

from mocd._graph import Nodes

# The apostrophe is escaped too, so that reading can undo the escape.
_ESCAPED = tuple("=+-@'\t\r\n")
_QUOTED = re.compile(r'[,"\n;\t\r]')


def escaped(node: Hashable) -> str:
    name = str(node)
    return f"'{name}" if name.lstrip(" ").startswith(_ESCAPED) else name


def csv_cells(nodes: Nodes) -> Iterator[str]:
    for name in map(escaped, nodes):
        # Some spreadsheets split at ; and tabs, and readers trim blanks outside quotes.
        is_plain = name == name.strip() and not _QUOTED.search(name)
        yield name if is_plain else '"' + name.replace('"', '""') + '"'


def table_as_csv(
    nodes: Nodes, columns: Mapping[str, np.ndarray], delimiter: str
) -> str:
    """Write a column of nodes, and these columns of numbers beside it."""
    cells = csv_cells(nodes), *(column.tolist() for column in columns.values())
    rows = [["node", *columns], *zip(*cells, strict=True)]
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def partition_as_json(nodes: Nodes, columns: Mapping[str, np.ndarray]) -> str:
    """Map each node to its community, or to an object if there are further columns."""
    lists = [column.tolist() for column in columns.values()]
    values: Sequence[Any] = lists[0]
    if len(columns) > 1:
        rows = zip(*lists, strict=True)
        values = [dict(zip(columns, row, strict=True)) for row in rows]
    communities = dict(zip(map(str, nodes), values, strict=True))
    return json.dumps(communities, ensure_ascii=False, indent=0) + "\n"


def table_as_parquet(nodes: Nodes, columns: Mapping[str, np.ndarray]) -> bytes:
    """Names stay whole numbers if all are such, and are otherwise text."""
    import pyarrow
    from pyarrow import parquet

    if isinstance(nodes, range):
        names: Any = np.arange(nodes.start, nodes.stop, nodes.step, dtype=np.int64)
    else:
        are_numbers = all(type(node) is int and abs(node) < 2**63 for node in nodes)
        names = list(nodes if are_numbers else map(str, nodes))
    content = BytesIO()
    parquet.write_table(pyarrow.table({"node": names, **columns}), content)
    return content.getvalue()
