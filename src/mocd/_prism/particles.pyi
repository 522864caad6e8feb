import numpy as np

from mocd._core import CSRGraph, Deadline

class ParticleMover:
    def __init__(
        self,
        graph: CSRGraph,
        deadline: Deadline,
        seed: int,
        n_threads: int,
        voters: CSRGraph,
        aligns: bool,
    ) -> None: ...
    def propagate(self, n_sweeps: int) -> np.ndarray: ...
    def move(
        self,
        positions: np.ndarray,
        f1_f2: np.ndarray,
        momenta: np.ndarray,
        bests: np.ndarray,
        archive: np.ndarray,
        leaders: np.ndarray,
        constriction: float,
        generation: int,
    ) -> np.ndarray: ...
