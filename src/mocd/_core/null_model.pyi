from collections.abc import Sequence

import numpy as np
from scipy import sparse

class NullModel:
    volume: float
    masses: memoryview
    width: int
    is_plain: bool
    is_sparse: bool
    n_masses: int
    arrivals_can_repel: bool
    strangers_can_attract: bool
    splits_can_lose: bool
    is_scaled: memoryview
    negative_share: float
    partners: memoryview
    term_shares: memoryview
    table: np.ndarray | sparse.csr_array
    def __init__(
        self,
        masses: np.ndarray | sparse.sparray,
        volume: float,
        partners: Sequence[int] | np.ndarray = ...,
        term_shares: Sequence[float] | np.ndarray = ...,
        is_scaled: Sequence[bool] | np.ndarray = ...,
        negative_share: float = 0,
    ) -> None: ...
    def with_masses(self, masses: np.ndarray | sparse.sparray) -> NullModel: ...
    def blank(self, n_nodes: int) -> NullModel: ...
    def renumbered(self, order: np.ndarray) -> NullModel: ...
    def contracted(self, labels: np.ndarray) -> NullModel: ...
    def expected_towards(
        self, nodes: np.ndarray, labels: np.ndarray, communities: np.ndarray
    ) -> np.ndarray: ...
    def break_even(
        self, sources: np.ndarray, targets: np.ndarray, weights: np.ndarray
    ) -> np.ndarray: ...

class Totals:
    def __init__(self, n_communities: int, model: NullModel) -> None: ...
