from mocd._core.accumulator import Accumulator
from mocd._core.multilevel.team import Team
from mocd._core.null_model import NullModel

class Refiner:
    def __init__(
        self, n_nodes: int, null_model: NullModel, team: Team, tally: Accumulator
    ) -> None: ...
