import numpy as np

from mocd._core.csr import CSRGraph

def sort_by_size(population: np.ndarray, n_threads: int = 1) -> None: ...
def make_connected(
    graph: CSRGraph, population: np.ndarray, n_threads: int = 1
) -> None: ...
