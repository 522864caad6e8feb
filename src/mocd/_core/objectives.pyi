import numpy as np

from mocd._core.csr import CSRGraph

def population_objectives(
    graph: CSRGraph, population: np.ndarray, n_threads: int = 1
) -> np.ndarray: ...
def modularities(
    objectives: np.ndarray, resolutions: np.ndarray | float
) -> np.ndarray: ...
