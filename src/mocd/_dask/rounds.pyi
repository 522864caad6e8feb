import numpy as np

def best_moves(
    nodes: np.ndarray,
    offsets: np.ndarray,
    neighbors: np.ndarray,
    weights: np.ndarray,
    degrees: np.ndarray,
    labels: np.ndarray,
    totals: np.ndarray,
    penalty: float,
    seed: int,
    turn: int,
    n_turns: int,
) -> tuple[np.ndarray, np.ndarray, float]: ...
def cut_weight(
    nodes: np.ndarray,
    offsets: np.ndarray,
    neighbors: np.ndarray,
    weights: np.ndarray,
    labels: np.ndarray,
) -> float: ...
