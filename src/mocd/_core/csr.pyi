import numpy as np

class CSRGraph:
    n_nodes: int
    weighted: bool
    volume: float
    offsets: memoryview
    neighbors: memoryview
    weights: memoryview
    degrees: memoryview
    def __init__(
        self,
        offsets: np.ndarray,
        neighbors: np.ndarray,
        weights: np.ndarray | None,
        degrees: np.ndarray,
    ) -> None: ...
    def renumbered(self, order: np.ndarray) -> CSRGraph: ...

def survey(
    offsets: np.ndarray,
    columns: np.ndarray,
    value_bits: np.ndarray | None,
    n_threads: int,
) -> tuple[bool, bool, bool]: ...
