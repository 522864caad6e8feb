"""Partitions as CSV or JSON, in which a spreadsheet finds no formula to run."""

from __future__ import annotations

import csv
import json
from collections.abc import Hashable
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np

from mocd._graph import Nodes, as_labels
from mocd.io._content import as_utf8, unpacked
from mocd.io._dialect import filled, find_dialect
from mocd.io._options import Options
from mocd.io._values import at_line

# The apostrophe is escaped too, so that reading can undo the escape.
_ESCAPED = tuple("=+-@'\t\r\n")
_OWN_HEADERS = b"node,community\n", b"node,community,confidence\n"


def _escaped(node: Hashable) -> str:
    name = str(node)
    return f"'{name}" if name.lstrip(" ").startswith(_ESCAPED) else name


def partition_as_csv(
    nodes: Nodes, labels: np.ndarray, confidence: np.ndarray | None = None
) -> str:
    text = StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoting = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    columns = {"community": labels.tolist()}
    if confidence is not None:
        columns["confidence"] = confidence.tolist()
    plain.writerow(["node", *columns])
    for name, *values in zip(map(_escaped, nodes), *columns.values(), strict=True):
        # Some spreadsheets split at these, and readers trim blanks outside quotes.
        is_plain = name == name.strip() and not any(mark in name for mark in ";\t\r")
        (plain if is_plain else quoting).writerow([name, *values])
    return text.getvalue()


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
    rows = list(find_dialect(text, Options(delimiter=delimiter, comments="")).scanner())
    if all(filled(fields) == 1 for _, fields in rows):
        return [fields[0] for _, fields in rows[len(rows) == len(names) + 1 :]]
    spelled = {name: name for name in names} | {_escaped(name): name for name in names}
    # Above the first node stand a header, and perhaps a title.
    n_extra = max(len(rows) - len(names), 0)
    if n_extra and rows[0][1][:2] == ["node", "community"]:
        rows = rows[1:]
    start = next((i for i, (_, row) in enumerate(rows[:10]) if row[0] in spelled), 0)
    labels: dict[str, str] = {}
    for line, fields in rows[start:]:
        if len(fields) < 2 or not fields[1]:
            raise at_line(line, "expected a node and its community.")
        if fields[0] not in spelled:
            raise at_line(line, f"{fields[0][:40]!r} is not a node of the graph.")
        if labels.setdefault(spelled[fields[0]], fields[1]) != fields[1]:
            raise at_line(line, f"{fields[0][:40]!r} is in two communities.")
    return labels
