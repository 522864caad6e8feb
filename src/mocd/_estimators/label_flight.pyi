import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.threads import Watch

class LabelFlight:
    def __init__(
        self, graph: CSRGraph, watch: Watch, seed: int, n_threads: int
    ) -> None: ...
    def propagate(self, n_sweeps: int) -> np.ndarray: ...
    def move(
        self,
        positions: np.ndarray,
        momenta: np.ndarray,
        bests: np.ndarray,
        archive: np.ndarray,
        leaders: np.ndarray,
        constriction: float,
        generation: int,
    ) -> np.ndarray: ...
