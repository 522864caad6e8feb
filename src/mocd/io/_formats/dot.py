"""Graphviz's DOT. pydot takes seconds for a thousand edges, and longer with nesting."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from mocd._graph import Edges
from mocd.io._formats._listing import Attributes, Listing
from mocd.io._limits import check_implied_edges, check_nesting
from mocd.io._options import Options
from mocd.io._values import at_line

OPENING = re.compile(
    rb"(?i)(?:\s|//.*\n|#.*\n|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/)*(strict\s+)?(di)?graph"
    rb'(\s+[\w\x80-\xff]+|\s*"[^"]*")?\s*\{'
)
_TOKEN = re.compile(
    r"(?m)(?P<skip>\s+|//.*|#.*)|(?P<mark>--|->|/\*|[{}\[\];,=:+<\"])"
    r"|(?P<word>-?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?(?![\w.])|[\w\x80-\U0010ffff]+)"
)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_IN_QUOTES, _IN_HTML = re.compile(r'(?s)\\.|"'), re.compile("[<>]")


class Token(NamedTuple):
    kind: str  # "name", "html", "end", or the keyword or mark itself
    text: str
    line: int


def _closing(text: str, start: int, mark: str) -> int:
    """Return the place after what closes a comment, a string or HTML; 0 if none."""
    if mark == "/*":
        end = text.find("*/", start)
        return 0 if end < 0 else end + 2
    depth = 1
    for found in (_IN_QUOTES if mark == '"' else _IN_HTML).finditer(text, start):
        depth += {'"': -1, ">": -1, "<": 1}.get(found[0], 0)
        if depth == 0:
            return found.end()
    return 0


def _tokens(text: str) -> Iterator[Token]:
    place, line = 0, 1
    while place < len(text):
        found = _TOKEN.match(text, place)
        if found is None:
            raise at_line(line, f"unexpected {text[place]!r}.")
        end, word = found.end(), found[0]
        if word in ("/*", '"', "<"):
            end = _closing(text, end, word)
            if not end:
                raise at_line(line, f"{word!r} is never closed.")
            inner = text[place + 1 : end - 1].replace('\\"', '"').replace("\\\n", "")
            if word != "/*":
                yield Token("name" if word == '"' else "html", inner, line)
        elif found.lastgroup != "skip":
            is_name = found.lastgroup == "word" and word.lower() not in _KEYWORDS
            yield Token("name" if is_name else word.lower(), word, line)
        place, line = end, line + text.count("\n", place, end)
    yield Token("end", "the end: is the file cut off", line)


class _Parser:
    def __init__(self, text: bytes, options: Options) -> None:
        self.listing, self.size = Listing(options), len(text)
        self.tokens = _tokens(text.decode())
        self.next = next(self.tokens)
        self.is_strict = self.takes("strict")
        self.listing.directed = self.next.kind == "digraph"
        self.edge_of: dict[tuple[str, str], int] = {}
        self.n_implied = 0

    def takes(self, *kinds: str) -> bool:
        is_there = self.next.kind in kinds
        if is_there:
            self.next = next(self.tokens)
        return is_there

    def expect(self, *kinds: str) -> str:
        token = self.next
        if not self.takes(*kinds):
            raise at_line(
                token.line, f"expected {kinds[0]!r}, found {token.text[:40]}."
            )
        return token.text

    def name(self) -> str:
        pieces = [self.expect("name", "html")]
        while self.takes("+"):
            pieces.append(self.expect("name"))
        return "".join(pieces)

    def attributes(self) -> Attributes:
        found = {}
        while self.takes("["):
            while not self.takes("]"):
                key = self.name().lower()
                if self.takes("="):
                    is_markup, found[key] = self.next.kind == "html", self.name()
                    if key == "label" and (is_markup or "\\N" in found[key]):
                        del found[key]
                self.takes(",", ";")
        return found

    def block(self, defaults: Attributes, depth: int) -> dict[str, None]:
        """Read the statements in braces; return the nodes that they name, in order."""
        check_nesting(depth, self.next.line)
        self.takes("name", "html")
        self.expect("{")
        nodes: dict[str, None] = {}
        while not self.takes("}"):
            if self.takes("edge"):
                found = self.attributes().items()
                defaults = defaults | {k: v for k, v in found if self.listing.keeps(k)}
            elif self.takes("graph", "node"):
                self.attributes()
            elif not self.takes(";", ","):
                for group in self.statement(defaults, depth):
                    nodes.update(group)
        return nodes

    def end(self, defaults: Attributes, depth: int) -> dict[str, None]:
        if self.takes("subgraph") or self.next.kind == "{":
            return self.block(defaults, depth + 1)
        nodes: dict[str, None] = {}
        while True:
            node = self.name()
            if self.takes("="):  # a setting of the graph
                self.name()
                return {}
            while self.takes(":"):  # a port
                self.name()
            self.listing.declare(node)
            nodes[node] = None
            if not self.takes(",") or self.next.kind not in ("name", "html"):
                return nodes

    def statement(self, defaults: Attributes, depth: int) -> list[dict[str, None]]:
        line, is_block = self.next.line, self.next.kind in ("subgraph", "{")
        groups = [self.end(defaults, depth)]
        while self.takes("--", "->"):
            groups.append(self.end(defaults, depth))
        attributes = self.attributes()
        for node in groups[0] if len(groups) == 1 and not is_block else ():
            self.listing.declare(node, attributes)
        kept = {k: v for k, v in attributes.items() if self.listing.keeps(k)}
        for sources, targets in pairwise(groups):
            self.n_implied += len(sources) * len(targets)
            check_implied_edges(self.n_implied, self.size, line)
            for source, target in product(sources, targets):
                self.add_edge(line, source, target, defaults, kept)
        return groups

    def add_edge(
        self, line: int, source: str, target: str, defaults: Attributes, own: Attributes
    ) -> None:
        if self.is_strict:  # a repeat then means the same edge
            is_turned = not self.listing.directed and target < source
            pair = (target, source) if is_turned else (source, target)
            if pair in self.edge_of:
                self.listing.set_values(self.edge_of[pair], own)
                return
            self.edge_of[pair] = len(self.edge_of)
        self.listing.add_edge(
            line, defaults | own | {"source": source, "target": target}
        )


def read_dot(text: bytes, options: Options) -> Edges:
    parser = _Parser(text, options)
    parser.expect("graph", "digraph")
    parser.block({}, 1)
    parser.takes(";")
    if parser.next.kind != "end":
        raise at_line(parser.next.line, "expected one graph, and found more.")
    return parser.listing.finish("DOT")
