"""A graph to search, with the maps between its labels and those of the nodes."""

from __future__ import annotations

import numpy as np

from mocd._core import CSRGraph
from mocd._labels import numbered


class View:
    """The caller's graph as it is. Other views are laid over this one, or each other.

    Labels are those of one partition, or have a row for each of several.
    """

    def __init__(self, graph: CSRGraph) -> None:
        self.graph = graph

    def from_nodes(self, labels: np.ndarray) -> np.ndarray:
        """Return labels of the caller's nodes as labels of ``graph``."""
        return labels

    def to_nodes(self, labels: np.ndarray) -> np.ndarray:
        """Return labels of ``graph`` as labels of the caller's nodes."""
        return labels


class Grouped(View):
    """Node i of the view below is part of node ``groups[i]`` of this one."""

    def __init__(self, below: View, groups: np.ndarray, graph: CSRGraph) -> None:
        super().__init__(graph)
        self.below, self.groups = below, groups

    @staticmethod
    def of(below: View, labels: np.ndarray) -> Grouped:
        """Make one node of each community of the caller's nodes."""
        groups = numbered(below.from_nodes(labels))
        return Grouped(below, groups, below.graph.contracted(groups))

    def from_nodes(self, labels: np.ndarray) -> np.ndarray:
        """Give each group the label of its first node."""
        firsts = np.unique(self.groups, return_index=True)[1]
        rows = self.below.from_nodes(labels).reshape(-1, len(self.groups))
        own = np.array([numbered(row[firsts]) for row in rows], np.int32)
        return own.reshape(*labels.shape[:-1], len(firsts))

    def to_nodes(self, labels: np.ndarray) -> np.ndarray:
        return self.below.to_nodes(labels.take(self.groups, axis=-1))
