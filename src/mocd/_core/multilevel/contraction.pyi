from mocd._core.accumulator import Accumulator

class Contractor:
    def __init__(
        self, n_nodes: int, threads: dict[str, int], tallies: tuple[Accumulator, ...]
    ) -> None: ...
