from mocd._core.accumulator import Accumulator
from mocd._core.csr import CSRGraph

class Sweeper:
    def __init__(
        self, graph: CSRGraph, threads: dict[str, int], tallies: tuple[Accumulator, ...]
    ) -> None: ...
