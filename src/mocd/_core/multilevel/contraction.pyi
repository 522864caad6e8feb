from mocd._core.accumulator import Accumulator
from mocd._core.multilevel.team import Team

class Contractor:
    def __init__(self, n_nodes: int, team: Team, tally: Accumulator) -> None: ...
