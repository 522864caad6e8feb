import numpy as np

from mocd._core import Deadline, Engine
from mocd._pricing.search import PricingSettings
from mocd._pricing.terms import Terms

class Searcher:
    def __init__(
        self,
        w: Terms,
        settings: PricingSettings,
        engine: Engine | None,
        deadline: Deadline,
        n_threads: int,
    ) -> None: ...
    def passes(self) -> np.ndarray: ...

def run_restarts(
    searchers: tuple[Searcher, ...],
    start: np.ndarray,
    n_restarts: int,
    n_rounds: int,
    seed: int,
) -> tuple[np.ndarray, np.ndarray]: ...
