"""Reading a partition: a table of nodes and labels, one label a line, JSON or XML."""

from __future__ import annotations

import json
from collections.abc import Hashable
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from mocd._graph import Edges, Nodes
from mocd._graph.tables import (
    Column,
    find_column,
    is_called,
    is_index_name,
    position_of,
)
from mocd._labels import Missing, as_labels
from mocd._utils import spelled
from mocd.io._content import as_utf8, unpacked
from mocd.io._options import Options
from mocd.io._read import parse
from mocd.io._text.dialect import Row, filled, find_dialect, usual_width
from mocd.io._values import at_line
from mocd.io._write.partitions import escaped
from mocd.io._write.xml import as_xml_text

MOST_COLUMNS = 200
_OWN_HEADERS = {b"node,community": ",", b"node\tcommunity": "\t"}


def read_partition(
    path: Path,
    nodes: Nodes,
    column: Hashable | None = None,
    missing: Missing = Missing.REFUSED,
) -> tuple[np.ndarray, Hashable | None]:
    """Return the labels, and the heading of their column if the file has one."""
    names, heading = [str(node) for node in nodes], None
    try:
        name, data = unpacked(path)
        text, _ = as_utf8(data)
        if name.lower().endswith(".json") or text.lstrip().startswith(b"{"):
            labels = _from_json(text, column)
        elif text.lstrip().startswith(b"<"):
            labels, heading = _from_graph_file(text, names, column)
        else:
            labels, heading = _from_table(text, names, column, missing)
        return as_labels(labels, names, "it", missing), heading
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path}: {error}") from None


def _from_json(text: bytes, column: Hashable | None) -> Any:
    partition = json.loads(text)
    if isinstance(partition, list) and all(isinstance(i, list) for i in partition):
        return [list(map(str, community)) for community in partition]
    if not isinstance(partition, dict):
        return partition
    key = "community" if column is None else column
    for node, value in partition.items():
        if isinstance(value, dict) and key not in value:
            raise ValueError(
                f"node {node!r} has only {list(value)}: set {spelled('column')}."
            )
    return {n: v[key] if isinstance(v, dict) else v for n, v in partition.items()}


def _from_graph_file(
    text: bytes, names: list[str], column: Hashable | None
) -> tuple[Any, Hashable]:
    """Take an attribute of the nodes, which may go by their labels or by their ids."""
    options = Options(weight=None, signed=True, verbatim=True)
    found = parse(BytesIO(text), None, "utf-8", options)
    if not isinstance(found, Edges) or found.verbatim is None:
        raise ValueError("its nodes have no attributes.")
    ids, columns, _ = found.verbatim
    headings = list(columns)
    if column is not None:
        place: int | None = position_of("column", column, headings)
    elif "community" in headings:
        place = headings.index("community")
    else:  # a label is a name here
        others = [None if is_called("node", each) else each for each in headings]
        place = find_column("community", others)
    if place is None:
        raise ValueError(
            f"its nodes have the attributes {headings[:20]}: set {spelled('column')} "
            "to that of the communities."
        )
    by_spelling = {as_xml_text(name): name for name in names}
    keys = max(ids, found.nodes, key=lambda each: len(by_spelling.keys() & set(each)))
    pairs = zip(map(str, keys), columns[headings[place]], strict=True)
    known = {
        by_spelling.get(key, key): label for key, label in pairs if label is not None
    }
    return known, headings[place]


def _from_table(
    text: bytes, names: list[str], column: Hashable | None, missing: Missing
) -> tuple[Any, Hashable | None]:
    own = (mark for start, mark in _OWN_HEADERS.items() if text.startswith(start))
    rows = list(find_dialect(text, next(own, None), "").scanner())
    if all(filled(fields) == 1 for _, fields in rows):
        return [fields[0] for _, fields in rows[len(rows) == len(names) + 1 :]], None
    by_spelling = {name: name for name in names} | {
        escaped(name): name for name in names
    }
    n_expected = len(names) if missing is Missing.REFUSED else 0
    node, others = _columns(rows, by_spelling, n_expected)
    community = _community(others, node, column, len(names))
    labels: dict[str, str] = {}
    body = rows[len(rows) - len(node.cells) :]
    for (line, _), name, label in zip(body, node.cells, community.cells, strict=True):
        if not label and missing is Missing.KEPT:
            continue
        if not label:
            raise at_line(line, "expected a node and its community.")
        if name not in by_spelling:
            cause = f"{name[:40]!r} is not a node of the graph"
            raise at_line(line, f"{cause}, whose first is {names[0][:40]!r}.")
        if labels.setdefault(by_spelling[name], label) != label:
            raise at_line(line, f"{name[:40]!r} is in two communities.")
    return labels, community.name if community.is_named else None


def _columns(
    rows: list[Row], by_spelling: dict[str, str], n_nodes: int
) -> tuple[Column, list[Column]]:
    """Return the column that holds most of the graph's names, and all columns."""
    width = min(max(usual_width(rows), filled(rows[0][1]), 2), MOST_COLUMNS)
    cells = [["".join(row[i : i + 1]) for _, row in rows] for i in range(width)]
    # Above the first node stand a header, and perhaps a title.
    is_own = len(rows) > n_nodes and rows[0][1][:2] == ["node", "community"]
    known = [len(by_spelling.keys() & each[is_own:]) for each in cells]
    best = [i for i in range(width) if known[i] == max(known)]
    first = (i for i, name in enumerate(cells[best[0]][:10]) if name in by_spelling)
    start = 1 if is_own else next(first, 0)
    header = rows[start - 1][1] if start else []
    header = [""] * (len(header) == width - 1) + header  # as R writes it
    names = header if len(header) >= width else range(width)
    columns = [Column(i, names[i], cells[i][start:]) for i in range(width)]
    named = find_column("node", [names[i] for i in best])
    node = (
        min(best, key=lambda i: columns[i].is_index) if named is None else best[named]
    )
    return columns[node], columns


def _community(
    columns: list[Column], node: Column, wanted: Hashable | None, n_nodes: int
) -> Column:
    names = [column.name for column in columns]
    if wanted is not None:
        return columns[position_of("column", wanted, names)]
    rest = [c for c in columns if c is not node and not c.is_index and any(c.cells)]
    rest = rest or [columns[min(node.place + 1, len(columns) - 1)]]
    # Gephi's Label is a second name of each node.
    groups = [c for c in rest if not c.is_unique or _names_communities(c)]
    groups = groups or rest[: len(node.cells) < n_nodes]  # a few labels may all differ
    if not groups:
        raise ValueError(
            f"the column {rest[0].name!r} is different for every node, so it holds no "
            f"communities. If it does, or another of {names[:20]}, set "
            f"{spelled('column')} to it."
        )
    if (called := find_column("community", [c.name for c in groups])) is not None:
        return groups[called]
    groups = [c for c in groups if not c.has_fractions] or groups
    if len(groups) > 1:
        raise ValueError(
            f"it has the columns {names[:20]}: set {spelled('column')} to that of the "
            "communities."
        )
    return groups[0]


def _names_communities(column: Column) -> bool:
    """Whether it holds communities even if all its cells differ."""
    is_label = is_called("node", column.name) or is_index_name(column.name)
    is_numbered = not column.is_named and column.is_numeric and not column.has_fractions
    return is_numbered or is_called("community", column.name) and not is_label
