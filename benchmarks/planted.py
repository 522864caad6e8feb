"""Random graphs of each kind with planted groups, and the real ones of each kind."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks.datasets import arcs, stored_sets, symmetric
from mocd import Graph

KINDS = "directed", "bipartite", "signed", "layers"


@dataclass(frozen=True, eq=False)
class Special:
    """A matrix for each layer; a two-mode graph's is its biadjacency."""

    name: str
    kind: str
    matrices: list[sparse.csr_array]
    classes: np.ndarray | None = None  # of the first nodes; -1 is unknown

    def graph(self) -> Graph:
        if self.kind == "bipartite":
            return Graph.from_biadjacency(self.matrices[0])
        if self.kind == "layers":
            return Graph.from_layers(self.matrices)
        flags = {"directed": self.kind == "directed", "signed": self.kind == "signed"}
        return Graph(self.matrices[0], **flags)


def real_specials(folder: Path, kind: str) -> list[Special]:
    specials = []
    for name, data in stored_sets(folder, kind).items():
        edges, weights = data["edges"], data.get("weights")
        shape = tuple(data["shape"]) if "shape" in data else (int(data["n"]),) * 2
        if kind == "layers":
            layers = np.unique(data["layer"])
            matrices = [symmetric(edges[data["layer"] == i], shape[0]) for i in layers]
        elif kind == "signed":
            matrices = [symmetric(edges, shape[0], weights)]
        else:
            matrices = [arcs(edges, shape, weights)]
        classes = data.get("labels", data.get("row_labels"))
        specials.append(Special(name, kind, matrices, classes))
    return specials


def planted(kind: str, n_nodes: int, size: int = 100, seed: int = 0) -> Special:
    """Draw about 6 edges a node, three quarters of them inside groups of this size."""
    rng = np.random.default_rng(seed)

    def draw(count: int, per_node: float, inside: float) -> sparse.csr_array:
        sources = rng.integers(count, size=int(per_node * count))
        near = sources // size * size + rng.integers(size, size=len(sources))
        far = rng.integers(count, size=len(sources))
        targets = np.where(rng.random(len(sources)) < inside, near, far)
        edges = np.column_stack([sources, targets])[sources != targets]
        return arcs(edges, (count, count)).sign()

    def both_ways(per_node: float, inside: float) -> sparse.csr_array:
        half = draw(n_nodes, per_node, inside)
        return (half + half.T).sign()

    classes = np.arange(n_nodes) // size
    if kind == "bipartite":
        matrices, classes = [draw(n_nodes // 2, 12, 0.75)], classes[: n_nodes // 2]
    elif kind == "layers":
        matrices = [both_ways(1, 0.75) for _ in range(6)]  # each too sparse alone
    elif kind == "signed":
        matrices = [both_ways(5, 0.85) - both_ways(1.5, 0)]
    else:
        matrices = [draw(n_nodes, 6, 0.75)]
    return Special(f"planted, {n_nodes:,} nodes", kind, matrices, classes)
