"""The formats that can be read, and what marks each."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from mocd._graph import Edges, Matrix
from mocd.io import (
    _dot,
    _gdf,
    _gexf,
    _gml,
    _graphml,
    _json,
    _matlab,
    _matrix_market,
    _pajek,
    _parquet,
    _ucinet,
    _xgmml,
)
from mocd.io._adjacency_list import read_adjacency_list, read_sif
from mocd.io._excel import read_excel
from mocd.io._metis import read_metis
from mocd.io._misnamed import has_even_rows, lacks_interactions, repeats_heads
from mocd.io._npz import read_npz
from mocd.io._options import Options
from mocd.io._table import read_table


class Format(NamedTuple):
    read: Callable[[bytes, Options], Edges | Matrix]
    opening: re.Pattern[bytes] | None = None  # how its content begins
    suffixes: tuple[str, ...] = ()
    is_text: bool = True
    may_be_table: Callable[[bytes], bool] | None = None  # in spite of such a suffix


FORMATS = {
    "edgelist": Format(read_table),
    "matrix": Format(read_table),
    "adjlist": Format(
        read_adjacency_list, None, ("adjlist",), may_be_table=repeats_heads
    ),
    "excel": Format(read_excel, is_text=False),
    "parquet": Format(_parquet.read_parquet, _parquet.OPENING, is_text=False),
    "mtx": Format(_matrix_market.read_matrix_market, _matrix_market.BANNER, ("mtx",)),
    "npz": Format(read_npz, is_text=False),
    "mat": Format(_matlab.read_matlab, _matlab.OPENING, is_text=False),
    "metis": Format(read_metis, None, ("metis", "graph")),
    "graphml": Format(_graphml.read_graphml, _graphml.OPENING, ("graphml",)),
    "gexf": Format(_gexf.read_gexf, _gexf.OPENING, ("gexf",)),
    "xgmml": Format(
        _xgmml.read_xgmml, _xgmml.OPENING, ("xgmml",), may_be_table=has_even_rows
    ),
    "pajek": Format(_pajek.read_pajek, _pajek.OPENING, ("paj",)),
    "gml": Format(_gml.read_gml, _gml.OPENING, ("gml",)),
    "dot": Format(
        _dot.read_dot, _dot.OPENING, ("dot", "gv"), may_be_table=has_even_rows
    ),
    "json": Format(
        _json.read_json, _json.OPENING, ("cyjs", "json"), may_be_table=has_even_rows
    ),
    "dl": Format(_ucinet.read_ucinet, _ucinet.OPENING),
    "gdf": Format(_gdf.read_gdf, _gdf.OPENING, ("gdf",), may_be_table=has_even_rows),
    "sif": Format(read_sif, None, ("sif",), may_be_table=lacks_interactions),
}
