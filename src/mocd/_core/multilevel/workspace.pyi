from mocd._core.accumulator import Accumulator
from mocd._core.null_model import NullModel

class Workspace:
    def __init__(
        self, n_nodes: int, null_model: NullModel, tally: Accumulator
    ) -> None: ...
