"""mocd inside scanpy and networkx, beside their own functions."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd

import mocd
from benchmarks.datasets import blob_neighbors, with_weights
from benchmarks.measuring import Bench, Row, timed


def _row(name: str, theirs: Callable[[], object], ours: Callable[[], object]) -> Row:
    runs = [(timed(theirs)[0], timed(ours)[0]) for _ in range(3)]
    their_seconds, our_seconds = np.median(runs, axis=0)
    return {
        "in place of": name,
        "its seconds": f"{their_seconds:.2f}",
        "ours": f"{our_seconds:.2f}",
    }


def integrations(bench: Bench) -> Iterator[Row]:
    import scanpy

    links = with_weights(blob_neighbors(50_000)).adjacency
    names = pd.DataFrame(index=np.arange(50_000).astype(str))
    cells = scanpy.AnnData(obs=names, obsp={"links": links})
    yield _row(
        "scanpy.tl.leiden",
        partial(scanpy.tl.leiden, cells, obsp="links", flavor="igraph", n_iterations=2),
        partial(mocd.tl.hpmocd, cells, obsp="links", n_threads=2),
    )
    warnings.filterwarnings("ignore", "Note: conversions to backend graphs")
    graph = nx.Graph(bench.network("cora").edges.tolist())
    louvain = partial(nx.community.louvain_communities, graph, seed=0)
    yield _row(
        "networkx's louvain_communities",
        partial(louvain, backend="networkx"),
        partial(louvain, backend="mocd"),
    )
