from collections.abc import Iterable, Iterator

from mocd._core.accumulator import Accumulator
from mocd._core.csr import CSRGraph
from mocd._core.deadline import Deadline
from mocd._core.multilevel.level import Level
from mocd._core.multilevel.sweeps import Sweeper

class Mover(Sweeper):
    def __init__(
        self,
        graph: CSRGraph,
        threads: dict[str, int],
        tallies: tuple[Accumulator, ...],
        deadline: Deadline,
    ) -> None: ...
    def move_each(
        self, level: Level, nodes: Iterable[int], resolution: float
    ) -> Iterator[float]: ...
