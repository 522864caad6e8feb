"""Pajek: vertices, then sections of arcs, edges, lists or matrices."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from mocd._graph import Edges
from mocd.io._dialect import Row
from mocd.io._limits import check_declared_nodes
from mocd.io._listing import best_names
from mocd.io._options import Options
from mocd.io._scanner import Scanner
from mocd.io._values import at_line, is_number, read_count, read_node, read_weight

Link = tuple[int, int, float]
# A project file goes on with these, each of which has a *Vertices line of its own.
_NOT_THE_NETWORK = "*partition", "*vector", "*permutation", "*cluster", "*hierarchy"
OPENING = re.compile(rb"(?i)(?:[ \t]*(?:[%#].*)?\n)*[ \t]*\*(vertices|network)\b")


def _sections(text: bytes) -> list[tuple[Row, list[Row]]]:
    sections: list[tuple[Row, list[Row]]] = []
    for line, fields in Scanner(text, " ", "%#"):
        if fields[0].startswith("*"):
            fields[0] = fields[0].lower()
            if fields[0] in _NOT_THE_NETWORK:
                break
            if fields[0] != "*network":
                sections.append(((line, fields), []))
        elif sections:
            sections[-1][1].append((line, fields))
        else:
            raise at_line(line, f"expected *Vertices, found {fields[0][:40]!r}.")
    return sections


def read_pajek(text: bytes, options: Options) -> Edges:
    ((line, header), vertices), *sections = _sections(text) or [((1, [""]), [])]
    if header[0] != "*vertices" or len(header) < 2:
        raise at_line(line, "expected *Vertices and their number.")
    n_nodes, *modes = (read_count(field, line, "a count") for field in header[1:3])
    check_declared_nodes(n_nodes, len(text))
    if not sections:
        last = vertices[-1][0] if vertices else line
        raise at_line(last, "the file is cut off before any *Edges or *Arcs.")
    labels = {read_node(row[0], at, n_nodes): "".join(row[1:2]) for at, row in vertices}

    links: list[Link] = []
    directed: list[bool] = []
    for (line, (kind, *_)), rows in sections:
        if kind in ("*arcs", "*edges"):
            links += _pairs(rows, n_nodes, options)
        elif kind in ("*arcslist", "*edgeslist"):
            links += _lists(rows, n_nodes)
        elif kind == "*matrix":
            links += _matrix(
                rows,
                n_nodes,
                min([*modes[:1], n_nodes]) if modes else 0,
                line,
                options.signed,
            )
        else:
            raise at_line(line, f"expected edges of one network, found {kind[:40]!r}.")
        directed += [not kind.startswith("*edges")] * (len(links) - len(directed))
    sources, targets, weights = np.array(links).reshape(-1, 3).T
    nodes = best_names(range(1, n_nodes + 1), {k: v for k, v in labels.items() if v})
    ends = sources.astype(np.int32), targets.astype(np.int32)
    edges = Edges(nodes, *ends, weights, np.array(directed, bool), {"format": "Pajek"})
    edges.declares_nodes, edges.n_rows = True, modes[0] if modes else None
    if not any(kind.startswith("*arcs") and rows for (_, (kind, *_)), rows in sections):
        edges.directed = None if "*matrix" in (s[0][1][0] for s in sections) else False
    return edges


def _pairs(rows: list[Row], n_nodes: int, options: Options) -> Iterator[Link]:
    for line, fields in rows:
        if len(fields) < 2:
            raise at_line(line, "an edge needs two fields, and this line has one.")
        # Drawing options come as pairs of a word and a value, and may follow at once.
        has_weight = options.weight is not None and len(fields) > 2
        has_weight = has_weight and (len(fields) == 3 or is_number(fields[2]))
        source, target = (read_node(name, line, n_nodes) for name in fields[:2])
        weight = fields[2] if has_weight else "1"
        yield source, target, read_weight(weight, line, signed=options.signed)


def _lists(rows: list[Row], n_nodes: int) -> Iterator[Link]:
    for line, fields in rows:
        source, *targets = (read_node(name, line, n_nodes) for name in fields)
        yield from ((source, target, 1.0) for target in targets)


def _matrix(
    rows: list[Row], n_nodes: int, n_first: int, line: int, signed: bool
) -> Iterator[Link]:
    """In a two-mode network the rows are the first nodes, and the columns the rest."""
    height, width = n_first or n_nodes, n_nodes - n_first
    values = [
        read_weight(field, at, signed=signed) for at, fields in rows for field in fields
    ]
    if len(values) != height * width:
        cause = f"the matrix has {len(values):,} values, not {height} by {width}."
        raise at_line(line, cause)
    for place, weight in enumerate(values):
        if weight:
            yield place // width, n_first + place % width, weight
