import numpy as np
from scipy import sparse

class State:
    labels: memoryview
    gained: float
    def __init__(
        self,
        pairs: sparse.csr_array,
        degrees: np.ndarray,
        node_duals: np.ndarray,
        labels: np.ndarray,
    ) -> None: ...
