"""The planted-partition model: one density inside communities, and one between them.

Each is a multiple of what the null model expects: (1 - f1) / f2, and f1 / (1 - f2).
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import gammaln, xlogy

from mocd._graph import Graph, kernel_form


def _densities(f1: float, f2: float) -> tuple[float, float]:
    return (1 - f1) / f2, f1 / (1 - f2)


def description_savings(
    graph: Graph, population: np.ndarray, objectives: np.ndarray
) -> np.ndarray:
    """Return the nats that the model saves over no communities."""
    form = kernel_form(graph)
    has_edges = np.asarray(form.exact.degrees) > 0
    n_nodes = int(has_edges.sum())
    savings = np.zeros(len(population))
    for row, (f1, f2) in enumerate(objectives if n_nodes else ()):
        sizes = np.bincount(population[row][has_edges])
        count = np.count_nonzero(sizes)
        labelling = gammaln(n_nodes + 1) - gammaln(sizes + 1).sum()
        sizing = gammaln(n_nodes) - gammaln(count) - gammaln(n_nodes - count + 1)
        fit = 0.0
        if count > 1 and 1 - f1 > f2:
            fit = xlogy([1 - f1, f1], _densities(f1, f2)).sum()
        savings[row] = form.n_observed * fit - labelling - sizing if count > 1 else 0
    return savings


def fitted_resolution(f1: float, f2: float) -> float | None:
    """Return where modularity is the model's likelihood (Newman 2016), if anywhere."""
    if f1 <= 0 or 1 - f1 <= f2:
        return None
    inside, between = _densities(f1, f2)
    return (inside - between) / math.log(inside / between)
