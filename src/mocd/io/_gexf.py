"""GEXF 1.0 to 1.3. Time is ignored: every node and edge that ever exists is read."""

from __future__ import annotations

import re

from mocd._graph import Edges
from mocd.io._listing import Listing
from mocd.io._options import Options
from mocd.io._xml import Element, walk

OPENING = re.compile(rb"(?s)\s*(<.*?)?<(\w+:)?gexf\b")
_DIRECTED: dict[str | None, bool] = {
    "directed": True,
    "undirected": False,
    "mutual": False,
}


def read_gexf(text: bytes, options: Options) -> Edges:
    listing = Listing()
    edge_titles: dict[str, str] = {}

    def visit(element: Element, parent: Element) -> None:
        tag, attributes, owner = element.tag, element.attributes, parent.parent
        if tag == "attribute" and parent.attributes.get("class") == "edge":
            edge_titles[attributes.get("id", "")] = attributes.get("title", "").lower()
        elif tag == "attvalue" and owner is not None and owner.tag == "edge":
            key = attributes.get("for", attributes.get("id", ""))
            title = edge_titles.get(key, key.lower())
            owner.attributes.setdefault(title, attributes.get("value", ""))
        elif tag == "node":
            listing.add_node(element.line, attributes)
        elif tag == "edge":
            listing.add_edge(
                element.line, attributes, _DIRECTED.get(attributes.get("type"))
            )
        elif tag == "graph":
            listing.directed |= attributes.get("defaultedgetype") == "directed"

    walk(text, visit)
    return listing.finish("GEXF", options)
