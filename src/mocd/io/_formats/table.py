"""A table of text, as a list of edges, a matrix, or lists of neighbours."""

from __future__ import annotations

import re

from mocd._graph import Edges, Matrix
from mocd.io._formats.adjacency_list import adjacency_list_in
from mocd.io._formats.edge_list import read_edge_list
from mocd.io._formats.matrix_table import read_matrix_table
from mocd.io._options import Options
from mocd.io._text.comments import settle_comments
from mocd.io._text.dialect import find_dialect
from mocd.io._text.header import commented_header
from mocd.io._text.matrix_layout import matrix_layout


def read_table(text: bytes, options: Options) -> Edges | Matrix:
    marks = "#%" if options.comments is None else options.comments
    dialect = find_dialect(_without_attribute_dicts(text), options.delimiter, marks)
    if options.comments is None:
        dialect = settle_comments(dialect)
    rows = dialect.sample()
    if not rows:
        next(dialect.scanner(), None)
        raise ValueError("it holds no edges.")
    names_columns = options.source is not None or options.target is not None
    is_list = options.layout == "edgelist" or (names_columns and not options.layout)
    if not (is_list or options.layout) and commented_header(dialect, rows):
        is_list = True
    if not (is_list or options.layout) and (lists := adjacency_list_in(dialect, rows)):
        return lists
    if not is_list and (layout := matrix_layout(dialect, rows, options)):
        return read_matrix_table(dialect, layout, options)
    return read_edge_list(dialect, rows, options)


def _without_attribute_dicts(text: bytes) -> bytes:
    """networkx ends each line with a dict like ``{'weight': 4}``: keep its weight."""
    if not re.match(rb"(#.*\n)*[^{\n]*[ \t,;]\{('.*)?\}[ \t]*(\n|$)", text[:10_000]):
        return text

    def weight_of(attributes: re.Match[bytes]) -> bytes:
        weight = re.search(rb"'weight': (?:np\.\w+\()?([^,})]+)", attributes[0])
        return weight[1] if weight else b"1"

    return re.sub(rb"(?<=[ \t,;])\{['}].*", weight_of, text)
