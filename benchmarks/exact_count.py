"""How ``n_clusters`` compares with the front's members, and with merging them."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy import sparse

from benchmarks.datasets import LABELLED, Network, lfr
from benchmarks.measuring import Bench, Row, timed
from mocd import HPMOCD

COUNTS = range(2, 11)
MOST_MERGED = 1500  # communities; the plain reference needs their square in memory


def greedy(adjacency: sparse.csr_array, labels: np.ndarray) -> dict[int, float]:
    """Merge the best of all pairs again and again; return the modularity by count."""
    members = sparse.csr_array((np.ones(len(labels)), (range(len(labels)), labels)))
    shares = (members.T @ adjacency @ members).toarray() / adjacency.sum()
    gains = shares - np.outer(shares.sum(axis=0), shares.sum(axis=0))
    values = {len(gains): gains.trace()}
    np.fill_diagonal(gains, -np.inf)
    for count in range(len(gains) - 1, 1, -1):
        one, other = np.unravel_index(gains.argmax(), gains.shape)
        values[count] = values[count + 1] + 2 * gains[one, other]
        gains[one] = gains[:, one] = gains[one] + gains[other]
        gains[other] = gains[:, other] = -np.inf
    return values


def exact_count(bench: Bench) -> Iterator[Row]:
    four = nx.planted_partition_graph(4, 250, 0.03, 0.003, seed=1)
    planted = Network("4 planted groups", nx.to_scipy_sparse_array(four), None)
    for network in *map(bench.network, LABELLED), planted, lfr(10_000, 0.3):
        seconds, model = timed(HPMOCD(random_state=0).fit, network.adjacency)
        members = [m for m in model.pareto_front_ if m.n_clusters <= MOST_MERGED]
        merged = [greedy(network.adjacency, member.labels) for member in members]
        leads, times = [], []
        for count in COUNTS:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # that components share a community
                model.set_params(n_clusters=count)
                times.append(timed(model.fit, network.adjacency)[0])
            leads.append(model.modularity_ - max(v.get(count, -1) for v in merged))
        yield {
            "graph": network.name,
            "least lead": f"{min(leads):+.4f}",
            "mean lead": f"{np.mean(leads):+.4f}",
            "time, in plain fits": f"{np.mean(times) / seconds:.1f}",
        }
