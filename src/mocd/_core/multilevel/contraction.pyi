from mocd._core.accumulator import Accumulator

class Contractor:
    def __init__(self, n_nodes: int, tallies: tuple[Accumulator, ...]) -> None: ...
