"""A table of text, as a list of edges or as an adjacency matrix."""

from __future__ import annotations

import re

from mocd._graph import Edges, Matrix
from mocd.io._dialect import find_dialect
from mocd.io._edge_list import read_edge_list
from mocd.io._matrix_table import matrix_layout, read_matrix_table
from mocd.io._options import Options


def read_table(text: bytes, options: Options) -> Edges | Matrix:
    dialect = find_dialect(_without_attribute_dicts(text), options)
    rows = dialect.sample()
    if not rows:
        next(dialect.scanner(), None)
        raise ValueError("it holds no edges.")
    names_columns = options.source is not None or options.target is not None
    is_list = options.layout == "edgelist" or (names_columns and not options.layout)
    if not is_list and (layout := matrix_layout(dialect, rows, options)):
        return read_matrix_table(dialect, layout, options)
    return read_edge_list(dialect, rows, options)


def _without_attribute_dicts(text: bytes) -> bytes:
    """networkx ends each line with a dict like ``{'weight': 4}``: keep its weight."""
    if not re.match(rb"(#.*\n)*.*[ \t,;]\{('.*)?\}\s*(\n|$)", text[:10_000]):
        return text

    def weight_of(attributes: re.Match[bytes]) -> bytes:
        weight = re.search(rb"'weight': (?:np\.\w+\()?([^,})]+)", attributes[0])
        return weight[1] if weight else b"1"

    return re.sub(rb"(?<=[ \t,;])\{['}].*", weight_of, text)
