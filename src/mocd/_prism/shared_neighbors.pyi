import numpy as np

from mocd._core import CSRGraph, Deadline

def overlaps(graph: CSRGraph, deadline: Deadline, n_threads: int = 1) -> np.ndarray: ...
