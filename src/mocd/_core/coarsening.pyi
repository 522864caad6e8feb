from mocd._core.accumulator import Accumulator

class Coarsener:
    def __init__(self, n_nodes: int, tallies: tuple[Accumulator, ...]) -> None: ...
