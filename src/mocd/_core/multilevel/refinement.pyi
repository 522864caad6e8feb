from mocd._core.accumulator import Accumulator

class Refiner:
    def __init__(self, n_nodes: int, tallies: tuple[Accumulator, ...]) -> None: ...
