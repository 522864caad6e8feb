from mocd._core.csr import CSRGraph

NARROW_FROM: int

class Level(CSRGraph):
    community: memoryview
    group: memoryview
    coarser: Level | None
