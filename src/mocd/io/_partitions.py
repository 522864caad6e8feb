"""Partitions as CSV or JSON, in which a spreadsheet finds no formula to run."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mocd._graph import Column, Nodes, as_labels, find_column, is_index_name
from mocd.io._content import as_utf8, unpacked
from mocd.io._dialect import Row, filled, find_dialect, usual_width
from mocd.io._values import at_line

# The apostrophe is escaped too, so that reading can undo the escape.
_ESCAPED = tuple("=+-@'\t\r\n")
_QUOTED = re.compile(r'[,"\n;\t\r]')
MOST_COLUMNS = 200
_OWN_HEADERS = b"node,community\n", b"node,community,confidence\n"


def _escaped(node: Hashable) -> str:
    name = str(node)
    return f"'{name}" if name.lstrip(" ").startswith(_ESCAPED) else name


def csv_cells(nodes: Nodes) -> Iterator[str]:
    for name in map(_escaped, nodes):
        # Some spreadsheets split at ; and tabs, and readers trim blanks outside quotes.
        is_plain = name == name.strip() and not _QUOTED.search(name)
        yield name if is_plain else '"' + name.replace('"', '""') + '"'


def partition_as_csv(
    nodes: Nodes, labels: np.ndarray, confidence: np.ndarray | None = None
) -> str:
    columns = {"node": list(csv_cells(nodes)), "community": labels.tolist()}
    if confidence is not None:
        columns["confidence"] = confidence.tolist()
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def partition_as_json(
    nodes: Nodes, labels: np.ndarray, confidence: np.ndarray | None = None
) -> str:
    values = labels.tolist()
    if confidence is not None:
        values = [
            {"community": label, "confidence": sureness}
            for label, sureness in zip(values, confidence.tolist(), strict=True)
        ]
    communities = dict(zip(map(str, nodes), values, strict=True))
    return json.dumps(communities, ensure_ascii=False, indent=0) + "\n"


def read_partition(path: Path, nodes: Nodes) -> np.ndarray:
    """Read a table of node and community, one label a line, or JSON."""
    names = [str(node) for node in nodes]
    try:
        name, data = unpacked(path)
        text, _ = as_utf8(data)
        is_json = name.lower().endswith(".json") or text.lstrip().startswith(b"{")
        return as_labels(
            _from_json(text) if is_json else _from_table(text, names), names, "it"
        )
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path}: {error}") from None


def _from_json(text: bytes) -> Any:
    partition = json.loads(text)
    if isinstance(partition, list) and all(
        isinstance(item, list) for item in partition
    ):
        return [list(map(str, community)) for community in partition]
    if isinstance(partition, dict):
        return {
            node: value.get("community", value) if isinstance(value, dict) else value
            for node, value in partition.items()
        }
    return partition


def _from_table(text: bytes, names: list[str]) -> Any:
    delimiter = "," if text.startswith(_OWN_HEADERS) else None
    rows = list(find_dialect(text, delimiter, "").scanner())
    if all(filled(fields) == 1 for _, fields in rows):
        return [fields[0] for _, fields in rows[len(rows) == len(names) + 1 :]]
    spelled = {name: name for name in names} | {_escaped(name): name for name in names}
    node, community, start = _two_columns(rows, spelled, len(names))
    labels: dict[str, str] = {}
    for line, fields in rows[start:]:
        if len(fields) <= max(node, community) or not fields[community]:
            raise at_line(line, "expected a node and its community.")
        name, label = fields[node], fields[community]
        if name not in spelled:
            raise at_line(line, f"{name[:40]!r} is not a node of the graph.")
        if labels.setdefault(spelled[name], label) != label:
            raise at_line(line, f"{name[:40]!r} is in two communities.")
    return labels


def _two_columns(
    rows: list[Row], spelled: dict[str, str], n_nodes: int
) -> tuple[int, int, int]:
    """Return the columns of node and community, and the first row below the header."""
    width = min(usual_width(rows), MOST_COLUMNS)
    columns = [["".join(row[i : i + 1]) for _, row in rows] for i in range(width)]
    places = [i for i in range(width) if any(columns[i])]
    # Above the first node stand a header, and perhaps a title.
    is_own = len(rows) > n_nodes and rows[0][1][:2] == ["node", "community"]
    known = {i: len(spelled.keys() & columns[i][is_own:]) for i in places}
    best = [i for i in places if known[i] == max(known.values())]
    first = (i for i, name in enumerate(columns[best[0]][:10]) if name in spelled)
    start = 1 if is_own else next(first, 0)
    header = rows[start - 1][1] if start else []
    header = [""] * (len(header) == width - 1) + header  # as R writes it
    if len(header) < width:
        header = []
    named = find_column("node", [header[i] for i in best]) if header else None
    is_index = {i: bool(header) and is_index_name(header[i]) for i in places}
    node = min(best, key=is_index.__getitem__) if named is None else best[named]
    rest = [i for i in places if i != node and not is_index[i]] or [node + 1]
    if len(rest) == 1:
        return node, rest[0], start
    found = find_column("community", [header[i] for i in rest]) if header else None
    if found is None:
        # A community recurs, and is no fraction.
        cells = {i: Column(i, i, columns[i][start:]) for i in rest}
        rest = [i for i in rest if not (cells[i].has_fractions or cells[i].is_unique)]
        if len(rest) != 1:
            raise ValueError(
                f"it has the columns {header or places}: call the one that holds the "
                "communities 'community'."
            )
    return node, rest[found or 0], start
