"""A graph whose edges were never in this process. Its nodes and degrees are known."""

from __future__ import annotations

from typing import NoReturn

import numpy as np


class AbsentForm:
    """It stands in for `KernelForm`, and refuses whatever would read an edge."""

    def __init__(self, n_observed: int, degrees: np.ndarray) -> None:
        self.n_observed, self.degrees = n_observed, degrees

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        raise ValueError(
            "This needs all edges at hand, and this front's stayed on a Dask cluster. "
            "If they fit in memory, ParetoFront(graph, front) has them."
        )
