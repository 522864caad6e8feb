import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.level import Level
from mocd._core.threads import Watch

class Engine:
    finest: Level
    depth: int
    def __init__(
        self,
        graph: CSRGraph,
        watch: Watch,
        *,
        refine: bool = True,
        random_neighbor: bool = False,
        tol: float | None = None,
        max_sweeps: int | None = None,
        n_threads: int | None = None,
    ) -> None: ...
    def run(self, labels: np.ndarray, resolution: float, seed: int) -> float: ...
    def groupings(self) -> list[np.ndarray]: ...
