import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.measures import Scorer
from mocd._core.threads import Watch

class LinkFlight:
    def __init__(
        self,
        graph: CSRGraph,
        watch: Watch,
        seed: int,
        scorers: tuple[Scorer, ...],
        inertia: float,
        pull: float,
        threshold: float,
    ) -> None: ...
    def encode(self, partitions: np.ndarray) -> np.ndarray: ...
    def decode(self, positions: np.ndarray) -> np.ndarray: ...
    def move(
        self,
        positions: np.ndarray,
        velocities: np.ndarray,
        bests: np.ndarray,
        leader: np.ndarray,
        archive: np.ndarray,
        bases: np.ndarray,
        partitions: np.ndarray,
        generation: int,
    ) -> np.ndarray: ...
