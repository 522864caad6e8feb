"""A tree as the table that graspologic gives to GraphRAG, and the way back."""

from __future__ import annotations

from operator import attrgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from mocd._core import order_by
from mocd._graph import STRANGER, Nodes, are_positions, find_nodes, with_sides
from mocd._graph.columns import as_frame
from mocd._hierarchy.tree import NOTHING, Tree, at

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = "node", "cluster", "parent_cluster", "level", "is_final_cluster"


def table_of(
    tree: Tree,
    nodes: Nodes,
    numbers: np.ndarray,
    max_size: int | None,
    **of_clusters: np.ndarray,
) -> pd.DataFrame:
    """List the nodes by level and by cluster. Further columns go by cluster."""
    import pandas as pd

    places, clusters = [], []
    for labels in at(tree.paths, tree.labels):
        held = np.flatnonzero(labels != NOTHING)
        places.append(held[_ascending(labels[held])])
        clusters.append(labels[places[-1]])
    levels = np.arange(len(places)).repeat([*map(len, places)])
    place, own = np.concatenate(places), np.concatenate(clusters).astype(np.intp)
    columns = (
        _as_index(nodes).take(place),
        numbers[own],
        at(numbers, tree.parents)[own],
        levels,
        own == tree.labels[place],
    )
    further = {name: values[own] for name, values in of_clusters.items()}
    table = pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)) | further, copy=False)
    table.attrs["max_size"] = None if max_size is None else int(max_size)
    return table


def limit_of(table: Any, tree: Tree) -> int | None:
    """Return the size that the table's leaves may have, or None if any will do."""
    largest = int(tree.leaf_sizes.max())
    limit = getattr(table, "attrs", {}).get("max_size", largest)
    return None if limit is None else max(limit, largest)


def _ascending(labels: np.ndarray) -> np.ndarray:
    """A stable order, by counting, which needs no more labels than places."""
    is_used = np.bincount(labels) > 0
    ranks = (is_used.cumsum(dtype=np.int32) - 1)[labels]
    return order_by(ranks) if len(labels) else ranks


def _as_index(nodes: Nodes) -> pd.Index:
    import pandas as pd

    is_mixed = not isinstance(nodes, range) and len(set(map(type, nodes))) > 1
    return pd.Index(nodes, object if is_mixed else None, tupleize_cols=False)  # 1, 1.0


def read_table(table: Any, nodes: Nodes) -> tuple[Tree, np.ndarray]:
    """Return the tree of these nodes, and its clusters' numbers, which ascend."""
    import pandas as pd

    frame = _as_frame(table)
    places, levels = _places(frame["node"], nodes), _whole_numbers(frame["level"])
    own, numbers = pd.factorize(_whole_numbers(frame["cluster"]), sort=True)
    parents = _parents(frame, own, numbers, levels)
    is_final = np.bincount(parents + 1, minlength=len(parents) + 1)[own + 1] == 0
    if "is_final_cluster" in frame:
        says_not = frame["is_final_cluster"].eq(False).to_numpy(bool, na_value=False)
        cause = "cluster {cluster} is not final, and has no children"
        _refuse(is_final & says_not, frame, cause)

    labels = np.full(len(nodes), NOTHING, np.int32)
    labels[places[is_final]] = own[is_final]
    tree, leaves = Tree(parents, labels), labels[places]
    _refuse(leaves == NOTHING, frame, "node {node!r} is in no final cluster")
    cause = "node {node!r} is in cluster {cluster}, and in one that is not inside it"
    _refuse(tree.paths[levels, leaves] != own, frame, cause)
    return tree, numbers


def _parents(
    frame: pd.DataFrame, own: np.ndarray, numbers: np.ndarray, levels: np.ndarray
) -> np.ndarray:
    """``own`` is the place of each row's cluster among the numbers."""
    above = _whole_numbers(frame["parent_cluster"], NOTHING)
    parent_numbers, depths = np.empty((2, len(numbers)), np.int64)
    parent_numbers[own], depths[own] = above, levels
    _refuse(parent_numbers[own] != above, frame, "cluster {cluster} has two parents")
    parents = np.searchsorted(numbers, parent_numbers, side="right") - 1
    is_orphan = at(numbers, parents) != parent_numbers
    _refuse(is_orphan[own], frame, "the parent of cluster {cluster} has no rows")
    cause = (
        "cluster {cluster} has the level {level}, which does not follow its parent's"
    )
    _refuse(levels != (at(depths, parents) + 1)[own], frame, cause)
    return parents.astype(np.int32)


def _as_frame(table: Any) -> pd.DataFrame:
    if isinstance(table, list | tuple) and all(hasattr(r, "cluster") for r in table):
        table = {
            name: np.fromiter(map(attrgetter(name), table), object) for name in COLUMNS
        }
    if isinstance(table, str | bytes) or not hasattr(table, "__getitem__"):
        raise TypeError(
            f"table must be what hierarchy() returns, or its like; got {table!r:.60}."
        )
    frame = as_frame(table)
    if missing := [name for name in COLUMNS[:4] if name not in frame]:
        raise ValueError(
            f"The table of a hierarchy needs the columns {missing}; this one has "
            f"{list(frame)[:20]}."
        )
    if (repeated := frame.columns[frame.columns.duplicated()]).isin(COLUMNS).any():
        raise ValueError(f"The table has several columns called {list(repeated)}.")
    if frame.empty:
        raise ValueError("The table of the hierarchy has no rows.")
    return frame


def _places(column: pd.Series, nodes: Nodes) -> np.ndarray:
    if (
        are_positions(nodes)
        and isinstance(column.dtype, np.dtype)
        and column.dtype.kind == "i"
    ):
        places = column.to_numpy()
        is_stranger = (places < 0) | (places >= len(nodes))
    else:
        codes, names = column.factorize()
        found = find_nodes(with_sides(names.tolist(), nodes, "table"), nodes)
        places = at(found, codes, STRANGER)
        is_stranger = places == STRANGER
    if is_stranger.any():
        raise ValueError(
            f"The table has the node {column[is_stranger].tolist()[0]!r}, and the old "
            f"graph, whose first node is {nodes[0]!r}, does not. Give the graph that "
            "the table was made of first, read as it was then, and then the new one."
        )
    return places


def _whole_numbers(column: pd.Series, blank: int | None = None) -> np.ndarray:
    """graspologic's top level has no parent, so its column holds floats or objects."""
    import pandas as pd

    low = blank or 0
    if column.dtype == np.int64 and column.min() >= low:
        return column.to_numpy()
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    is_blank = column.isna().to_numpy() & (blank is not None)
    is_right = is_blank | (values >= low) & (values < 2**53) & (
        values == values.round()
    )
    if not is_right.all():
        raise ValueError(
            f"The column {column.name!r} of the table must hold whole numbers from "
            f"{low} on; got {column[~is_right].tolist()[0]!r}."
        )
    return np.where(is_blank, low, values).astype(np.int64)


def _refuse(is_wrong: np.ndarray, frame: pd.DataFrame, cause: str) -> None:
    if is_wrong.any():
        (row,) = frame.iloc[[is_wrong.argmax()]][list(COLUMNS[:4])].to_dict("records")
        raise ValueError(f"The table is no hierarchy: {cause.format(**row)}.")
