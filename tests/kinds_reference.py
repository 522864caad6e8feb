"""Modularity of every kind of graph as dense formulas, and random graphs of each."""

from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mocd import Graph


@dataclass
class Case:
    matrices: list  # square; a two-mode graph has arcs from its first n_rows nodes
    directed: bool
    signed: bool
    n_rows: int | None
    layer_weights: list
    null_model: str

    @property
    def n_nodes(self):
        return len(self.matrices[0])

    def graph(self):
        layers = [
            Graph(matrix, directed=self.directed, signed=self.signed)
            if self.n_rows is None
            else Graph.from_biadjacency(
                matrix[: self.n_rows, self.n_rows :], signed=self.signed
            )
            for matrix in self.matrices
        ]
        if len(layers) == 1:
            return layers[0]
        return Graph.from_layers(layers, self.layer_weights)

    def expected(self, part):
        sources, targets = part.sum(axis=1), part.sum(axis=0)
        if self.null_model == "constant":
            nodes = np.arange(self.n_nodes)
            sources = nodes < (self.n_rows or self.n_nodes)
            targets = nodes >= (self.n_rows or 0)
        chance = np.outer(sources, targets)
        return chance * (part.sum() / chance.sum()) if part.any() else 0

    def modularity(self, labels, resolution=1.0):
        together = np.equal.outer(labels, labels)
        values = []
        for matrix in self.matrices:
            if not self.directed and self.n_rows is None:
                matrix = matrix + np.diag(matrix.diagonal())
            gains = matrix - resolution * self.expected(matrix.clip(0))
            gains = gains + self.expected((-matrix).clip(0))
            values.append(gains[together].sum() / np.abs(matrix).sum())
        return np.average(values, weights=self.layer_weights)


@st.composite
def cases(draw, max_nodes=9):
    size, n_layers = draw(st.integers(2, max_nodes)), draw(st.integers(1, 3))
    shape = draw(st.sampled_from(["undirected", "directed", "two-mode"]))
    signed = draw(st.booleans())
    weights = st.sampled_from([0, 0, 1, 1, 2.5, 0.3] + signed * [-1, -1, -0.7])
    n_rows = draw(st.integers(1, size - 1)) if shape == "two-mode" else None
    matrices = []
    for _ in range(n_layers):
        matrix = draw(arrays(float, (size, size), elements=weights, fill=st.nothing()))
        matrix[0, -1] = matrix[0, -1] or 1
        if shape == "undirected":
            matrix = np.triu(matrix) + np.triu(matrix, 1).T
        if n_rows:
            matrix[n_rows:], matrix[:, :n_rows] = 0, 0
        matrices.append(matrix)
    shares = [draw(st.sampled_from([1, 1, 3])) for _ in matrices]
    null_model = draw(st.sampled_from(["degree", "degree", "constant"]))
    return Case(matrices, shape == "directed", signed, n_rows, shares, null_model)


@st.composite
def partitioned_cases(draw, **settings):
    case = draw(cases(**settings))
    label = st.integers(0, draw(st.integers(0, case.n_nodes - 1)))
    return case, draw(arrays(np.int32, case.n_nodes, elements=label, fill=st.nothing()))
