import numpy as np

class Survey:
    neighbors: np.ndarray
    is_sorted: bool
    is_symmetric: bool
    has_diagonal: bool
    is_even: bool
    is_positive: bool
    def __init__(
        self,
        offsets: np.ndarray,
        columns: np.ndarray,
        values: np.ndarray,
        n_threads: int,
    ) -> None: ...
