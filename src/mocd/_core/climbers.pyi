import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.threads import Watch

class Climbers:
    graph: CSRGraph
    def __init__(
        self, graph: CSRGraph, watch: Watch, seed: int, n_threads: int
    ) -> None: ...
    def climb(
        self, population: np.ndarray, resolutions: np.ndarray, generation: int
    ) -> None: ...
    def descend_ladder(
        self, rungs: np.ndarray, resolutions: np.ndarray, n_chains: int
    ) -> None: ...
