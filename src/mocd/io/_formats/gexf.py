"""GEXF 1.0 to 1.3. All that ever exists is read, and the weights of periods add up."""

from __future__ import annotations

import re

from mocd._graph import Edges
from mocd._graph.tables import is_number
from mocd.io._formats._listing import Listing
from mocd.io._formats._xml import Element, walk
from mocd.io._options import Options
from mocd.io._values import read_weight

OPENING = re.compile(rb"(?s)\s*(<.*?)?<(\w+:)?gexf\b")
_DIRECTED: dict[str | None, bool] = {"directed": True, "undirected": False}
_TIMES = {"start", "end", "startopen", "endopen", "timestamp"}


class _Reader:
    def __init__(self, options: Options) -> None:
        self.listing = Listing(options)
        self.titles: dict[tuple[str, str], str] = {}  # by kind of owner, and id
        self.periods: dict[str, list[str]] = {}  # the open edge's values over time

    def visit(self, element: Element, parent: Element) -> None:
        tag, attributes, owner = element.tag, element.attributes, parent.parent
        if tag == "default":
            parent.attributes["default"] = element.text
        elif tag == "attribute":
            kind = parent.attributes.get("class", "node")
            title = self.listing.key_of(attributes.get("title", ""))
            self.titles[kind, attributes.get("id", "")] = title
            listing = self.listing
            defaults = listing.defaults if kind == "edge" else listing.node_defaults
            if attributes.get("type") == "string":
                listing.texts.add((kind, title))
            if "default" in attributes:
                defaults[title] = attributes["default"]
        elif tag == "attvalue" and owner is not None and owner.tag in ("node", "edge"):
            key = attributes.get("for", attributes.get("id", ""))
            title = self.titles.get((owner.tag, key), key.lower())
            value = attributes.get("value", "")
            owner.data.setdefault(title, value)
            is_timed = owner.tag == "edge" and not _TIMES.isdisjoint(attributes)
            if is_timed and self.listing.keeps(title):
                self.periods.setdefault(title, []).append(value)
        elif tag == "node":
            attributes = self.listing.beside(attributes, element.data)
            self.listing.add_node(element.line, attributes)
        elif tag == "edge":
            self.add_edge(element)

    def add_edge(self, edge: Element) -> None:
        graph = edge.ancestor("graph") or edge
        attributes = self.listing.beside(edge.attributes, edge.data)
        kind = attributes.get("type")
        if kind not in (*_DIRECTED, "mutual"):
            kind = graph.attributes.get("defaultedgetype")
        if "type" in edge.data:  # of the relation, beside that of its direction
            attributes["type"] = edge.data["type"]
        for title, values in self.periods.items():
            if all(map(is_number, values)):
                signed = self.listing.options.signed
                parts = (read_weight(text, edge.line, signed=signed) for text in values)
                attributes[title] = repr(sum(parts))
        self.periods = {}
        self.listing.add_edge(
            edge.line, attributes, kind == "mutual" or _DIRECTED.get(kind)
        )
        if kind == "mutual" and attributes["source"] != attributes["target"]:
            back = {"source": attributes["target"], "target": attributes["source"]}
            self.listing.add_edge(edge.line, attributes | back, True)


def read_gexf(text: bytes, options: Options) -> Edges:
    reader = _Reader(options)
    walk(text, reader.visit)
    return reader.listing.finish("GEXF")
