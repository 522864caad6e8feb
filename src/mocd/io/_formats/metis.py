"""METIS: a header, then a line for each node that lists its neighbours."""

from __future__ import annotations

import re
from array import array

import numpy as np
from scipy import sparse

from mocd._graph import Matrix
from mocd.io._limits import check_declared_nodes
from mocd.io._options import Options
from mocd.io._values import at_line, read_count, read_node, read_weight


def is_metis(text: bytes) -> bool:
    """Nothing marks the format, but hardly another file would pass its checks."""
    header = re.match(
        rb"(?:[ \t]*(?:%.*)?\n)*[ \t]*(\d{1,10})[ \t]+\d+[ \t\d]*\n", text[:100_000]
    )
    if not header or int(header[1]) > len(text):
        return False
    n_lines = text.count(b"\n", header.end())
    if b"%" in text:  # looking is far quicker than counting
        n_lines -= text.count(b"%", header.end())
    end = text[-100_000:]
    n_blank = end.count(b"\n", len(end.rstrip()))
    if not n_lines - n_blank - 10 <= int(header[1]) <= n_lines + 10:
        return False
    try:
        read_metis(text, Options())
    except ValueError:
        return False
    return True


def read_metis(text: bytes, options: Options) -> Matrix:
    try:
        return _read(text, is_multigraph=False)
    except ValueError as error:
        # In the DIMACS collection the flags 100 mean repeated edges, not node sizes.
        if not re.match(
            rb"(?:[ \t]*(?:%.*)?\n)*[ \t]*\d+[ \t]+\d+[ \t]+100\s", text[:100_000]
        ):
            raise
        try:
            return _read(text, is_multigraph=True)
        except ValueError:
            raise error from None


def _read(text: bytes, *, is_multigraph: bool) -> Matrix:
    numbered = enumerate(text.decode().split("\n"), start=1)
    rows = ((line, row.split()) for line, row in numbered if row.lstrip()[:1] != "%")
    first, header = next(((line, row) for line, row in rows if row), (1, []))
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{0,3}", "".join(header[2:3])):
        raise at_line(first, "expected a METIS header: nodes, edges, and format flags.")
    n_nodes, n_edges, *rest = (read_count(field, first, "a count") for field in header)
    check_declared_nodes(n_nodes, len(text))
    flags, n_node_weights = rest + [0, 1][len(rest) :]
    has_sizes, has_node_weights = flags // 100 and not is_multigraph, flags // 10 % 10
    skip = has_sizes + has_node_weights * max(n_node_weights, 1)
    step = 1 + flags % 10

    lines: list[int] = []
    offsets, neighbors, weights = [0], array("i"), array("d")
    for line, fields in rows:
        if len(lines) == n_nodes:
            if fields:
                raise at_line(
                    line, f"there are more than the declared {n_nodes} nodes."
                )
            continue
        if len(fields[skip:]) % step:
            raise at_line(line, "a neighbour lacks its weight.")
        neighbors.extend(read_node(name, line, n_nodes) for name in fields[skip::step])
        if step == 2:
            weights.extend(read_weight(value, line) for value in fields[skip + 1 :: 2])
        lines.append(line)
        offsets.append(len(neighbors))
    # Editors drop the blank lines of isolated nodes at the end.
    ends = np.pad(offsets, (0, n_nodes + 1 - len(offsets)), mode="edge")
    values = np.array(weights) if step == 2 else np.ones(len(neighbors))
    matrix = sparse.csr_array((values, np.array(neighbors), ends), (n_nodes, n_nodes))

    n_loops = int(np.count_nonzero(matrix.diagonal()))
    is_whole = 2 * n_edges - n_loops <= len(neighbors) <= 2 * n_edges + n_loops
    if not (is_whole or (is_multigraph and n_edges == len(neighbors))):
        raise at_line(
            first,
            f"{n_edges:,} edges are declared, but {len(neighbors):,} ends are listed: "
            "the file is cut off, or is not METIS.",
        )
    matrix.sum_duplicates()
    for one, other in zip(*(matrix > matrix.T).nonzero(), strict=True):
        raise at_line(lines[one], f"node {other + 1} does not list this edge alike.")
    return Matrix(range(1, n_nodes + 1), matrix, {"format": "METIS"})
