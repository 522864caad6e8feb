from mocd._core.accumulator import Accumulator
from mocd._core.threads import Watch

class Mover:
    def __init__(
        self,
        n_nodes: int,
        tallies: tuple[Accumulator, ...],
        batched: bool,
        watch: Watch,
    ) -> None: ...
