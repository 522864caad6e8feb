import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.threads import Watch

def overlaps(graph: CSRGraph, watch: Watch, n_threads: int = 1) -> np.ndarray: ...
