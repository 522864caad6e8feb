import numpy as np

from mocd._core import Engine
from mocd._pricing.search import Settings
from mocd._pricing.state import State

class Searcher:
    def __init__(self, state: State, engine: Engine, settings: Settings) -> None: ...

def run_restarts(
    searchers: tuple[Searcher, ...],
    start: np.ndarray,
    n_restarts: int,
    n_rounds: int,
    seed: int,
) -> tuple[np.ndarray, np.ndarray]: ...
