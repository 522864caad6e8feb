"""Tables of edges in memory."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np

from mocd._graph.edges import Edges, edge_weights
from mocd._graph.libraries import is_instance
from mocd._graph.matrix import Nodes
from mocd._graph.tables.choice import Choice, choose_columns, with_guessed_weight
from mocd._graph.tables.column import Column
from mocd._graph.tables.ends import UnclearTableError
from mocd._utils import warn

SAMPLED_CELLS = 20_000
WIDEST_ROW = 4  # of an array: two ends, a weight and a time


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
            numbers = np.array([place[node] for node in found.tolist()], np.int32)[
                numbers
            ]
        except KeyError as error:
            raise ValueError(f"An edge names {error}, which is not a node.") from None
    return nodes, numbers[0::2].astype(np.int32), numbers[1::2].astype(np.int32)


def _as_frame(table: Any) -> Any:
    import pandas as pd

    if is_instance(table, "polars", "DataFrame"):
        return pd.DataFrame({name: table[name].to_numpy() for name in table.columns})
    if any(is_instance(table, "pyarrow", kind) for kind in ("Table", "RecordBatch")):
        return table.to_pandas()
    views = "networkx.classes.reportviews"
    if is_instance(table, views, "OutMultiEdgeView") or (
        is_instance(table, views, "OutMultiEdgeDataView") and table.keys
    ):
        table = [(*edge[:2], *edge[3:]) for edge in table]  # a key is no weight
    if hasattr(table, "__array__") and not isinstance(table, pd.DataFrame | pd.Series):
        table = np.asarray(table)
        table = table.tolist() if table.dtype == object and table.ndim == 1 else table
    if not isinstance(table, pd.DataFrame | np.ndarray | dict):
        # As objects, so that no name is turned into a float.
        return pd.DataFrame(list(table) or np.empty((0, 2)), dtype=object)
    return pd.DataFrame(table)


def _check_orientation(shape: tuple[int, ...]) -> None:
    if len(shape) == 2 and shape[0] in (2, 3) and shape[1] > WIDEST_ROW:
        raise ValueError(
            f"An array of shape {tuple(shape)} seems to hold one edge a column: "
            "transpose it. If its rows are edges, set source and target."
        )


def _choose(
    frame: Any,
    source: Hashable | None,
    target: Hashable | None,
    weight: Hashable | None,
) -> Choice:
    """A caller's table is known to list edges: in doubt, its first columns do."""
    head = frame.iloc[: max(SAMPLED_CELLS // max(frame.shape[1], 1), 10)]
    columns = [
        Column(place, name, ["" if cell is None else str(cell) for cell in cells])
        for place, (name, cells) in enumerate(head.items())
    ]
    if source is not None or target is not None or any(c.is_named for c in columns):
        with suppress(UnclearTableError):
            return choose_columns(columns, source, target, weight)
    names = [column.name for column in columns if column.name != weight]
    source, target = names[:2] if len(names) > 1 else (None, None)
    return choose_columns(columns, source, target, weight)


def _weight_place(frame: Any, choice: Choice, weight: Hashable | None) -> int | None:
    """In memory, the third of unnamed columns is the weight unless it holds times."""
    if weight != "auto" or choice.source.is_named or choice.target.is_named:
        return None if choice.weight is None else choice.weight.place
    if frame.shape[1] < 3 or 2 in (choice.source.place, choice.target.place):
        return None
    third = Column(2, 2, [str(cell) for cell in frame.iloc[:1000, 2]])
    is_time = third.is_date or third.is_stamp or frame.dtypes.iloc[2].kind in "mM"
    if third.is_stamp:
        warn(
            "The third column looks like times, and was ignored. Set weight to 2, or "
            "else to None."
        )
    return None if is_time else 2


def edges_of_table(
    table: Any,
    source: Hashable | None,
    target: Hashable | None,
    weight: Hashable | None,
    nodes: Nodes | None,
    signed: bool,
) -> Edges:
    frame = _as_frame(table)
    if source is target is None and list(frame.columns[:2]) == [0, 1]:
        _check_orientation(frame.shape)
    choice = _choose(frame, source, target, weight)
    third = _weight_place(frame, choice, weight)
    if choice.weight is None or choice.weight.place != third:
        column = None if third is None else Column(third, frame.columns[third], [])
        choice = choice._replace(weight=column, is_weight_guessed=False)
    return with_guessed_weight(choice, lambda each: _edges(frame, each, nodes, signed))


def _edges(frame: Any, choice: Choice, nodes: Nodes | None, signed: bool) -> Edges:
    places = [column.place for column in choice[:3] if isinstance(column, Column)]
    sources, targets, *rest = (frame.iloc[:, place].to_numpy() for place in places)
    nodes, sources, targets = number_nodes(sources, targets, nodes)
    weights = rest[0] if rest else None
    if weights is not None and weights.dtype.kind in "mM":
        raise ValueError(f"The column {frame.columns[places[2]]!r} holds times.")
    if weights is not None and weights.dtype == object:
        weights = np.where(np.equal(weights, np.array(None)), 1, weights)
    account = {"columns": [frame.columns[place] for place in places]}
    if ignored := [name for i, name in enumerate(frame.columns) if i not in places]:
        account["ignored columns"] = ignored
    weights = edge_weights(sources, targets, weights, nodes, signed)
    return Edges(nodes, sources, targets, weights, account=account)
