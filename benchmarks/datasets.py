"""The graphs that the benchmarks run on.

The folder of graphs holds ``NAME.edges.gz`` and perhaps ``NAME.labels``, as ``real``
reads them. The labelled sets are ``labelled/KIND/NAME.npz`` beside that folder. Nodes
and classes count from 0, class -1 is unknown, and ``weights`` may be absent.

=========================== ====================================================
KIND                        arrays
=========================== ====================================================
undirected, signed          ``edges`` (each pair once), ``weights``, ``n``, ``labels``
directed                    the same, with an arc in each row of ``edges``
layers, temporal            the same, and each edge's ``layer`` or ``time``
attributed                  the same, and ``features``
bipartite                   ``edges``, ``weights``, ``shape``, ``row_labels``
overlapping                 ``edges``, ``n``, and ``memberships`` as (node, class)
features                    ``features``, ``labels``
=========================== ====================================================
"""

from __future__ import annotations

import gzip
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from sklearn import datasets
from sklearn.neighbors import kneighbors_graph

LABELLED = (
    *("karate", "dolphins", "polbooks", "football", "eu-core", "databases"),
    *("networking", "os", "programming", "citeseer", "as", "cora"),
)
UNLABELLED = (
    *("jazz", "celegans", "email", "power", "pgp"),
    *("lastfm_asia", "facebook_pages", "github", "dblp"),
)
CACHE = Path(tempfile.gettempdir()) / "mocd-benchmarks"


@dataclass(frozen=True, eq=False)
class Network:
    name: str
    adjacency: sparse.csr_array
    classes: np.ndarray | None

    @property
    def edges(self) -> np.ndarray:
        return np.column_stack(sparse.triu(self.adjacency).nonzero())


def arcs(
    edges: np.ndarray, shape: tuple[int, int], weights: np.ndarray | None = None
) -> sparse.csr_array:
    values = np.ones(len(edges)) if weights is None else weights.astype(np.float64)
    return sparse.csr_array((values, tuple(edges.T.astype(np.int32))), shape=shape)


def symmetric(
    edges: np.ndarray, n_nodes: int, weights: np.ndarray | None = None
) -> sparse.csr_array:
    half = arcs(edges, (n_nodes, n_nodes), weights)
    return half + half.T


def neighbor_network(name: str, rows: np.ndarray, classes: Any) -> Network:
    """Join each row to its 15 nearest, with edges of weight 1."""
    links = sparse.csr_array(kneighbors_graph(rows, 15))
    return Network(name, links.maximum(links.T), classes)


def stored_sets(folder: Path, kind: str) -> dict[str, dict[str, np.ndarray]]:
    """Read the arrays of each KIND/NAME.npz."""
    paths = sorted((folder / kind).glob("*.npz"))
    if not paths:
        raise FileNotFoundError(f"it needs the sets of {folder / kind}")
    return {path.stem: dict(np.load(path)) for path in paths}


@cache
def labelled(folder: Path, kind: str) -> list[Network]:
    """Return the sets of one kind as undirected graphs; class -1 is unknown."""
    return [
        neighbor_network(name, data["features"], data["labels"])
        if "features" in data
        else Network(
            name,
            symmetric(data["edges"], int(data["n"]), data.get("weights")),
            data["labels"],
        )
        for name, data in stored_sets(folder, kind).items()
    ]


@cache
def real(folder: Path, name: str) -> Network:
    """Read NAME.edges.gz, headed ``# nodes N edges M``, and NAME.labels if present."""
    with gzip.open(folder / f"{name}.edges.gz", "rt") as lines:
        n_nodes = int(lines.readline().split()[2])
        edges = np.loadtxt(lines, dtype=np.int32)
    labels = folder / f"{name}.labels"
    classes = None
    if labels.exists():
        lines = labels.read_text("utf-8").splitlines()
        classes = np.unique(lines, return_inverse=True)[1]
    return Network(name, symmetric(edges, n_nodes), classes)


@cache
def lfr(n_nodes: int, mu: float, seed: int = 1) -> Network:
    """NetworKit's LFR graph: degrees of mean 20 up to 50, communities of 20 to 100."""
    path = CACHE / f"lfr-{n_nodes}-{mu}-{seed}.npz"
    if not path.exists():
        import networkit

        threads = networkit.getMaxNumberOfThreads()
        networkit.setNumberOfThreads(1)  # the generator is repeatable only on one
        networkit.setSeed(seed, False)
        generator = networkit.generators.LFRGenerator(n_nodes)
        generator.generatePowerlawDegreeSequence(20, 50, -2.5)
        generator.generatePowerlawCommunitySizeSequence(20, 100, -1.5)
        generator.setMu(mu)
        edges = np.array(list(generator.generate().iterEdges()), dtype=np.int32)
        networkit.setNumberOfThreads(threads)
        CACHE.mkdir(exist_ok=True)
        np.savez(path, edges=edges, classes=generator.getPartition().getVector())
    with np.load(path) as stored:
        adjacency = symmetric(stored["edges"], n_nodes)
        return Network(f"LFR({n_nodes:,}, {mu})", adjacency, stored["classes"])


def with_weights(network: Network) -> Network:
    """Give each edge a random weight, from a log-normal distribution."""
    edges = network.edges
    weights = np.random.default_rng(0).lognormal(0, 0.5, len(edges))
    adjacency = symmetric(edges, network.adjacency.shape[0], weights)
    return Network(f"{network.name}, weighted", adjacency, network.classes)


@cache
def blob_neighbors(n_rows: int) -> Network:
    rows, classes = datasets.make_blobs(
        n_rows, n_features=8, centers=30, cluster_std=2, random_state=0
    )
    return neighbor_network(f"neighbours({n_rows:,})", rows, classes)


@cache
def hubs(n_nodes: int) -> Network:
    """Barabási and Albert's graph, which has hubs and no communities."""
    edges = np.array(nx.barabasi_albert_graph(n_nodes, 3, seed=0).edges)
    return Network(f"hubs({n_nodes:,})", symmetric(edges, n_nodes), None)


def planted_groups(
    n_nodes: int, n_edges: int, size: int = 100, seed: int = 0
) -> Network:
    """Draw edges at random, 70% of them inside groups of this size."""
    rng = np.random.default_rng(seed)
    edges = rng.integers(n_nodes, size=(int(1.04 * n_edges), 2), dtype=np.int32)
    inner = edges[: int(0.74 * n_edges)]  # a few of these repeat
    inner[:, 1] = inner[:, 0] // size * size + inner[:, 1] % size
    order = rng.permutation(n_nodes).astype(np.int32)
    adjacency = symmetric(order[edges[edges[:, 0] != edges[:, 1]]], n_nodes)
    adjacency.data[:] = 1
    return Network(f"planted({n_nodes:,})", adjacency, np.argsort(order) // size)
