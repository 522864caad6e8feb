import numpy as np

from mocd._core.climbers import Climbers
from mocd._core.csr import CSRGraph
from mocd._core.threads import Watch

class Recombination(Climbers):
    def __init__(
        self,
        graph: CSRGraph,
        watch: Watch,
        seed: int,
        n_threads: int,
        crossover_rate: float,
        mutation_rate: float,
    ) -> None: ...
    def breed(
        self,
        pool: np.ndarray,
        parents: np.ndarray,
        children: np.ndarray,
        resolutions: np.ndarray,
        generation: int,
    ) -> np.ndarray: ...
