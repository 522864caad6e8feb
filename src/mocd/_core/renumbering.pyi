import numpy as np

from mocd._core.csr import CSRGraph

def renumbered_rows(
    graph: CSRGraph, order: np.ndarray, names: np.ndarray, n_threads: int
) -> tuple[memoryview, memoryview, memoryview | None]: ...
