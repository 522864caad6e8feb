"""Edge lists: SNAP, KONECT, Network Repository, Gephi, and plain CSV or TSV."""

from __future__ import annotations

import re
import warnings
from collections.abc import Hashable
from dataclasses import replace
from typing import Any
from unicodedata import normalize

import numpy as np

from mocd._graph import Edges, choose_columns, find_column, position_of
from mocd.io._dialect import Dialect, Row, filled, find_decimal, usual_width
from mocd.io._edge_scanner import scan_edges
from mocd.io._options import Options
from mocd.io._values import at_line, is_number

MAX_TITLE_ROWS = 10
UNIX_TIME = re.compile(r"[6-9]\d{8}|1\d{9}")  # seconds, from 1989 to 2033


def read_edge_list(dialect: Dialect, rows: list[Row], options: Options) -> Edges:
    n_title = _count_title_rows(rows, options)
    rows = rows[n_title:]
    preamble = (
        dialect.text[:100_000].decode(errors="ignore").split("\n")[: rows[0][0] - 1]
    )
    has_header = _has_header(rows) if options.header is None else options.header
    body = rows[1:] if has_header else rows
    if not body:
        next(dialect.scanner(rows[0][0] + 1), None)
        raise ValueError("it holds no edges.")
    names = rows[0][1] if has_header else _commented_header(preamble, dialect, body)
    columns = _column_names(names, body)
    if len(columns) < 2:
        raise at_line(body[0][0], "an edge needs two fields, and this line has one.")

    layer = None
    if options.layer is not None:
        layer = position_of("layer", options.layer, columns)
    source, target, weight = _choose(columns, body, options, layer)
    decimal = options.decimal or "."
    if weight is not None and options.decimal is None:
        cells = ((line, "".join(fields[weight : weight + 1])) for line, fields in body)
        decimal = find_decimal(cells, dialect.delimiter)
    scanner = dialect.scanner(body[0][0])
    nodes, ends, weights = scan_edges(
        scanner, (source, target, weight), len(columns), decimal, options.signed
    )
    nodes, ends = _tidied(nodes, ends)
    if options.header is None and not has_header:
        _warn_if_header(nodes, ends, body[0][0])

    used = [columns[i] for i in (source, target, weight, layer) if i is not None]
    account: dict[str, Any] = {"format": "edge list", "columns": used}
    if ignored := [column for column in columns if column not in used]:
        account["ignored columns"] = ignored
    if n_title:
        account["title rows"] = n_title
    edges = Edges(
        nodes, ends[:, 0], ends[:, 1], weights, account=account, has_distinct_names=True
    )
    if layer is not None:
        scanner = dialect.scanner(body[0][0])
        names, pairs, _ = scan_edges(scanner, (layer, layer, None), len(columns), ".")
        edges.layers, account["layers"] = pairs[:, 0], names
    if "type" in (folded := [str(column).lower() for column in columns]):
        kinds = {"".join(row[folded.index("type") :][:1]).lower() for _, row in body}
        if kinds in ({"directed"}, {"undirected"}):
            edges.directed = kinds == {"directed"}
    return _as_declared(edges, "\n".join(preamble))


def names_ends(fields: list[str]) -> bool:
    return None not in (find_column("source", fields), find_column("target", fields))


def _count_title_rows(rows: list[Row], options: Options) -> int:
    width = usual_width(rows)
    for index, (_, fields) in enumerate(rows[:MAX_TITLE_ROWS]):
        # Names as short as u and v may be nodes, unless they come first.
        is_header = names_ends(fields) and (index == 0 or len("".join(fields)) > 5)
        if (
            is_header
            and options.header is not False
            and not _recurs(fields, rows[index + 1 :])
        ):
            return index
    is_numeric = all(map(is_number, rows[-1][1][:2]))
    for index, (_, fields) in enumerate(rows[:MAX_TITLE_ROWS]):
        is_title = sum(map(bool, fields)) == 1 or (is_numeric and len(fields) != width)
        if not is_title or is_number(fields[0]) or _recurs(fields, rows[index + 1 :]):
            return index
    return 0


def _recurs(fields: list[str], rows: list[Row]) -> bool:
    names = set(fields[:2]) - {""}
    return any(names.intersection(other[:2]) for _, other in rows)


def _has_header(rows: list[Row]) -> bool:
    first, rest = rows[0][1], rows[1:]
    if any(map(is_number, first)):
        return False
    if names_ends(first):
        return len("".join(first)) > 5 or not _recurs(first, rest)
    if _recurs(first, rest) or not rest:
        return False
    return find_column("weight", first[2:]) is not None or any(
        name and _is_numeric(rest, column) for column, name in enumerate(first)
    )


def _is_numeric(rows: list[Row], column: int, share: float = 1.0) -> bool:
    cells = [fields[column] for _, fields in rows if any(fields[column : column + 1])]
    return bool(cells) and sum(map(is_number, cells)) >= share * len(cells)


def _commented_header(
    preamble: list[str], dialect: Dialect, body: list[Row]
) -> list[str] | None:
    """Return the names in a last comment such as ``# FromNodeId ToNodeId``."""
    last = "".join(preamble[-1:]).lstrip("#% ").encode()
    for _, names in replace(dialect, text=last).sample():
        if len(names) == usual_width(body) and names_ends(names):
            return names
    return None


def _column_names(names: list[str] | None, body: list[Row]) -> list[Hashable]:
    """Columns without a header go by their position."""
    if names is not None:
        return list(names[: filled(names)])
    width = usual_width(body)
    return list(range(min(width, max(filled(fields) for _, fields in body))))


def _choose(
    columns: list[Hashable], body: list[Row], options: Options, layer: int | None
) -> tuple[int, int, int | None]:
    source, target = options.source, options.target
    if columns[0] == "" and len(columns) > 2 and source is target is None:
        # pandas and R write the numbers of the rows under an empty name.
        shifted = [(line, fields[1:]) for line, fields in body]
        if options.weight in ("auto", None):
            first, second, weight = _choose(
                columns[1:], shifted, options, layer and layer - 1
            )
            return first + 1, second + 1, None if weight is None else weight + 1
    first, second, weight = choose_columns(
        columns, source, target, options.weight, layer
    )
    is_guess = options.weight == "auto" and columns[0] == 0
    if is_guess and weight is not None:
        cells = (fields[weight] for _, fields in body if len(fields) > weight)
        if not _is_numeric(body, weight, 0.5) or all(map(UNIX_TIME.fullmatch, cells)):
            weight = None
    return first, second, weight


def _tidied(nodes: list[str], ends: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Join the names that differ only in quoting, or in no-break spaces around them."""
    joined = "".join(nodes)
    if joined.isascii() and '"' not in joined:
        return nodes, ends
    number: dict[str, int] = {}
    numbers = [number.setdefault(name.strip("\xa0"), len(number)) for name in nodes]
    seen: dict[str, str] = {}
    for name in number:
        twin = seen.setdefault(normalize("NFC", name).replace("\xa0", " "), name)
        if twin != name:
            message = f"{twin!a} and {name!a} look alike, but were read as two nodes."
            warnings.warn(message, stacklevel=5)
            break
    return list(number), np.array(numbers, dtype=np.int32)[ends]


def _warn_if_header(nodes: list[str], ends: np.ndarray, line: int) -> None:
    is_text = len(nodes) > 4 and not any(map(is_number, nodes[:2]))
    if is_text and len(ends) >= len(nodes) - 2 and ends[1:].min() > 1:
        warnings.warn(
            f"Line {line} was read as an edge, but {nodes[0]!r} and {nodes[1]!r} "
            "appear nowhere else. If it is a header, set header to True.",
            stacklevel=5,
        )


def _as_declared(edges: Edges, preamble: str) -> Edges:
    """Apply what the comments of SNAP and KONECT say."""
    count = re.search(
        r"(?:^% *(?:a?sym|bip).*\n% *|Nodes: \d+ Edges: )(\d{1,18})", preamble
    )
    if count and len(edges.sources) < int(count[1]):
        raise at_line(
            preamble.count("\n", 0, count.end()) + 1,
            f"{int(count[1]):,} edges are declared, but the file is cut off after "
            f"{len(edges.sources):,}.",
        )
    if re.match(r"#\s*Directed|%\s*asym", preamble):
        edges.directed = True
    elif re.match(r"#\s*Undirected|%\s*sym", preamble):
        edges.directed = False
    if re.match(r"%\s*bip\b", preamble):
        left, edges.sources = np.unique(edges.sources, return_inverse=True)
        right, targets = np.unique(edges.targets, return_inverse=True)
        edges.targets = targets + len(left)
        sides = ("left", left), ("right", right)
        edges.nodes = [f"{side}:{edges.nodes[i]}" for side, used in sides for i in used]
        edges.account["sides"] = [len(left), len(right)]
        edges.n_rows = len(left)
    return edges
