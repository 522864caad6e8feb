"""GML. networkx refuses the repeated edges and labels of published files."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mocd._graph import Edges
from mocd.io._formats._listing import Listing
from mocd.io._limits import check_nesting
from mocd.io._options import Options
from mocd.io._values import at_line, unescaped

_TOKEN = re.compile(r'\n|#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
OPENING = re.compile(rb"(?i)(?:[ \t]*(?:(?:#|creator|version).*)?\n)*\s*graph\s*\[")


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == '"' and token.count('"') == 1:
            raise at_line(line, "a quote is never closed.")
        if token[0] not in "\n#":
            yield line, token
        line += token.count("\n")


def read_gml(text: bytes, options: Options) -> Edges:
    listing, n_graphs, line = Listing(options), 0, 1
    # For each open list: its key, its line, and its plain values.
    stack: list[tuple[str, int, dict[str, str]]] = [("", 1, {})]
    tokens = _tokens(text.decode())
    for line, key in tokens:
        if key == "]" and len(stack) > 1:
            path = [name for name, _, _ in stack[1:3]] if len(stack) <= 3 else []
            _, start, values = stack.pop()
            if path == ["graph", "node"]:
                listing.add_node(start, values)
            elif path == ["graph", "edge"]:
                listing.add_edge(start, values)
            elif path == ["graph"]:
                listing.directed = values.get("directed") == "1"
                n_graphs += 1
            continue
        _, value = next(tokens, (line, "]"))
        if not key[0].isalpha() and key[0] != "_" or value == "]":
            raise at_line(line, f"expected a key and its value, found {key[:40]!r}.")
        if value == "[":
            stack.append((key.lower(), line, {}))
            check_nesting(len(stack), line)
        else:
            stack[-1][2][listing.key_of(key)] = unescaped(value.strip('"'))
    if len(stack) > 1:
        raise at_line(line, f"the file is cut off inside {stack[-1][0]!r}.")
    if n_graphs != 1:
        raise ValueError(f"expected one graph, found {n_graphs}.")
    return listing.finish("GML")
