"""The formats that can be read, and what marks each."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from mocd._graph import Edges, Matrix
from mocd.io._formats import (
    dot,
    gdf,
    gexf,
    gml,
    graphml,
    matlab,
    matrix_market,
    node_link,
    pajek,
    parquet,
    ucinet,
    xgmml,
)
from mocd.io._formats.adjacency_list import read_adjacency_list, read_sif
from mocd.io._formats.excel import read_excel
from mocd.io._formats.metis import read_metis
from mocd.io._formats.numpy_files import NPY_OPENING, read_npy, read_npz
from mocd.io._formats.table import read_table
from mocd.io._options import Options
from mocd.io._text.misnamed import has_even_rows, lacks_interactions, repeats_heads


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
    "parquet": Format(parquet.read_parquet, parquet.OPENING, is_text=False),
    "mtx": Format(matrix_market.read_matrix_market, matrix_market.BANNER, ("mtx",)),
    "npz": Format(read_npz, is_text=False),
    "npy": Format(read_npy, NPY_OPENING, is_text=False),
    "mat": Format(matlab.read_matlab, matlab.OPENING, is_text=False),
    "metis": Format(read_metis, None, ("metis", "graph")),
    "graphml": Format(graphml.read_graphml, graphml.OPENING, ("graphml",)),
    "gexf": Format(gexf.read_gexf, gexf.OPENING, ("gexf",)),
    "xgmml": Format(
        xgmml.read_xgmml, xgmml.OPENING, ("xgmml",), may_be_table=has_even_rows
    ),
    "pajek": Format(pajek.read_pajek, pajek.OPENING, ("paj",)),
    "gml": Format(gml.read_gml, gml.OPENING, ("gml",)),
    "dot": Format(dot.read_dot, dot.OPENING, ("dot", "gv"), may_be_table=has_even_rows),
    "json": Format(
        node_link.read_json,
        node_link.OPENING,
        ("cyjs", "json"),
        may_be_table=has_even_rows,
    ),
    "dl": Format(ucinet.read_ucinet, ucinet.OPENING),
    "gdf": Format(gdf.read_gdf, gdf.OPENING, ("gdf",), may_be_table=has_even_rows),
    "sif": Format(read_sif, None, ("sif",), may_be_table=lacks_interactions),
}
