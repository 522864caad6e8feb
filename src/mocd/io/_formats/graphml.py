"""GraphML. Nested graphs are flattened."""

from __future__ import annotations

import re

from mocd._graph import Edges
from mocd.io._formats._listing import Listing
from mocd.io._formats._xml import Element, walk
from mocd.io._options import Options
from mocd.io._values import at_line

OPENING = re.compile(rb"(?s)\s*(<.*?)?<(\w+:)?graphml\b")
_DIRECTED = {"true": True, "false": False}


class _Reader:
    """Each tag that matters has a method, which is called as the element closes."""

    def __init__(self, options: Options) -> None:
        self.listing = Listing(options)
        self.keys: dict[str, str] = {}
        self.n_graphs = 0
        self.methods = {
            "key": self.key,
            "default": self.default,
            "data": self.data,
            "NodeLabel": self.drawn_label,
            "Label.Text": self.drawn_label,
            "node": self.node,
            "edge": self.edge,
            "graph": self.graph,
        }

    def visit(self, element: Element, parent: Element) -> None:
        if element.tag == "hyperedge":
            raise at_line(element.line, "hyperedges are not supported.")
        if method := self.methods.get(element.tag):
            method(element, parent)

    def key(self, element: Element, parent: Element) -> None:
        attributes = element.attributes
        key, owner = attributes.get("id", ""), attributes.get("for", "all")
        name = self.keys[key] = self.listing.key_of(attributes.get("attr.name", key))
        if attributes.get("attr.type", "string") == "string":
            owners = ["node", "edge"] if owner == "all" else [owner]
            self.listing.texts |= {(each, name) for each in owners}
        if "default" in attributes and owner in ("edge", "all"):
            self.listing.defaults[name] = attributes["default"]
        if "default" in attributes and owner in ("node", "all"):
            self.listing.node_defaults[name] = attributes["default"]

    def default(self, element: Element, parent: Element) -> None:
        parent.attributes["default"] = element.text

    def data(self, element: Element, parent: Element) -> None:
        if parent.tag in ("node", "edge"):
            key = element.attributes.get("key", "")
            parent.data.setdefault(self.keys.get(key, key.lower()), element.text)

    def drawn_label(self, element: Element, parent: Element) -> None:
        """yEd keeps a node's name among its drawing instructions."""
        if element.text:
            owner = element.ancestor("node", "edge") or parent
            owner.data.setdefault("drawn label", element.text)

    def node(self, element: Element, parent: Element) -> None:
        attributes = self.listing.beside(element.attributes, element.data)
        drawn = attributes.pop("drawn label", None)
        if drawn and not attributes.get("name"):
            attributes["name"] = drawn
        self.listing.add_node(element.line, attributes)

    def edge(self, element: Element, parent: Element) -> None:
        attributes = self.listing.beside(element.attributes, element.data)
        directed = _DIRECTED.get(attributes.get("directed", ""))
        self.listing.add_edge(element.line, attributes, directed)

    def graph(self, element: Element, parent: Element) -> None:
        if parent.tag == "graphml":
            self.listing.directed = element.attributes.get("edgedefault") == "directed"
            self.n_graphs += 1


def read_graphml(text: bytes, options: Options) -> Edges:
    reader = _Reader(options)
    walk(text, reader.visit)
    if reader.n_graphs != 1:
        raise ValueError(f"expected one graph, found {reader.n_graphs}.")
    return reader.listing.finish("GraphML")
