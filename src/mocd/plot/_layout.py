"""Which edges to draw, and where each node goes, so that communities hold together."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from mocd._labels import indicator

N_STEPS = 150
GRAVITY = 1.5  # keeps components that nothing else holds in view
MOST_NODES = 1000  # that are placed one by one, which takes the square of their number
EDGES_A_NODE, FEW_EDGES, MOST_EDGES = 6, 300, 4000
FILL = 0.3  # the share of the picture that the discs of communities cover
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def strongest(links: sparse.csr_array, count: int) -> sparse.coo_array:
    """Return each node's strongest edge, then its second, and so on: each edge once."""
    edges = sparse.triu(links, 1, "coo")
    if edges.nnz <= count:
        return edges
    by_weight = np.random.default_rng(0).permutation(edges.nnz)
    by_weight = by_weight[np.argsort(-edges.data[by_weight], kind="stable")]
    ends = np.column_stack([edges.row, edges.col])[by_weight].ravel()
    order = np.argsort(ends, kind="stable")
    ranks = np.empty(len(ends), dtype=np.intp)
    ranks[order] = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
    kept = by_weight[
        np.argsort(ranks.reshape(-1, 2).min(axis=1), kind="stable")[:count]
    ]
    return sparse.coo_array(
        (edges.data[kept], (edges.row[kept], edges.col[kept])), links.shape
    )


def legible_count(n_nodes: int) -> int:
    """More edges than this would be a blur."""
    return int(np.clip(EDGES_A_NODE * n_nodes, FEW_EDGES, MOST_EDGES))


def between(
    links: sparse.csr_array, labels: np.ndarray, count: int
) -> sparse.csr_array:
    """Return the weights among the first communities."""
    members = indicator(np.minimum(labels, count), count + 1)[:, :count]
    return sparse.csr_array(members.T @ (links @ members))


def positions_of(links: sparse.csr_array, labels: np.ndarray) -> np.ndarray:
    """Return a point for each node, as a complex number of size 1 or less."""
    if len(labels) > MOST_NODES:
        return _in_discs(links, labels)
    return _centred(_by_forces(strongest(links, legible_count(len(labels))), labels))


def _centred(spots: np.ndarray) -> np.ndarray:
    """Turn the picture so that it is wider than high, as pages are."""
    spots = spots - spots.mean()
    spots = spots * np.exp(-0.5j * np.angle((spots**2).sum()))
    return spots / (abs(spots).max() or 1)


def _by_forces(edges: sparse.coo_array, labels: np.ndarray) -> np.ndarray:
    """Fruchterman and Reingold's layout, with a pull to each community's centre.

    networkx's has no such pull, and leaves communities mixed on a dense graph.
    """
    n_nodes, sizes = len(labels), np.bincount(labels)
    rng = np.random.default_rng(0)
    points = rng.normal(size=(len(sizes), 2))[labels] + rng.normal(0, 0.1, (n_nodes, 2))
    own, other = np.append(edges.row, edges.col), np.append(edges.col, edges.row)
    degrees = np.bincount(own, minlength=n_nodes)
    stiffness = np.where(labels[own] == labels[other], 1, 0.2)
    stiffness *= np.sqrt(min(n_nodes, 100) / (degrees[own] * degrees[other]))
    spots = points @ [1, 1j]  # complex numbers make each vector one entry
    for heat in np.geomspace(0.3, 0.003, N_STEPS):
        apart = (spots[:, None] - spots).astype(np.complex64)
        force = (apart / (apart.real**2 + apart.imag**2 + 1e-6)).mean(axis=1) * 2
        along = spots[other] - spots[own]
        force += _sums(own, stiffness * along * abs(along), n_nodes)
        centres = _sums(labels, spots, len(sizes)) / np.maximum(sizes, 1)
        force += 3 * (centres[labels] - spots) - GRAVITY * spots
        spots = spots + force / np.maximum(abs(force), 1) * heat
    return spots


def _sums(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    real, imaginary = (
        np.bincount(groups, v, count) for v in (values.real, values.imag)
    )
    return real + 1j * imaginary


def discs(links: sparse.csr_array, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the centre and the radius of a disc for each community. None overlap."""
    count = len(sizes)
    spots = _centred(_by_forces(strongest(links, 2 * count), np.arange(count)))
    radii = np.sqrt(FILL * sizes / sizes.sum())
    room = 1.15 * (radii[:, None] + radii) + 0.02
    np.fill_diagonal(room, 0)
    yields = sizes / (sizes[:, None] + sizes)  # the smaller of two gives way
    for _ in range(N_STEPS):
        apart = spots[:, None] - spots
        overlaps = (room - abs(apart)).clip(0)
        spots = (
            spots + (overlaps * yields * np.exp(1j * np.angle(apart))).sum(axis=1) / 2
        )
    reach = (abs(spots) + radii).max()
    return spots / reach, radii / reach


def _in_discs(links: sparse.csr_array, labels: np.ndarray) -> np.ndarray:
    """Fill each community's disc as a sunflower does, with the hubs in its middle."""
    sizes = np.bincount(labels)
    count = min(len(sizes), MOST_NODES // 4)
    centres, radii = discs(between(links, labels, count), sizes[:count])
    small = radii[0] * np.sqrt(sizes[count:] / sizes[0])
    centres, radii = np.append(centres, _in_rings(small)), np.append(radii, small)
    order = np.lexsort([-links.sum(axis=1), labels])
    ranks = np.empty(len(labels))
    ranks[order] = np.arange(len(labels)) - (sizes.cumsum() - sizes)[labels[order]]
    inside = np.sqrt(ranks / sizes[labels]) * np.exp(1j * _GOLDEN_ANGLE * ranks)
    spots = centres[labels] + radii[labels] * inside
    return spots / (abs(spots).max() or 1)


def _in_rings(radii: np.ndarray) -> np.ndarray:
    """Lay discs, largest first, around the circle of radius 1."""
    centres, inner, start = np.empty(len(radii), dtype=complex), 1.0, 0
    while start < len(radii):
        step = 2.6 * radii[start]
        distance = inner + step / 2
        ring = centres[start : start + int(2 * np.pi * distance / step)]
        ring[:] = distance * np.exp(2j * np.pi * np.arange(len(ring)) / len(ring))
        inner, start = inner + step, start + len(ring)
    return centres


def node_radii(links: sparse.csr_array) -> np.ndarray:
    """Return radii for `positions_of`, which grow with the nodes' weights."""
    weights = links.sum(axis=1)
    unit = 0.28 / np.sqrt(len(weights) + 30)
    return unit * (0.55 + np.sqrt(weights / (weights.max() or 1)))
