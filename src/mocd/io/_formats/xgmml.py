"""XGMML, as Cytoscape writes it. Nested graphs are flattened."""

from __future__ import annotations

import re

from mocd._graph import Edges
from mocd.io._formats._listing import Listing
from mocd.io._formats._xml import Element, walk
from mocd.io._options import Options

OPENING = re.compile(rb"\s*(<[?!][^>]*>\s*)*<graph[\s>]")
_DIRECTED: dict[str | None, bool] = {
    "1": True,
    "true": True,
    "0": False,
    "false": False,
}


def read_xgmml(text: bytes, options: Options) -> Edges:
    listing = Listing(options)

    def visit(element: Element, parent: Element) -> None:
        tag, attributes = element.tag, element.attributes
        if tag == "att" and parent.tag in ("node", "edge") and "value" in attributes:
            name = listing.key_of(attributes.get("name", ""))
            parent.attributes.setdefault(name, attributes["value"])
        elif "xlink:href" in attributes:
            return  # it stands for one that is listed elsewhere
        elif tag == "node":
            listing.add_node(element.line, attributes)
        elif tag == "edge":
            directed = _DIRECTED.get(attributes.get("cy:directed"))
            listing.add_edge(element.line, attributes, directed)
        elif tag == "graph" and parent.parent is None:
            listing.directed = _DIRECTED.get(attributes.get("directed"), False)

    walk(text, visit)
    return listing.finish("XGMML")
