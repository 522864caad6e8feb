"""MATLAB files up to version 7, in which one matrix is the graph."""

from __future__ import annotations

import pickle
import re
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from mocd._graph import Matrix
from mocd.io._content import damaged_as_value_error
from mocd.io._limits import check_declared_nodes, check_expansion, expansion_limit
from mocd.io._options import Options
from mocd.io._process import run_within
from mocd.io._values import choose_part

OPENING = re.compile(rb"MATLAB [57]\.\d MAT-file")
_USUAL_NAMES = "a", "adj", "adjacency", "network", "net", "w", "cij"
_HEADER_SIZE, _COMPRESSED = 128, 15
_COPIES = 2  # in the process that loads it, and here
_LOADER = """
import io, pickle, sys, scipy.io
pickle.dump(scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read())), sys.stdout.buffer)
"""


def read_matlab(data: bytes, options: Options) -> Matrix:
    if data.startswith(b"MATLAB 7.3"):
        raise ValueError("it is in MATLAB's version 7.3: save it with the option -v7.")
    with damaged_as_value_error("MATLAB file"):
        _check_size(data)
        variables = _load_apart(data)
    found = dict(pair for item in variables.items() for pair in _matrices(*item, 0))
    if options.sheet is None:
        _refuse_cells(variables, found)
        found = _likely(found, options.bipartite)
    name = list(found)[choose_part(list(found), options.sheet, "matrices")]
    height, width = found[name].shape
    check_declared_nodes(max(height, width), len(data))
    account = {"format": "MATLAB", "variable": name}
    # Whole numbers are stored in one byte each, and the graph needs twelve.
    n_entries = (
        found[name].nnz
        if sparse.issparse(found[name])
        else np.count_nonzero(found[name])
    )
    check_expansion(12 * int(n_entries), expansion_limit(len(data)))
    return Matrix(
        range(1, height + 1), found[name], account, columns=range(1, width + 1)
    )


def _load_apart(data: bytes) -> dict[str, Any]:
    """scipy's reader crashes on some damaged files, so it gets a process of its own."""
    done = run_within(4 * expansion_limit(len(data)), _LOADER, data)
    if done.returncode:
        lines = done.stderr.decode(errors="replace").splitlines() or ["unreadable"]
        raise ValueError(f"the MATLAB file is damaged or cut off: {lines[-1][:200]}")
    return pickle.loads(done.stdout)


def _check_size(data: bytes) -> None:
    """Each variable may be compressed on its own."""
    place, total, limit = _HEADER_SIZE, 0, expansion_limit(len(data))
    dtype = ">u4" if data[126:128] == b"MI" else "<u4"
    while OPENING.match(data) and place + 8 <= len(data):
        kind, size = np.frombuffer(data, dtype, 2, place).tolist()
        stream, rest = zlib.decompressobj(), data[place + 8 : place + 8 + size]
        while kind == _COMPRESSED and rest and not stream.eof:
            total += len(stream.decompress(rest, 2**24))
            check_expansion(_COPIES * total, limit)
            rest = stream.unconsumed_tail
        place += 8 + size


def _matrices(name: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    """Yield the variable if it is a matrix of numbers, or else those in its fields."""
    if not (sparse.issparse(value) or isinstance(value, np.ndarray)):
        return
    if value.dtype.names and value.size == 1 and depth < 3:
        for key in value.dtype.names:
            yield from _matrices(f"{name}.{key}", value[key].item(), depth + 1)
    elif value.dtype.kind in "biuf" and value.ndim == 2 and min(value.shape) > 1:
        yield name, value


def _refuse_cells(variables: dict[str, Any], found: dict[str, Any]) -> None:
    for name, value in variables.items():
        is_cells = isinstance(value, np.ndarray) and value.dtype == object
        if (
            is_cells
            and not found
            and any(any(_matrices(name, c, 3)) for c in value.flat)
        ):
            raise ValueError(
                f"its matrices are in the cell array {name!r}. If they are layers, "
                f"pass scipy.io.loadmat(...)[{name!r}].ravel() to Graph.from_layers."
            )


def _likely(found: dict[str, Any], is_two_mode: bool) -> dict[str, Any]:
    square = {k: v for k, v in found.items() if is_two_mode or v.shape[0] == v.shape[1]}
    if not found:
        raise ValueError("it holds no matrix of numbers.")
    usual = {
        k: v for k, v in square.items() if k.split(".")[-1].lower() in _USUAL_NAMES
    }
    return usual or square or found
