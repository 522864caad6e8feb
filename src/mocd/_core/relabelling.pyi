import numpy as np

def project_rows(
    coarse: np.ndarray,
    groups: np.ndarray,
    population: np.ndarray,
    rows: np.ndarray,
    n_threads: int,
) -> None: ...
