import numpy as np

from mocd.io._text.scanner import Scanner

def scan_edges(
    rows: Scanner,
    columns: tuple[int, int, int | None],
    width: int,
    decimal: str,
    is_signed: bool = ...,
    is_ragged: bool = ...,
) -> tuple[list[str], np.ndarray, np.ndarray | None]: ...
