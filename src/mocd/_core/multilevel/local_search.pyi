import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.deadline import Deadline

class LocalSearch:
    graph: CSRGraph
    n_threads: int
    def __init__(
        self,
        graph: CSRGraph,
        deadline: Deadline,
        seed: int,
        n_threads: int,
        tol: float | None = None,
        one_by_one: bool = False,
    ) -> None: ...
    def improve(
        self, population: np.ndarray, resolutions: np.ndarray, generation: int
    ) -> None: ...
    def conform(self, population: np.ndarray, resolution: float) -> None: ...
    def anneal(
        self,
        rungs: np.ndarray,
        resolutions: np.ndarray,
        rows: np.ndarray,
        n_chains: int,
    ) -> np.ndarray: ...
    def polish(
        self,
        rungs: np.ndarray,
        resolutions: np.ndarray,
        rows: np.ndarray,
        is_rough: np.ndarray,
        is_final: np.ndarray,
    ) -> None: ...
    def cross(
        self,
        rungs: np.ndarray,
        resolutions: np.ndarray,
        rows: np.ndarray,
        drafts: np.ndarray,
        parents: np.ndarray,
        length: int,
        depth: int = ...,
    ) -> None: ...
