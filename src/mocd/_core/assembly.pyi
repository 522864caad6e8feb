import numpy as np

def is_listed_both_ways(
    sources: np.ndarray, targets: np.ndarray, weights: np.ndarray | None
) -> bool: ...
def symmetric_rows(
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    n_nodes: int,
    n_threads: int = 1,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]: ...
