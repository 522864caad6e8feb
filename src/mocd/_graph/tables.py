"""Tables of edges in memory: which column is which, and the numbers of the nodes."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from mocd._graph.edges import Edges
from mocd._graph.matrix import Nodes

COLUMN_NAMES = {
    "source": "source from src start head u origin sender node1 nodea id1 fromnode "
    "fromnodeid fromid sourceid sourcenode startid",
    "target": "target to dst dest end tail v destination receiver node2 nodeb id2 "
    "tonode tonodeid toid targetid targetnode endid",
    "weight": "weight weights edgeweight w value count strength",
}


def find_column(role: str, columns: Sequence[Hashable]) -> int | None:
    """Return the position of the column with the most usual name for the role."""
    plain = [re.sub(r"[\W_]", "", str(column)).lower() for column in columns]
    known = (name for name in COLUMN_NAMES[role].split() if name in plain)
    return next(map(plain.index, known), None)


def position_of(role: str, wanted: Hashable, columns: Sequence[Hashable]) -> int:
    folded = [str(column).casefold() for column in columns]
    if wanted in columns:
        return columns.index(wanted)
    if isinstance(wanted, int) and 0 <= wanted < len(columns):
        return wanted
    if str(wanted).casefold() in folded:
        return folded.index(str(wanted).casefold())
    raise ValueError(f"{role}={wanted!r} is not among the columns {list(columns)}.")


def choose_columns(
    columns: Sequence[Hashable],
    source: Hashable | None,
    target: Hashable | None,
    weight: Hashable | None,
    layer: int | None = None,
) -> tuple[int, int, int | None]:
    """Return the positions of source, target and weight; ``weight="auto"`` guesses.

    Ends that are neither given nor recognised are the first columns left.
    """
    first, second = (
        find_column(role, columns)
        if given is None
        else position_of(role, given, columns)
        for role, given in (("source", source), ("target", target))
    )
    third = None
    if weight == "auto":
        third = find_column("weight", columns)
        if third is None and list(columns) == list(range(max(len(columns), 3))):
            third = 2 + (layer is not None and layer <= 2)
        third = None if third in (first, second, layer, len(columns)) else third
    elif weight is not None:
        third = position_of("weight", weight, columns)
    left = [i for i in range(len(columns)) if i not in (first, second, third, layer)]
    if len(left) < (first is None) + (second is None) or first == second is not None:
        raise ValueError(
            f"An edge needs two columns for its ends; got {list(columns)}."
        )
    first = left.pop(0) if first is None else first
    return first, left.pop(0) if second is None else second, third


def number_nodes(
    sources: np.ndarray, targets: np.ndarray, nodes: Nodes | None = None
) -> tuple[Nodes, np.ndarray, np.ndarray]:
    """Number nodes in order of first appearance, or by their place in ``nodes``."""
    import pandas as pd

    alike = sources.dtype == targets.dtype
    names = np.empty(2 * len(sources), dtype=sources.dtype if alike else object)
    names[0::2], names[1::2] = sources, targets
    numbers, found = pd.factorize(names)
    if numbers.min(initial=0) < 0:
        raise ValueError(f"Row {np.argmin(numbers) // 2} of the edges lacks a node.")
    if nodes is None:
        nodes = found.tolist()
    else:
        place = {node: index for index, node in enumerate(nodes)}
        try:
            numbers = np.array([place[node] for node in found.tolist()], int)[numbers]
        except KeyError as error:
            raise ValueError(f"An edge names {error}, which is not a node.") from None
    return nodes, numbers[0::2].astype(np.int32), numbers[1::2].astype(np.int32)


def edges_of_table(
    table: Any,
    source: Hashable | None,
    target: Hashable | None,
    weight: Hashable | None,
    nodes: Nodes | None,
) -> Edges:
    import pandas as pd

    if not isinstance(table, pd.DataFrame | np.ndarray | dict):
        # As objects, so that no name is turned into a float.
        rows = list(table) or np.empty((0, 2))
        table = pd.DataFrame(rows, dtype=object)
    frame = pd.DataFrame(table)
    first, second, third = choose_columns(list(frame.columns), source, target, weight)
    sources, targets = (frame.iloc[:, column].to_numpy() for column in (first, second))
    weights = None
    if third is not None:
        column = frame.iloc[:, third].to_numpy()
        weights = np.where(np.equal(column, np.array(None)), 1, column)
    used = [frame.columns[i] for i in (first, second, third) if i is not None]
    return Edges(
        *number_nodes(sources, targets, nodes), weights, account={"columns": used}
    )
