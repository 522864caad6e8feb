import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.deadline import Deadline

def merge_greedily(
    graph: CSRGraph, deadline: Deadline, *, strangers_too: bool
) -> np.ndarray: ...
