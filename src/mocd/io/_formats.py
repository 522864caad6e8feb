"""The formats that can be read, and what marks each."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from mocd._graph import Edges, Matrix
from mocd.io import _gexf, _gml, _graphml, _matrix_market, _pajek
from mocd.io._excel import read_excel
from mocd.io._metis import read_metis
from mocd.io._npz import read_npz
from mocd.io._options import Options
from mocd.io._table import read_table


class Format(NamedTuple):
    read: Callable[[bytes, Options], Edges | Matrix]
    opening: re.Pattern[bytes] | None = None  # how its text begins
    suffixes: tuple[str, ...] = ()


FORMATS = {
    "edgelist": Format(read_table),
    "matrix": Format(read_table),
    "excel": Format(read_excel),
    "mtx": Format(_matrix_market.read_matrix_market, _matrix_market.BANNER, ("mtx",)),
    "npz": Format(read_npz),
    "metis": Format(read_metis, None, ("metis", "graph")),
    "graphml": Format(_graphml.read_graphml, _graphml.OPENING, ("graphml",)),
    "gexf": Format(_gexf.read_gexf, _gexf.OPENING, ("gexf",)),
    "pajek": Format(_pajek.read_pajek, _pajek.OPENING, ("paj",)),
    "gml": Format(_gml.read_gml, _gml.OPENING, ("gml",)),
}
