"""PRISM's objectives."""

from __future__ import annotations

import numpy as np

from mocd._core import CSRGraph, modularities, population_objectives
from mocd._front import ObjectiveSpace
from mocd._graph import Graph


class ModularityAtResolutions(ObjectiveSpace):
    """-Q at each resolution, on a reweighted copy of the graph."""

    def __init__(self, reweighted: CSRGraph, resolutions: np.ndarray) -> None:
        self.reweighted = reweighted
        self.resolutions = resolutions
        self.names = tuple(f"-Q({resolution:.12g})" for resolution in resolutions)

    def losses(
        self, graph: Graph, population: np.ndarray, f1_f2: np.ndarray, n_threads: int
    ) -> np.ndarray:
        reweighted = population_objectives(self.reweighted, population, n_threads)
        return -modularities(reweighted, self.resolutions)

    def worst(self, graph: Graph, losses: np.ndarray) -> np.ndarray:
        return self.resolutions.copy()
