"""Following a graph with a hierarchy, of which as little as possible changes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from mocd._core import CSRGraph, components_of, population_objectives
from mocd._front import fitted_resolution, unsigned
from mocd._graph import (
    STRANGER,
    Graph,
    as_graph,
    as_kind_of,
    kernel_form,
    kinds_of,
    n_rows_of,
)
from mocd._hierarchy import (
    NOTHING,
    Past,
    Tree,
    at,
    limit_of,
    read_table,
    repaired,
    settled,
    table_of,
    without_repeats,
)
from mocd._labels import numbered
from mocd._update.checksums import checksums_of
from mocd._update.succession import Succession
from mocd._utils import check_count, draw_seeds

if TYPE_CHECKING:
    import pandas as pd


def update_hierarchy(
    table: Any,
    old_graph: Any,
    new_graph: Any,
    max_size: int | None = None,
    random_state: Any = None,
) -> pd.DataFrame:
    """Follow a graph's changes with a hierarchy. See :ref:`living-hierarchy`.

    Clusters keep their numbers and their levels, and most keep their nodes.

    Parameters
    ----------
    table : pandas.DataFrame, or another library's table, or a list of rows
        The hierarchy of the old graph, from `ParetoFront.hierarchy`, from this
        function, or from graspologic's ``hierarchical_leiden``.
    old_graph, new_graph : Graph, or whatever `Graph` takes
        Their nodes are matched by name. Those of a bare matrix are 0, 1, 2.
    max_size : int, optional
        No final cluster will be larger. The default is the limit with which the table
        was made. If it does not say, as after a trip through a CSV file, the default
        is the size of its largest final cluster.
    random_state : int, RandomState or Generator, optional
        It decides the order in which nodes are visited.

    Returns
    -------
    pandas.DataFrame
        The columns of `ParetoFront.hierarchy` for the nodes of the new graph, and
        ``change``. That is one less the Jaccard index of the cluster's old and new
        nodes: 0 for a cluster that is as it was, and 1 for a new one.

    Notes
    -----
    Leaves that have fallen apart are split. A large group of new nodes that keeps to
    itself may become a cluster of level 0, and any other new node begins beside its
    heaviest neighbour. Then each node whose edges changed may move to a neighbour's
    leaf, and a full leaf may hand other nodes on or split.

    A move must raise a score. An edge of the mean weight counts 1 inside a leaf, and a
    quarter for each level above that holds it, less what chance expects. Each cluster
    that changes costs 4, and each leaf of one node costs 6. So an old node moves only
    for a clear gain, or among clusters that change anyway. Chance is weighed at
    resolution 1 if most nodes are in leaves that are over half full, and otherwise at
    the one that fits them best.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import HPMOCD, update_hierarchy
    >>> old = nx.ring_of_cliques(6, 4)
    >>> table = HPMOCD(random_state=0).fit(old).pareto_front_.hierarchy(max_size=5)
    >>> new = nx.Graph([*old.edges, (24, 2), (24, 3)])
    >>> leaves = update_hierarchy(table, old, new).query("is_final_cluster")
    >>> changed = leaves.query("change > 0")
    >>> sorted(changed["node"]), float(changed["change"].max())
    ([0, 1, 2, 3, 24], 0.2)
    """
    check_count("max_size", max_size, also=[None])
    (seed,) = draw_seeds("random_state", random_state, 1)
    old_graph = as_graph(old_graph)
    new_graph = as_kind_of(old_graph, new_graph, "weight")
    _check_same_kind(old_graph, new_graph)
    old, numbers = read_table(table, old_graph.nodes)
    max_size = limit_of(table, old) if max_size is None else int(max_size)
    tree, past = _followed(old, old_graph, new_graph, max_size, seed)

    sizes, n_differing = tree.sizes, tree.n_differing(*past)
    old_sizes = np.pad(old.sizes, (0, len(sizes) - len(numbers)))
    change = 2 * n_differing / (old_sizes + sizes + n_differing).clip(1)
    new_numbers = numbers[-1] + np.cumsum(sizes[len(numbers) :] > 0)
    numbers = np.append(numbers, new_numbers)
    return table_of(tree, new_graph.nodes, numbers, max_size, change=change)


def _followed(
    old: Tree, old_graph: Graph, new_graph: Graph, max_size: int | None, seed: int
) -> tuple[Tree, Past]:
    """Return the new graph's tree, whose first clusters are the old ones."""
    before, graph = (kernel_form(each).searched for each in (old_graph, new_graph))
    succession = Succession(old_graph.nodes, n_rows_of(old_graph), new_graph)
    labels = succession.carried(old.labels, NOTHING)
    past = Past(labels, old.leaf_sizes - old.counts(labels))

    is_touched = _has_other_edges(old_graph, new_graph, succession)
    is_touched |= succession.places == STRANGER
    is_left_out = _out_of_reach(graph, is_touched | (labels != NOTHING))
    is_touched |= _near(graph, (labels == NOTHING) & ~is_touched)
    is_touched |= at(past.n_lost, labels) > 0
    # A node that had neither an edge nor company looks for a place as a new one does.
    was_alone = (np.diff(before.offsets) == 0) & (at(old.leaf_sizes, old.labels) == 1)
    is_free = is_touched & succession.carried(was_alone, False)

    limit = max_size or graph.n_nodes
    resolution = _resolution(before, graph, old, limit)
    tree = Tree(old.parents, np.where(is_free, NOTHING, labels))
    tree = repaired(graph, tree, is_touched, limit, resolution, seed)
    was_searched = (labels == NOTHING) & (tree.leaf_sizes[tree.labels] > 1)
    nodes = np.flatnonzero(is_touched & ~was_searched)
    nodes = np.random.default_rng(seed).permutation(nodes)
    tree = settled(graph, tree, past, nodes, limit, resolution)

    goes_back = is_left_out | is_free & (tree.leaf_sizes[tree.labels] == 1)
    tree = Tree(tree.parents, np.where(goes_back, labels, tree.labels))
    return without_repeats(tree, past), past


def _check_same_kind(old: Graph, new: Graph) -> None:
    """A graph may gain its first negative edge, or lose its last."""
    kinds = [sorted({*kinds_of(each)} - {"signed"}) or ["plain"] for each in (old, new)]
    if kinds[0] != kinds[1]:
        raise ValueError(
            f"The old graph is {' and '.join(kinds[0])}, and the new one is "
            f"{' and '.join(kinds[1])}. Read both in the same way."
        )


def _has_other_edges(old: Graph, new: Graph, succession: Succession) -> np.ndarray:
    places = None if succession.is_same else succession.places
    return succession.carried(checksums_of(old, 1), 0) != checksums_of(new, 1, places)


def _out_of_reach(graph: CSRGraph, is_held: np.ndarray) -> np.ndarray:
    """A table may leave out whole components, which stay out until they change."""
    if is_held.all():
        return ~is_held
    components = components_of(graph)
    return np.bincount(components, is_held)[components] == 0


def _near(graph: CSRGraph, is_chosen: np.ndarray) -> np.ndarray:
    """Return these nodes with their neighbours."""
    is_near = is_chosen.copy()
    if is_chosen.any():
        rows, columns, _ = graph.entries()
        is_near[columns[is_chosen[rows]]] = True
    return is_near


def _resolution(old: CSRGraph, new: CSRGraph, tree: Tree, max_size: int) -> float:
    """A limit that most leaves come near keeps their scale. Otherwise this does."""
    is_placed = tree.labels != NOTHING
    typical_size = np.median(tree.leaf_sizes[tree.labels[is_placed]])
    if not old.n_entries or 2 * typical_size > max_size:
        return 1
    labels = numbered(np.where(is_placed, tree.labels, ~np.arange(old.n_nodes)))
    objectives = population_objectives(old, labels[None])
    f1, f2 = unsigned(old.null_model.negative_share, objectives)[0]
    # At one resolution, communities would grow with the graph.
    return (fitted_resolution(f1, f2) or 1) * new.n_entries / old.n_entries
