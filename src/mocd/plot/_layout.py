"""What to draw, and where each node goes, so that communities hold together."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from mocd._graph import Graph
from mocd._utils import positive_part

N_STEPS = 150
GRAVITY = 1.5  # keeps components that nothing else holds in view


def drawn_links(graph: Graph) -> tuple[sparse.csr_array, sparse.coo_array]:
    """Return the positive edges both ways, and the negative ones once."""
    links = graph.adjacency
    links.data /= np.abs(links.data).max(initial=0)
    if graph.directed:
        links = links + links.T
    return positive_part(links), sparse.triu(positive_part(-links), 1, "coo")


def strongest_between(
    links: sparse.csr_array, labels: np.ndarray, count: int
) -> sparse.csr_array:
    """Join each of the first communities to three others: all would be a blur."""
    members = sparse.eye_array(labels.max() + 1, count, format="csr")[labels]
    weights = (members.T @ links @ members).toarray()
    np.fill_diagonal(weights, 0)
    np.put_along_axis(weights, np.argsort(-weights, axis=1)[:, 3:], 0, axis=1)
    return sparse.csr_array(np.maximum(weights, weights.T))


def positions_of(links: sparse.csr_array, labels: np.ndarray) -> np.ndarray:
    """Fruchterman and Reingold's layout, with a pull to each community's centre.

    networkx's has no such pull, and leaves communities mixed on a dense graph.
    """
    n_nodes, sizes = len(labels), np.bincount(labels)
    rng = np.random.default_rng(0)
    points = rng.normal(size=(len(sizes), 2))[labels] + rng.normal(0, 0.1, (n_nodes, 2))
    edges = links.tocoo()
    degrees = np.bincount(edges.row, minlength=n_nodes)
    stiffness = np.where(labels[edges.row] == labels[edges.col], 1, 0.3)
    stiffness *= 4 * np.sqrt(n_nodes / (degrees[edges.row] * degrees[edges.col]))
    spots = points @ [1, 1j]  # complex numbers make each vector one entry
    for heat in np.geomspace(0.3, 0.003, N_STEPS):
        apart = (spots[:, None] - spots).astype(np.complex64)
        force = (apart / (apart.real**2 + apart.imag**2 + 1e-6)).mean(axis=1) * 2
        along = spots[edges.col] - spots[edges.row]
        force += _sums(edges.row, stiffness * along * abs(along) / 4, n_nodes)
        centres = _sums(labels, spots, len(sizes)) / sizes
        force += 3 * (centres[labels] - spots) - GRAVITY * spots
        spots = spots + force / np.maximum(abs(force), 1) * heat
    return np.column_stack([spots.real, spots.imag])


def _sums(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    real, imaginary = (
        np.bincount(groups, v, count) for v in (values.real, values.imag)
    )
    return real + 1j * imaginary
