import numpy as np

def adjusted_rand(
    population: np.ndarray, firsts: np.ndarray, seconds: np.ndarray, n_threads: int = 1
) -> np.ndarray: ...
