import numpy as np

from mocd._core.null_model import NullModel

PIN_LOAD: int

class CSRGraph:
    is_limited: bool
    limits: dict[str, int]
    loads: memoryview
    n_nodes: int
    n_entries: int
    ends: memoryview
    weighted: bool
    volume: float
    offsets: memoryview
    neighbors: memoryview
    weights: memoryview
    degrees: memoryview
    null_model: NullModel
    def __init__(
        self,
        offsets: np.ndarray,
        neighbors: np.ndarray,
        weights: np.ndarray | None,
        degrees: np.ndarray,
        null_model: NullModel | None = None,
    ) -> None: ...
    def limit(self, loads: np.ndarray, limits: dict[str, int]) -> None: ...
    def limited(self, loads: np.ndarray, limits: dict[str, int]) -> CSRGraph: ...
    def sizes(self) -> np.ndarray: ...
    def has_room_for(self, nodes: np.ndarray) -> bool: ...
    def contracted(
        self, groups: np.ndarray, around: np.ndarray | None = None
    ) -> CSRGraph: ...
    def renumbered(self, order: np.ndarray, n_threads: int = 1) -> CSRGraph: ...
    def within(self, labels: np.ndarray) -> CSRGraph: ...
    def with_weights(self, weights: np.ndarray) -> CSRGraph: ...
    def entries(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]: ...
