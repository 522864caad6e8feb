import numpy as np

from mocd._core import CSRGraph, Deadline, LocalSearch

class Recombination(LocalSearch):
    def __init__(
        self,
        graph: CSRGraph,
        deadline: Deadline,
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
