"""Graphs to test on, and plain-Python versions to test against."""

import base64
import gzip
import json
import multiprocessing
import re
import sys

import networkx as nx
import numpy as np
from hypothesis import strategies as st
from scipy import sparse
from sklearn.datasets import make_blobs

from mocd import HPMOCD, MOCDPSO, PRISM, Graph, Louvain, ReducedCostSearch
from mocd._graph import kernel_form

# Forks are what can hang. Windows has none, and on macOS they are never safe.
CHILDREN = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
QUICK = {"population_size": 30, "n_iter_no_change": 3}
FRONT_SEARCHES = {
    "HPMOCD": lambda **kw: HPMOCD(**kw),
    "published": lambda **kw: HPMOCD.published(**(QUICK | kw)),
    "PRISM": lambda **kw: PRISM(**kw),
    "published PRISM": lambda **kw: PRISM.published(
        **(QUICK | {"weight": "weight"} | kw)
    ),
    "MOCDPSO": lambda **kw: MOCDPSO(**({"max_iter": 10} | kw)),
}
ESTIMATORS = FRONT_SEARCHES | {
    "Louvain": Louvain,
    "ReducedCostSearch": lambda **kw: ReducedCostSearch(**({"n_restarts": 3} | kw)),
}


def kernel_graph(data):
    return kernel_form(Graph(data)).exact


def karate():
    return nx.to_scipy_sparse_array(nx.karate_club_graph(), weight=None, dtype=float)


def planted(n_groups, size, inner=8, outer=2, seed=0):
    """Return a random graph with about these degrees, and its groups."""
    rng = np.random.default_rng(seed)
    n_nodes = n_groups * size
    nodes = np.arange(n_nodes)
    near, far = nodes.repeat(inner // 2), nodes.repeat(outer // 2)
    sources = np.append(near, far)
    targets = np.append(
        near // size * size + rng.integers(size, size=len(near)),
        rng.integers(n_nodes, size=len(far)),
    )
    pairs = sources[sources != targets], targets[sources != targets]
    half = sparse.csr_array((np.ones(len(pairs[0])), pairs), shape=(n_nodes, n_nodes))
    return (half + half.T).sign(), nodes // size


def fit_rows_and_features():
    rows = make_blobs(1100, 20, centers=3, random_state=0)[0]
    Louvain(n_threads=2, affinity="nearest_neighbors").fit(rows).predict(rows)
    Louvain(feature_weight=0.5, n_threads=2).fit(planted(11, 100)[0], features=rows)


def fronts_of_restarts(n_jobs):
    """Those of each search, and of one whose constraints must reach the workers."""
    adjacency = planted(8, 15, outer=4)[0]
    settings = {"n_init": 3, "n_jobs": n_jobs, "random_state": 0, "max_iter": 2}
    models = [kind(**settings).fit(adjacency) for kind in (HPMOCD, PRISM, MOCDPSO)]
    limited = HPMOCD(max_community_size=9, **settings)
    models.append(limited.fit(adjacency, fixed={0: 0, 33: 0}))
    return [model.pareto_front_.labels.tolist() for model in models]


def real_graph(data, name):
    with gzip.open(data / "graphs" / f"{name}.edges.gz", "rt") as lines:
        n_nodes = int(lines.readline().split()[2])
        pairs = tuple(np.loadtxt(lines, dtype=int).T)
    half = sparse.csr_array((np.ones(len(pairs[0])), pairs), shape=(n_nodes, n_nodes))
    return half + half.T


def real_classes(data, name):
    return (data / "graphs" / f"{name}.labels").read_text().splitlines()


@st.composite
def graphs(draw, max_nodes=12, weights=None, loops=True):
    """Weighted networkx graphs with at least one edge, perhaps with isolated nodes."""
    n_nodes = draw(st.integers(2, max_nodes))
    node = st.integers(0, n_nodes - 1)
    weight = st.floats(0.01, 100) if weights is None else weights
    graph = nx.empty_graph(n_nodes)
    graph.add_edge(0, 1, weight=draw(weight))
    edges = draw(st.lists(st.tuples(node, node, weight), max_size=3 * n_nodes))
    graph.add_weighted_edges_from(e for e in edges if loops or e[0] != e[1])
    return graph


@st.composite
def partitioned_graphs(draw, **settings):
    graph = draw(graphs(**settings))
    n_labels = draw(st.integers(1, len(graph)))
    label = st.integers(0, n_labels - 1)
    labels = draw(st.lists(label, min_size=len(graph), max_size=len(graph)))
    return graph, np.array(labels, dtype=np.int32)


def sets_of(labels):
    labels = np.asarray(labels)
    return [set(np.flatnonzero(labels == each).tolist()) for each in np.unique(labels)]


def modularity(graph, labels, resolution=1.0):
    return nx.community.modularity(graph, sets_of(labels), resolution=resolution)


def best_move(graph, labels, node, resolution):
    """Return the best modularity that moving one node, or leaving it, can give."""
    trials = np.tile(labels, (len(labels) + 1, 1))
    trials[:, node] = np.arange(len(labels) + 1)
    return max(modularity(graph, trial, resolution) for trial in trials)


def connected_pieces(graph, labels):
    inside = nx.empty_graph(len(graph))
    inside.add_edges_from((u, v) for u, v in graph.edges if labels[u] == labels[v])
    return sorted(nx.connected_components(inside), key=min)


def labels_of_sets(communities):
    label_of = {node: i for i, nodes in enumerate(communities) for node in nodes}
    return np.array([label_of[node] for node in sorted(label_of)], dtype=np.int32)


def is_connected_within(adjacency, labels):
    entries = sparse.coo_array(adjacency)
    inside = labels[entries.row] == labels[entries.col]
    links = entries.data[inside], (entries.row[inside], entries.col[inside])
    within = sparse.csr_matrix(links, shape=entries.shape)
    return sparse.csgraph.connected_components(within)[0] == len(set(labels))


def dominates(one, other):
    pairs = list(zip(one, other, strict=True))
    return all(a <= b for a, b in pairs) and any(a < b for a, b in pairs)


def crowding(points):
    distances = [0.0] * len(points)
    for values in zip(*points, strict=True):
        order = sorted(range(len(points)), key=values.__getitem__)
        span = values[order[-1]] - values[order[0]]
        for before, row, after in zip(order, order[1:], order[2:], strict=False):
            distances[row] += (values[after] - values[before]) / span if span else 0
        distances[order[0]] = distances[order[-1]] = np.inf
    return distances


def all_partitions(n_nodes):
    if n_nodes == 1:
        return [[0]]
    shorter = all_partitions(n_nodes - 1)
    return [[*start, last] for start in shorter for last in range(max(start) + 2)]


def dense_w(adjacency, duals):
    """Return the reduced-cost matrix W, and the constant."""
    adjacency = (adjacency + adjacency.T) / 2
    total, degrees = adjacency.sum(), adjacency.sum(axis=1)
    w, constant = adjacency / total - np.outer(degrees, degrees) / total**2, 0
    for dual in duals.values():
        if np.ndim(dual) == 0:
            constant += dual or 0
        elif np.ndim(dual) == 1:
            w = w - (dual + dual[:, None]) / 2
        else:
            w = w - (dual + dual.T) / 2
    return w, constant


def reduced_cost(adjacency, duals, labels):
    w, constant = dense_w(adjacency, duals)
    return w[np.equal.outer(labels, labels)].sum() - constant


def random_pricing(seed, n_nodes):
    """Return an adjacency matrix with a diagonal, and duals of every kind."""
    rng = np.random.default_rng(seed)
    shape = n_nodes, n_nodes
    adjacency = rng.random(shape) * (rng.random(shape) < min(0.5, 5 / n_nodes))
    adjacency[0, -1] += 1
    scale = rng.choice([0.1, 1, 5]) / n_nodes**2
    return adjacency, {
        "scalar": rng.normal(),
        "unused": None,
        "vector": rng.normal(size=n_nodes) * scale,
        "matrix": rng.normal(size=shape) * scale * (rng.random(shape) < rng.random()),
    }


def edges_of(graph):
    entries = graph.adjacency.tocoo()
    ends = zip(entries.row, entries.col, entries.data, strict=True)
    return {frozenset((graph.nodes[i], graph.nodes[j])): w for i, j, w in ends}


def levels_of(hierarchy, nodes, fewest_children=2):
    """Check a hierarchy's table; return each level's labels, final ones included."""
    place = {node: index for index, node in enumerate(nodes)}
    labels, is_final, levels = np.full(len(place), -1), np.zeros(len(place), bool), []
    assert hierarchy.groupby("cluster").nunique().iloc[:, 1:].eq(1).all(axis=None)
    for depth, (level, rows) in enumerate(hierarchy.groupby("level")):
        places = [place[node] for node in rows["node"]]
        assert level == depth and sorted(places) == np.flatnonzero(~is_final).tolist()
        assert labels[places].tolist() == rows["parent_cluster"].tolist()
        n_children = rows.groupby("parent_cluster")["cluster"].nunique()
        assert not depth or n_children.min() >= fewest_children
        labels[places], is_final[places] = rows["cluster"], rows["is_final_cluster"]
        levels.append(np.unique(labels, return_inverse=True)[1])
    assert is_final.all()
    return levels


def report_data(path):
    """What a report's page was told."""
    packed = re.search(r'id="data"[^>]*>([^<]*)', path.read_text(encoding="utf-8"))[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))
