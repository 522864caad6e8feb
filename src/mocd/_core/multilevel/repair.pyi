from mocd._core.csr import CSRGraph

class Repairer:
    def __init__(self, graph: CSRGraph) -> None: ...
