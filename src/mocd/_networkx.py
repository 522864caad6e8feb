"""The networkx backend: ``nx.community.louvain_communities(G, backend="mocd")``."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from inspect import signature
from itertools import islice
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from mocd import metrics
from mocd._graph import Graph, Kind, edge_values, edges_of_networkx, graph_of_edges
from mocd._labels import communities_of
from mocd._louvain import Louvain

Partition = list[set[Hashable]]
DEFAULT_THRESHOLD = 1e-7
METRICS = "modularity", "cpm"
# These tests of networkx expect the partition, the order of its communities or the
# number of levels that networkx's own random choices give.
FIXED_OUTCOMES = {
    "test_louvain.py::test_petersen",
    "test_leiden.py::test_expected_stable_across_code_changes_cpm",
    "test_leiden.py::test_directed_selfloops",
    "test_leiden.py::test_weights_matter[modularity]",
    "test_leiden.py::test_cpm_node_weights_on_G",
    "test_louvain.py::test_directed_partition",
    "test_louvain.py::test_karate_club_partition",
    "test_louvain.py::test_multigraph",
    "test_louvain.py::test_none_weight_param",
    "test_louvain.py::test_undirected_selfloops",
}


@dataclass
class BackendGraph:
    """The caller's graph itself. Each call reads it anew, so no cache goes stale."""

    __networkx_backend__ = "mocd"
    original: nx.Graph

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def checked(self, weight: Hashable | None) -> Graph:
        directed, values = self.is_directed(), edge_values(self.original, weight)
        edges = edges_of_networkx(self.original, values)
        # Unlike weight=None in a fit, this adds up parallel edges, as networkx does.
        return graph_of_edges(edges, Kind(directed), weighted=True)


def convert_from_nx(graph: nx.Graph, *_: Any, **__: Any) -> BackendGraph:
    return BackendGraph(graph)


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result.original if isinstance(result, BackendGraph) else result


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Return True, or why networkx should do it itself."""
    try:
        call = signature(globals()[name]).bind(*args, **kwargs)
    except TypeError as error:
        return str(error)
    call.apply_defaults()
    graph, resolution = convert_to_nx(call.arguments["G"]), call.arguments["resolution"]
    if not isinstance(resolution, Real) or not 0 <= float(resolution) < math.inf:
        return "the resolution must be a finite number of 0 or more"
    values = edge_values(graph, call.arguments["weight"])
    weights = np.array([1] if values is None else values)
    if (
        weights.dtype.kind not in "biuf"
        or not (np.isfinite(weights) & (weights >= 0)).all()
    ):
        return "weights must be finite numbers of 0 or more"
    if call.arguments.get("metric", "modularity") not in METRICS:
        return f"the metric must be one of {METRICS}"
    if name == "modularity" and (nx.is_empty(graph) or not weights.any()):
        return "a graph without edges has no modularity"
    return True


def on_start_tests(items: list[Any]) -> None:
    import pytest

    for item in items:
        if f"{item.path.name}::{item.name}" in FIXED_OUTCOMES:
            item.add_marker(pytest.mark.skip(reason="it fixes one random outcome"))


def _levels(
    G: BackendGraph, weight: Any, model: Louvain, threshold: float, metric: str
) -> Iterator[Partition]:
    """Yield ever coarser partitions, of ever higher quality."""
    if len(G.original) == 0:
        yield []
        return
    graph = G.checked(weight)
    levels = _fitted(model, graph, metric).hierarchy_
    settings: Any = {"resolution": model.resolution, "null_model": model.null_model}
    values = [metrics.modularity(graph, each, **settings) for each in levels]
    reached = -math.inf
    for labels, value in zip(levels, values, strict=True):
        if labels is levels[-1] or reached < value < values[-1]:
            yield communities_of(labels, graph.nodes)
            reached = value
            if threshold > DEFAULT_THRESHOLD and values[-1] - value <= threshold:
                return


def _communities(
    G: BackendGraph,
    weight: Any,
    model: Louvain,
    threshold: float,
    metric: str,
    max_level: int | None,
) -> Partition:
    if max_level is not None and max_level <= 0:
        raise ValueError("max_level argument must be a positive integer or None")
    if max_level is None and threshold <= DEFAULT_THRESHOLD and len(G.original):
        return _fitted(model, G.checked(weight), metric).communities_
    return list(islice(_levels(G, weight, model, threshold, metric), max_level))[-1]


def _model(resolution: float, seed: Any) -> Louvain:
    state = nx.utils.create_py_random_state(seed).randrange(2**32 - 1)
    return Louvain(float(resolution), random_state=state)


def _fitted(model: Louvain, graph: Graph, metric: str) -> Louvain:
    """networkx's Potts resolution is a density; ours is relative to the graph's."""
    if metric == "cpm":
        weights = graph.adjacency
        ends = weights.sum() + (0 if graph.directed else weights.diagonal().sum())
        resolution = model.resolution * graph.n_nodes**2 / (ends or 1)
        model.set_params(null_model="constant", resolution=resolution)
    return model.fit(graph)


def louvain_partitions(
    G: BackendGraph,
    weight: Any = "weight",
    resolution: float = 1,
    threshold: float = DEFAULT_THRESHOLD,
    seed: Any = None,
) -> Iterator[Partition]:
    return _levels(G, weight, _model(resolution, seed), threshold, "modularity")


def louvain_communities(
    G: BackendGraph,
    weight: Any = "weight",
    resolution: float = 1,
    threshold: float = DEFAULT_THRESHOLD,
    max_level: int | None = None,
    seed: Any = None,
) -> Partition:
    model = _model(resolution, seed)
    return _communities(G, weight, model, threshold, "modularity", max_level)


# From 3.7 on, networkx always passes the metric; before, it knows only modularity. Its
# theta is how random its own refinement is, and ours always takes the best group.
def leiden_partitions(
    G: BackendGraph,
    weight: Any = "weight",
    resolution: float = 1,
    seed: Any = None,
    metric: str = "modularity",
    theta: float = 0.01,
) -> Iterator[Partition]:
    return _levels(G, weight, _model(resolution, seed), DEFAULT_THRESHOLD, metric)


def leiden_communities(
    G: BackendGraph,
    weight: Any = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Any = None,
    metric: str = "modularity",
    theta: float = 0.01,
) -> Partition:
    model = _model(resolution, seed)
    return _communities(G, weight, model, DEFAULT_THRESHOLD, metric, max_level)


def modularity(
    G: BackendGraph,
    communities: Iterable[Iterable[Hashable]],
    weight: Any = "weight",
    resolution: float = 1,
) -> float:
    groups = [list(community) for community in communities]
    labels = {node: label for label, group in enumerate(groups) for node in group}
    if sum(map(len, groups)) != len(G.original) or labels.keys() != set(G.original):
        raise nx.community.quality.NotAPartition(G.original, groups)
    return metrics.modularity(G.checked(weight), labels, resolution=float(resolution))
