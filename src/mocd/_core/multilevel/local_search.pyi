import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.deadline import Deadline

class LocalSearch:
    graph: CSRGraph
    def __init__(
        self, graph: CSRGraph, deadline: Deadline, seed: int, n_threads: int
    ) -> None: ...
    def improve(
        self, population: np.ndarray, resolutions: np.ndarray, generation: int
    ) -> None: ...
    def descend_ladder(
        self, rungs: np.ndarray, resolutions: np.ndarray, n_chains: int
    ) -> None: ...
