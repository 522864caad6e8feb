import numpy as np

from mocd._core.csr import CSRGraph

def population_objectives(
    graph: CSRGraph,
    population: np.ndarray,
    n_threads: int = 1,
    rows: np.ndarray | None = None,
) -> np.ndarray: ...
def modularities(
    objectives: np.ndarray, resolutions: np.ndarray | float, n_threads: int = 1
) -> np.ndarray: ...
def finished_objectives(
    graph: CSRGraph,
    population: np.ndarray,
    rows: np.ndarray,
    is_finished: np.ndarray,
    n_threads: int,
) -> np.ndarray: ...
