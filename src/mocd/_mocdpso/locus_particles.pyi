import numpy as np

from mocd._core import CSRGraph, Deadline, Scorer

class ParticleMover:
    def __init__(
        self,
        graph: CSRGraph,
        deadline: Deadline,
        seed: int,
        scorers: tuple[Scorer, ...],
        inertia: float,
        cognitive: float,
        social: float,
        threshold: float,
    ) -> None: ...
    def encode(
        self, partitions: np.ndarray, firsts: np.ndarray | int = 0
    ) -> np.ndarray: ...
    def decode(self, positions: np.ndarray) -> np.ndarray: ...
    def move(
        self,
        positions: np.ndarray,
        velocities: np.ndarray,
        bests: np.ndarray,
        leader: np.ndarray,
        forests: np.ndarray,
        bases: np.ndarray,
        partitions: np.ndarray,
        generation: int,
    ) -> np.ndarray: ...
