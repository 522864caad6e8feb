"""Recognising a file's format, and handing it to its reader."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable
from pathlib import Path

from mocd._graph import Edges, Graph, Kind, Matrix, check_kind, graph_of_edges
from mocd._utils import check_choice, check_flag
from mocd.io._content import as_utf8, unpacked, zip_format
from mocd.io._formats import FORMATS
from mocd.io._metis import is_metis
from mocd.io._options import Options

_FOREIGN = {
    rb"\s*(\{\s*[\"}]|\[\s*[\[{\"\]])": "JSON",
    rb"\s*<(\?xml|!DOCTYPE|!doctype|html)": "XML or HTML, but not GraphML or GEXF",
    rb"\s*(strict )?(di)?graph\b[^\n,;]*\{": "Graphviz",
}


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    source: Hashable | None = None,
    target: Hashable | None = None,
    weight: Hashable | None = "auto",
    delimiter: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    directed: bool | None = None,
    signed: bool | None = None,
    bipartite: bool = False,
    layer: Hashable | None = None,
) -> Graph:
    """Read a graph from a file, compressed or not. What is not given is guessed.

    See :ref:`files` for the formats, the guesses and the limits.

    Parameters
    ----------
    path : path-like
        The file.
    format : str, optional
        "edgelist", "matrix" (an adjacency table), "excel", "mtx", "npz", "metis",
        "gml", "graphml", "gexf" or "pajek". The first two also apply to a workbook.
    source, target : column name or position, optional
        The columns of an edge's ends.
    weight : name, position, "auto" or None, default="auto"
        The column or attribute of the weights. None gives every pair weight 1.
    delimiter : str, optional
        One character; a space stands for runs of blanks.
    header : bool, optional
        Whether a table's first row names its columns.
    decimal : "." or ",", optional
        The decimal mark.
    comments : str, optional
        The characters that begin a comment line of a table; "" for none.
    encoding : str, optional
        Of a text file.
    sheet : str or int, optional
        Of a workbook.
    directed : bool, optional
        True keeps the direction. Edges that the file calls undirected go both ways.
    signed : bool, optional
        True lets weights be negative, and such edges repel.
    bipartite : bool, default=False
        Read a two-mode graph. Sources, or a matrix's rows, are the first mode.
    layer : name or position, optional
        The column or attribute that says which layer each edge is in.

    Returns
    -------
    Graph
        Its ``account`` says what was found.

    Raises
    ------
    ValueError
        With the file, the line where there is one, and the cause.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from mocd import read_graph
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder) / "edges.csv"
    ...     _ = path.write_text("source,target\\nann,bob\\nbob,eve")
    ...     read_graph(path).nodes
    ['ann', 'bob', 'eve']
    """
    check_choice("format", format, [*FORMATS, None])
    layout = format if format in ("edgelist", "matrix") else None
    check_kind(directed, signed)
    check_flag("bipartite", bipartite)
    kind = Kind(bool(directed), bool(signed), bipartite)
    table = source, target, weight, delimiter, header, decimal, comments, sheet, layout
    options = Options(*table, kind.signed, bipartite, layer)
    try:
        found = _parse(Path(path), format, encoding, options)
        if layer is not None and getattr(found, "layers", None) is None:
            raise ValueError(
                f"layer={layer!r} needs a table, or edges with attributes."
            )
        return graph_of_edges(found, kind, weighted=weight is not None)
    except ValueError as error:
        joint = "," if str(error).startswith("line ") else ":"
        raise ValueError(f"{os.fspath(path)}{joint} {error}") from None


def _parse(
    path: Path, format: str | None, encoding: str | None, options: Options
) -> Edges | Matrix:
    name, data = unpacked(path)
    if not data or data.isspace():
        raise ValueError("it is empty.")
    binary = format if format in ("excel", "npz") else zip_format(data)
    if binary:
        return FORMATS[binary].read(data, options)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old or encrypted workbook: save it as plain .xlsx.")
    text, encoding = as_utf8(data, encoding)
    del data
    found = FORMATS[format or _text_format(name, text)].read(text, options)
    if encoding != "utf-8":
        found.account["encoding"] = encoding
    return found


def _text_format(name: str, text: bytes) -> str:
    start = text[:20_000]
    for format, marks in FORMATS.items():
        if marks.opening and marks.opening.match(start):
            return format
    for format, marks in FORMATS.items():
        if name.rpartition(".")[2].lower() in marks.suffixes:
            return format
    for pattern, kind in _FOREIGN.items():
        if re.match(pattern, start):
            raise ValueError(f"it looks like {kind}, which cannot be read.")
    return "metis" if is_metis(text) else "edgelist"
