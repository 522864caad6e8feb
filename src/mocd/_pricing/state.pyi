import numpy as np

from mocd._core.accumulator import Accumulator
from mocd._pricing.terms import Terms

class State:
    labels: memoryview
    gained: float
    def __init__(
        self, w: Terms, labels: np.ndarray, tally: Accumulator, width: int
    ) -> None: ...
