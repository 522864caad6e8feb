from mocd._pricing.gains import Gains

class PublishedTabu:
    def __init__(
        self, gains: Gains, max_steps: int, tenure: int, losing_period: int
    ) -> None: ...
    def sweep(self) -> dict[str, int]: ...
