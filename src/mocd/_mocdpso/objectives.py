"""MOCD-PSO's objectives."""

from __future__ import annotations

import numpy as np

from mocd._front import ObjectiveSpace, loss_signs, unit_free, with_unit, worst_losses
from mocd._graph import Graph


class NamedMeasures(ObjectiveSpace):
    """Partition measures, each negated if higher is better."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.names = names

    def losses(
        self, graph: Graph, population: np.ndarray, f1_f2: np.ndarray, n_threads: int
    ) -> np.ndarray:
        values = unit_free(graph, population, self.names, n_threads)
        return values * loss_signs(self.names)

    def reported(self, graph: Graph, losses: np.ndarray) -> np.ndarray:
        return with_unit(graph, losses, self.names)

    def worst(self, graph: Graph) -> np.ndarray:
        return worst_losses(graph, self.names)
