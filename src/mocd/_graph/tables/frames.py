"""Tables of edges in memory."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from mocd._graph.edges import Edges, edge_weights
from mocd._graph.libraries import is_instance
from mocd._graph.matrix import Nodes
from mocd._graph.tables.choice import Choice, choose_columns, with_guessed_weight
from mocd._graph.tables.column import Column
from mocd._graph.tables.ends import RivalEndsError, UnclearTableError
from mocd._graph.tables.times import time_column, times_of_frame, with_index_of_times
from mocd._graph.tables.weights import signs_of
from mocd._utils import spelled, warn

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


def as_frame(table: Any) -> Any:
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
            f"transpose it. If its rows are edges, set {spelled('source')} and "
            f"{spelled('target')}."
        )


def _first_cells(frame: Any) -> list[Column]:
    head = frame.iloc[: max(SAMPLED_CELLS // max(frame.shape[1], 1), 10)]
    return [
        Column(place, name, ["" if cell is None else str(cell) for cell in cells])
        for place, (name, cells) in enumerate(head.items())
    ]


def _choose(
    frame: Any,
    columns: list[Column],
    source: Hashable | None,
    target: Hashable | None,
    weight: Hashable | None,
    signed: bool,
    time: Column | None,
) -> Choice:
    """A caller's table is known to list edges: in doubt, its first columns do."""
    rest = [column for column in columns if column is not time]
    choose = partial(choose_columns, columns, signed=signed, time=time)
    if source is not None or target is not None or any(c.is_named for c in rest):
        try:
            return _with_third(choose(source, target, weight), rest, weight, frame)
        except RivalEndsError as doubt:
            warn(f"The table's first two columns were taken, though {doubt}")
        except UnclearTableError:
            pass
    names = [column.name for column in rest if column.name != weight]
    source, target = names[:2] if len(names) > 1 else (None, None)
    return _with_third(choose(source, target, weight), rest, weight, frame)


def _with_third(
    choice: Choice, columns: list[Column], weight: Hashable | None, frame: Any
) -> Choice:
    """In memory, the third of unnamed columns is the weight unless it holds times."""
    if weight != "auto" or choice.source.is_named or choice.target.is_named:
        return choice
    third = columns[2] if len(columns) > 2 else None
    if third is None or third in (choice.source, choice.target):
        return choice._replace(weight=None, rules={})
    if third.is_stamp:
        warn(
            "The third column looks like times, and was ignored. Set "
            f"{spelled('weight', third.place)}, or else {spelled('weight', None)}."
        )
    is_typed_so = frame.dtypes.iloc[third.place].kind in "mM"
    is_time = third.is_date or third.is_stamp or is_typed_so
    return choice._replace(weight=None if is_time else third, rules={})


def edges_of_table(
    table: Any,
    source: Hashable | None,
    target: Hashable | None,
    weight: Hashable | None,
    nodes: Nodes | None,
    signed: bool,
    time: Hashable | None = None,
) -> Edges:
    frame = with_index_of_times(as_frame(table), time)
    if source is target is None and list(frame.columns[:2]) == [0, 1]:
        _check_orientation(frame.shape)
    columns = _first_cells(frame)
    when = time_column(columns, time, [source, target, weight])
    choice = _choose(frame, columns, source, target, weight, signed, when)
    return with_guessed_weight(
        choice, lambda each: _edges(frame, each, nodes, signed, when)
    )


def _edges(
    frame: Any, choice: Choice, nodes: Nodes | None, signed: bool, time: Column | None
) -> Edges:
    cells = {column: frame.iloc[:, column.place].to_numpy() for column in choice.used}
    nodes, *ends = number_nodes(cells[choice.source], cells[choice.target], nodes)
    places, account = [column.place for column in cells], choice.account()
    if time:
        places.append(time.place)
        account["columns"].append(time.name)
    if ignored := [name for i, name in enumerate(frame.columns) if i not in places]:
        account["ignored columns"] = ignored
    weights = None if choice.weight is None else cells[choice.weight]
    if weights is not None and weights.dtype.kind in "mM":
        raise ValueError(f"The column {frame.columns[places[2]]!r} holds times.")
    if weights is not None and weights.dtype == object:
        is_empty = np.array([weight is None for weight in weights], bool)
        weights = np.where(is_empty, 1, weights)
        account |= {"empty weights": int(is_empty.sum())} if is_empty.any() else {}
    weights = edge_weights(ends[0], ends[1], weights, nodes, signed)
    if choice.sign:
        signs = signs_of(map(str, cells[choice.sign]), choice.sign.name)
        weights = signs if weights is None else signs * abs(weights)
    edges = Edges(nodes, ends[0], ends[1], weights, account=account)
    if time:
        edges.time_column, edges.times = times_of_frame(frame, time)
    return edges
