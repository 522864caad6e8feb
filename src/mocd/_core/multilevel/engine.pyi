import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.deadline import Deadline
from mocd._core.multilevel.level import Level
from mocd._core.multilevel.moves import Mover

class Engine:
    finest: Level
    depth: int
    mover: Mover
    def __init__(
        self,
        graph: CSRGraph,
        deadline: Deadline,
        *,
        refine: bool = True,
        random_neighbor: bool = False,
        tol: float | None = None,
        max_sweeps: int | None = None,
        least_gain: float = 0,
        n_threads: int = 1,
        one_by_one: bool = False,
    ) -> None: ...
    def run(self, labels: np.ndarray, resolution: float, seed: int) -> float: ...
    def run_on_groups(
        self, labels: np.ndarray, groups: np.ndarray, resolution: float, seed: int
    ) -> None: ...
    def run_with_count_held(
        self, labels: np.ndarray, seed: int, resolution: float = 1
    ) -> float: ...
    def move_active(
        self,
        labels: np.ndarray,
        active: np.ndarray,
        resolution: float,
        seed: int,
        holds_count: bool = False,
    ) -> None: ...
    def make_connected(self, labels: np.ndarray, resolution: float) -> None: ...
    def settled_cores(
        self, population: np.ndarray, rows: np.ndarray
    ) -> tuple[np.ndarray, Level]: ...
    def groupings(self) -> list[np.ndarray]: ...
