from mocd._core.csr import CSRGraph

class EdgeList:
    def __init__(self, graph: CSRGraph) -> None: ...
