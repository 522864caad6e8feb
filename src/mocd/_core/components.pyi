import numpy as np

from mocd._core.csr import CSRGraph

def make_connected(
    graph: CSRGraph, population: np.ndarray, n_threads: int = 1
) -> None: ...
def components_of(graph: CSRGraph, n_threads: int = 1) -> np.ndarray: ...
def split_where_it_gains(
    graph: CSRGraph, population: np.ndarray, n_threads: int = 1
) -> None: ...
