from mocd._pricing.steps import Steps

class Tabu:
    def __init__(
        self, steps: Steps, max_steps: int, tenure: int, losing_period: int
    ) -> None: ...
    def sweep(self) -> dict[str, int]: ...
