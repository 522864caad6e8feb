import numpy as np

from mocd._core import CSRGraph, Deadline

def climb(
    graph: CSRGraph,
    population: np.ndarray,
    n_sweeps: int,
    deadline: Deadline,
    n_threads: int = 1,
) -> None: ...
