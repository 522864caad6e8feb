"""The planted-partition model: one density inside communities, and one between them.

Each is a multiple of what the null model expects: (1 - f1) / f2, and f1 / (1 - f2).
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import gammaln, xlogy

from mocd._core import log_factorials_of_sizes
from mocd._front.remote_graph import RemoteGraph
from mocd._graph import Graph, kernel_form


def _densities(f1: float, f2: float) -> tuple[float, float]:
    return (1 - f1) / f2, f1 / (1 - f2)


def unsigned(negative_share: float, objectives: np.ndarray) -> np.ndarray:
    """Return the (f1, f2) at which an unsigned graph has the same modularity.

    Its f2 is that of the positive edges alone, which is 1 for one community.
    """
    positive_share = 1 - negative_share
    if positive_share == 1:
        return objectives
    f2 = objectives[:, 1] / max(positive_share, 1e-300)
    return np.column_stack([(objectives.sum(axis=1) - f2).clip(0, 1), f2])


def log_likelihood_ratios(objectives: np.ndarray) -> np.ndarray:
    """Return the nats that the model gains on one edge, for each (f1, f2) row."""
    ratios = np.zeros(len(objectives))
    for row, (f1, f2) in enumerate(objectives):
        if 1 - f1 > f2 and 0 < f2 < 1:
            ratios[row] = xlogy([1 - f1, f1], _densities(f1, f2)).sum()
    return ratios


def label_costs(
    population: np.ndarray, nodes: np.ndarray, n_threads: int = 1
) -> np.ndarray:
    """Return the nats that it takes to say which community each of the nodes is in."""
    if not (n_nodes := len(nodes)):
        return np.zeros(len(population))
    orders, counts = log_factorials_of_sizes(
        population, nodes.astype(np.int32), n_threads
    )
    labelling = gammaln(n_nodes + 1) - orders
    sizing = gammaln(n_nodes) - gammaln(counts) - gammaln(n_nodes - counts + 1)
    return np.where(counts > 1, labelling + sizing, 0)


def savings_of(n_edges: float, objectives: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Return the nats saved over no communities. One community saves nothing."""
    return np.where(costs > 0, n_edges * log_likelihood_ratios(objectives) - costs, 0)


def description_savings(
    graph: Graph | RemoteGraph, population: np.ndarray, objectives: np.ndarray
) -> np.ndarray:
    """Return the savings on the whole graph, less its nodes without edges."""
    if isinstance(graph, RemoteGraph):
        degrees, n_observed = graph.degrees, graph.n_observed
    else:
        form = kernel_form(graph)
        degrees, n_observed = np.asarray(form.exact.degrees), form.n_observed
        objectives = unsigned(form.exact.null_model.negative_share, objectives)
    costs = label_costs(population, np.flatnonzero(degrees))
    return savings_of(n_observed, objectives, costs)


def fitted_resolution(f1: float, f2: float) -> float | None:
    """Return where modularity is the model's likelihood (Newman 2016), if anywhere."""
    if f1 <= 0 or not 0 < f2 < 1 - f1:
        return None
    inside, between = _densities(f1, f2)
    return (inside - between) / math.log(inside / between)
