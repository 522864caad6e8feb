from mocd._core.csr import CSRGraph

class Level(CSRGraph):
    community: memoryview
    group: memoryview
    coarser: Level | None
