"""How X becomes a graph, and how later data is read in the same way."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from mocd._fit.settings import Running
from mocd._graph import Graph, as_graph, check_kind, is_graph_object
from mocd._utils import check_choice, check_count, warn

AFFINITIES = (
    "precomputed",
    "nearest_neighbors",
    "precomputed_nearest_neighbors",
    "biadjacency",
)


@dataclass(frozen=True)
class Reading:
    """The parameters that say what X is."""

    estimator: str  # its name in the table of capabilities
    affinity: str
    n_neighbors: int
    metric: Any
    weight: Hashable | None
    directed: bool | None
    signed: bool | None
    null_model: str
    joins_equal_rows: bool
    running: Running

    def check(self) -> None:
        check_choice("affinity", self.affinity, AFFINITIES)
        check_kind(self.directed, self.signed)
        check_count("n_neighbors", self.n_neighbors)
        if not callable(self.metric) and not isinstance(self.metric, str):
            raise ValueError(f"metric must be a name or callable; got {self.metric!r}.")
        if self.metric == "precomputed":
            raise ValueError(
                "metric='precomputed' is affinity='precomputed_nearest_neighbors' here."
            )

    def warn_if_idle(self, X: Any) -> None:
        if self.metric != "euclidean" and self.affinity != "nearest_neighbors":
            warn("metric is ignored: it is only for affinity='nearest_neighbors'.")
        if self.weight not in ("weight", None) and not is_graph(X):
            warn("weight is ignored, since the edges of a matrix have no attributes.")

    def graph(self, X: Any) -> Graph:
        """Read X as the graph itself, whatever the affinity."""
        n_threads = self.running.n_threads
        return as_graph(
            X, self.weight, n_threads, directed=self.directed, signed=self.signed
        )


def is_graph(X: Any) -> bool:
    """Whether X is ours or another library's graph, and so no matrix or table."""
    return isinstance(X, Graph) or is_graph_object(X)
