from collections.abc import Iterable, Iterator

from mocd._core.accumulator import Accumulator
from mocd._core.deadline import Deadline
from mocd._core.multilevel.level import Level
from mocd._core.multilevel.team import Team
from mocd._core.null_model import NullModel

class Mover:
    def __init__(
        self,
        n_nodes: int,
        null_model: NullModel,
        team: Team,
        tally: Accumulator,
        deadline: Deadline,
    ) -> None: ...
    def move_each(
        self, level: Level, nodes: Iterable[int], resolution: float
    ) -> Iterator[float]: ...
