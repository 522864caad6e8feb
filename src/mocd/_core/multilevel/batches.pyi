from mocd._core.multilevel.team import Team

class Batches:
    def __init__(self, team: Team) -> None: ...
