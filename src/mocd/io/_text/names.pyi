import numpy as np

FIELD: np.dtype

class Names:
    def __init__(self, text: bytes) -> None: ...
