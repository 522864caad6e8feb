"""Edge lists: SNAP, KONECT, Network Repository, Gephi, and plain CSV or TSV."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from mocd._graph import Edges
from mocd._graph.tables import (
    Choice,
    Column,
    choose_columns,
    find_column,
    is_number,
    position_of,
    signs_of,
    time_column,
    with_empty_as_one,
    with_guessed_weight,
)
from mocd._utils import spelled, warn
from mocd.io._options import Options
from mocd.io._text.collections import KONECT, as_declared
from mocd.io._text.comments import count_comments
from mocd.io._text.dialect import SAMPLED_ROWS, Dialect, Row, filled, find_decimal
from mocd.io._text.edge_rows import Scan, edge_rows_only, refuse_node_table
from mocd.io._text.edge_scanner import scan_edges
from mocd.io._text.header import TableHead, columns_of, read_head
from mocd.io._text.look_alikes import tidied
from mocd.io._text.time_cells import scan_times
from mocd.io._values import at_line

_GEPHI_TYPES = {"directed", "undirected", "mutual"}


def read_edge_list(dialect: Dialect, rows: list[Row], options: Options) -> Edges:
    head = read_head(dialect, rows, options.header)
    if options.header is None and _has_time_heading(head, options):
        head = read_head(dialect, rows, True)
    is_konect = KONECT.match(head.preamble) is not None and not head.has_header
    if is_konect:  # a row may leave out its weight and its time
        head.names = list(range(max(4, *(filled(fields) for _, fields in head.body))))
    line = head.body[0][0]
    if len(head.names) < 2:
        raise at_line(line, "an edge needs two fields, and this line has one.")
    layer = (
        []
        if options.layer is None
        else [position_of("layer", options.layer, head.names)]
    )
    columns = _sampled_columns(dialect, head)
    ends = options.source, options.target
    if is_konect and ends == (None, None):
        ends = 0, 1
    time = time_column(columns, options.time, [*ends, options.weight])
    choice = choose_columns(
        columns, *ends, options.weight, signed=options.signed, taken=layer, time=time
    )

    def scan(column: Column) -> tuple[list[str], np.ndarray]:
        """Return a column's distinct cells, and which of them each row has."""
        places = column.place, column.place, None
        cells, pairs, _ = scan_edges(dialect.scanner(line), places, len(columns), ".")
        return cells, pairs[:, 0]

    edges, choice = with_guessed_weight(
        choice, lambda each: (_scanned(dialect, head, each, options, is_konect), each)
    )
    if head.is_guessed and not set(head.names[:2]).isdisjoint(edges.nodes):
        return read_edge_list(dialect, rows, replace(options, header=False))
    if options.header is None and not head.has_header:
        _warn_if_header(edges, line)
    if ends == (None, None) and not options.bipartite and options.layout is None:
        refuse_node_table(edges, choice)
    used, facts = choice.used, choice.account()
    if choice.sign:
        cells, numbers = scan(choice.sign)
        sizes = 1 if edges.weights is None else abs(edges.weights)
        edges.weights = sizes * signs_of(cells, choice.sign.name)[numbers]
    for place in layer:
        edges.account["layers"], edges.layers = scan(columns[place])
        used.append(columns[place])
    if time:
        edges.time_column, edges.times = scan_times(dialect, head, time, scan, options)
        used.append(time)
    edges.directed = _direction(columns, scan)
    unused = [column for column in columns if column not in used]
    edges, flag = edge_rows_only(edges, choice, unused, scan, options)
    used += [] if flag is None else [flag]
    edges.account = (
        {"format": "edge list"}
        | facts
        | _account(dialect, head, columns, used)
        | edges.account
    )
    return as_declared(edges, head.preamble)


def _has_time_heading(head: TableHead, options: Options) -> bool:
    """Whether what was taken for the first edge holds the name of the times."""
    is_name = isinstance(options.time, str) and options.time != "auto"
    return is_name and not head.has_header and options.time in head.body[0][1]


def _sampled_columns(dialect: Dialect, head: TableHead) -> list[Column]:
    columns = columns_of(head.names, head.body)
    n_candidates = len(columns) - (find_column("weight", head.names) is not None)
    is_cut = len(head.body) > SAMPLED_ROWS // 2 and n_candidates > 2
    if is_cut and (
        head.has_header or columns[0].counts_up or not columns[0].is_numeric
    ):
        # In a large graph, the ends of a few rows may share no name.
        return columns_of(
            head.names, dialect.sample(40 * SAMPLED_ROWS, head.body[0][0])
        )
    return columns


def _scanned(
    dialect: Dialect, head: TableHead, choice: Choice, options: Options, is_ragged: bool
) -> Edges:
    decimal, weight = options.decimal or ".", choice.weight
    if weight is not None and options.decimal is None:
        cells = zip((line for line, _ in head.body), weight.cells, strict=False)
        decimal = find_decimal(cells, dialect.delimiter)
    nodes, ends, weights = scan_edges(
        dialect.scanner(head.body[0][0]),
        (
            choice.source.place,
            choice.target.place,
            None if weight is None else weight.place,
        ),
        len(head.names),
        decimal,
        options.signed or (is_ragged and "dynamic" in head.preamble),
        is_ragged,
    )
    nodes, ends = tidied(nodes, ends)
    edges = Edges(nodes, ends[:, 0], ends[:, 1], weights, has_distinct_names=True)
    if weights is not None:
        with_empty_as_one(weights, edges.account)
    return edges


def _account(
    dialect: Dialect, head: TableHead, columns: list[Column], used: list[Column]
) -> dict[str, Any]:
    shown = [c for c in columns if c not in used and (c.is_named or any(c.cells))]
    facts = {
        "ignored columns": [column.name for column in shown],
        "title rows": head.n_titles,
        "comments among the rows": count_comments(dialect, head.body[0][0]),
    }
    account = {"columns": [column.name for column in used]}
    return account | {key: value for key, value in facts.items() if value}


def _direction(columns: list[Column], scan: Scan) -> np.ndarray | None:
    """Gephi says it in a column, for each edge."""
    for column in columns:
        kinds = {value.lower() for value in column.values}
        if (
            str(column.name).lower() == "type"
            and kinds
            and kinds <= _GEPHI_TYPES
            and not column.has_gaps
        ):
            cells, numbers = scan(column)
            return np.array([cell.lower() == "directed" for cell in cells])[numbers]
    return None


def _warn_if_header(edges: Edges, line: int) -> None:
    first = [str(node) for node in edges.nodes[:2]]
    if len(edges.nodes) < 5 or len(edges.sources) < len(edges.nodes) - 2:
        return
    is_text = not any(map(is_number, first))
    if is_text and min(edges.sources[1:].min(), edges.targets[1:].min()) > 1:
        warn(
            f"Line {line} was read as an edge, but {first[0]!r} and {first[1]!r} "
            f"appear nowhere else. If it is a header, set {spelled('header', True)}."
        )
