"""Print checksums of seeded fits, for each estimator and kind of graph.

Each build runs this script. Its inputs take only exact arithmetic, so they are the same
everywhere. If ``MOCD_DATA`` is set, it also fits real graphs.
"""

from __future__ import annotations

import hashlib
import json
import os
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import dask.dataframe
import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

import mocd
from mocd import HPMOCD, MOCDPSO, PRISM, Graph, Louvain, ReducedCostSearch

GROUP = 30
REAL_GRAPHS = "football", "eu-core", "pgp", "cora"
Case = tuple[str, Callable[[], Any]]


def planted(n_nodes: int, seed: int = 0) -> sparse.csr_array:
    """Return random arcs with random weights, most of them within groups."""
    rng, sources = np.random.default_rng(seed), np.arange(n_nodes).repeat(4)
    near = sources // GROUP * GROUP + rng.integers(GROUP, size=len(sources))
    far = rng.integers(n_nodes, size=len(sources))
    targets = np.where(rng.random(len(sources)) < 0.7, near, far)
    entries = rng.random(len(sources)) + 0.1, (sources, targets)
    return sparse.csr_array(entries, shape=(n_nodes, n_nodes))


def both_ways(arcs: sparse.csr_array) -> sparse.csr_array:
    return arcs + arcs.T


def fitted(make: Callable[..., Any], X: Any, given: Any = None, **settings: Any) -> Any:
    return make(random_state=0, n_threads=2, **settings).fit(X, **given or {})


def of_undirected(graph: Any) -> Iterator[Case]:
    for make in HPMOCD, Louvain, PRISM:
        yield make.__name__, partial(fitted, make, graph)
    for make in HPMOCD, Louvain, PRISM, MOCDPSO:
        settings = {} if make is Louvain else {"max_iter": 5}
        name = f"{make.__name__}.published"
        yield name, partial(fitted, make.published, graph, **settings)
    yield "MOCDPSO", partial(fitted, MOCDPSO, graph, max_iter=10)
    yield "ReducedCostSearch", partial(fitted, ReducedCostSearch, graph, n_restarts=2)
    yield "n_clusters", partial(fitted, HPMOCD, graph, n_clusters=5)
    yield (
        "hierarchy",
        lambda: fitted(HPMOCD, graph).pareto_front_.hierarchy(max_size=10),
    )


def of_kinds(arcs: sparse.csr_array) -> Iterator[Case]:
    n_nodes, edges, rng = arcs.shape[0], both_ways(arcs), np.random.default_rng(1)
    groups, other = np.arange(n_nodes) // GROUP, both_ways(planted(n_nodes, 1))
    rows = rng.random((groups.max() + 1, 20))[groups] + rng.random((n_nodes, 20))
    teams = pd.DataFrame({"team": [f"team {each // 2}" for each in groups]})
    kinds: dict[str, tuple[Any, dict[str, Any], dict[str, Any]]] = {
        "directed": (arcs, {}, {"directed": True}),
        "signed": (edges - other / 2, {}, {"signed": True}),
        "two modes": (edges[::2, 1::2], {}, {"affinity": "biadjacency"}),
        "layers": (Graph.from_layers([edges, other]), {}, {}),
        "constant": (edges, {}, {"null_model": "constant"}),
        "sizes": (edges, {}, {"min_community_size": 8, "max_community_size": 20}),
        "fixed": (edges, {"fixed": np.where(np.arange(n_nodes) % 9, -1, groups)}, {}),
        "features": (edges, {"features": rows}, {}),
        "categories": (edges, {"features": teams}, {}),
        "rows": (rows, {}, {"affinity": "nearest_neighbors"}),
        "whole rows": (rows.round(), {}, {"affinity": "nearest_neighbors"}),
    }
    for name, (X, given, settings) in kinds.items():
        for make in HPMOCD, Louvain:
            yield (
                f"{name}, {make.__name__}",
                partial(fitted, make, X, given, **settings),
            )
    yield "update", lambda: fitted(HPMOCD, edges).update(edges + (other > 1))
    yield "time", partial(fitted, mocd.TemporalHPMOCD, [edges, other, edges + other])
    entries = arcs.tocoo()
    table = {"source": entries.row, "target": entries.col, "weight": entries.data}
    parts, allowed = dask.dataframe.from_dict(table, 2), arcs.nnz // 2
    yield "Dask", partial(fitted, mocd.DaskHPMOCD, parts, max_edges_in_memory=allowed)


def cases() -> Iterator[Case]:
    graphs = {"Les Miserables": nx.les_miserables_graph()}
    for n_nodes in 300, 3000:
        graphs[f"{n_nodes} nodes, weighted"] = both_ways(planted(n_nodes))
        graphs[f"{n_nodes} nodes"] = both_ways(planted(n_nodes)).sign()
    for n_nodes in 300, 3000, 24_000:
        for name, fit in of_kinds(planted(n_nodes)):
            yield f"{n_nodes} nodes, {name}", fit
    for name in REAL_GRAPHS if "MOCD_DATA" in os.environ else ():
        path = Path(os.environ["MOCD_DATA"], "graphs", f"{name}.edges.gz")
        graphs[name] = mocd.read_graph(path)
    for graph_name, graph in graphs.items():
        for name, fit in of_undirected(graph):
            yield f"{graph_name}, {name}", fit


def checksums(result: Any) -> dict[str, str]:
    if isinstance(result, pd.DataFrame):
        parts = {"clusters": result["cluster"].to_numpy(np.int64)}
    else:
        parts = {"pick": result.labels_}
    if (front := getattr(result, "pareto_front_", None)) is not None:
        parts |= {"front": front.labels, "objectives": front.objectives}
    return {
        name: hashlib.sha256(np.array(values, float).tobytes()).hexdigest()[:12]
        for name, values in parts.items()
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps({name: checksums(fit()) for name, fit in cases()}))
