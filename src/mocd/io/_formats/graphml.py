"""GraphML. Nested graphs are flattened."""

from __future__ import annotations

import re

from mocd._graph import Edges
from mocd.io._formats._listing import Listing
from mocd.io._formats._xml import Element, walk
from mocd.io._options import Options
from mocd.io._values import at_line

OPENING = re.compile(rb"(?s)\s*(<.*?)?<(\w+:)?graphml\b")
_FOR_EDGES = "edge", "all", None


def read_graphml(text: bytes, options: Options) -> Edges:
    listing = Listing(options)
    key_names: dict[str, str] = {}
    graph_lines = []

    def visit(element: Element, parent: Element) -> None:
        tag, attributes = element.tag, element.attributes
        if tag == "key":
            key = attributes.get("id", "")
            key_names[key] = attributes.get("attr.name", key).lower()
            if "default" in attributes and attributes.get("for") in _FOR_EDGES:
                listing.defaults[key_names[key]] = attributes["default"]
        elif tag == "default":
            parent.attributes["default"] = element.text
        elif tag == "data" and parent.tag in ("node", "edge"):
            key = attributes.get("key", "")
            parent.attributes.setdefault(key_names.get(key, key.lower()), element.text)
        elif tag in ("NodeLabel", "Label.Text") and element.text:
            # yEd keeps a node's name among its drawing instructions.
            owner = element.ancestor("node", "edge") or parent
            owner.attributes.setdefault("drawn label", element.text)
        elif tag == "node":
            if "drawn label" in attributes and not attributes.get("name"):
                attributes["name"] = attributes["drawn label"]
            listing.add_node(element.line, attributes)
        elif tag == "edge":
            directed = {"true": True, "false": False}.get(
                attributes.get("directed", "")
            )
            listing.add_edge(element.line, attributes, directed)
        elif tag == "hyperedge":
            raise at_line(element.line, "hyperedges are not supported.")
        elif tag == "graph" and parent.tag == "graphml":
            listing.directed = attributes.get("edgedefault") == "directed"
            graph_lines.append(element.line)

    walk(text, visit)
    if len(graph_lines) != 1:
        raise ValueError(f"expected one graph, found {len(graph_lines)}.")
    return listing.finish("GraphML")
