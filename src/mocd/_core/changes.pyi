import numpy as np

def add_checksums(
    checksums: np.ndarray,
    offsets: np.ndarray,
    columns: np.ndarray,
    weight_bits: np.ndarray,
    salt: int,
    n_threads: int,
) -> None: ...
def overlaps(
    old: np.ndarray, new: np.ndarray, n_new: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]: ...
