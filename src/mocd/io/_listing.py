"""Nodes and edges as GML, GraphML, GEXF and Pajek declare them, one at a time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from mocd._graph import Edges, find_column
from mocd.io._options import Options
from mocd.io._values import at_line, read_weight


def best_names(
    ids: Sequence[Hashable], labels: Mapping[int, str]
) -> Sequence[Hashable]:
    """Prefer labels, with the id added where they repeat, unless most are no names."""
    if 2 * len(set(labels.values())) <= len(ids):
        return ids
    names = [labels.get(place, str(node)) for place, node in enumerate(ids)]
    counts = Counter(names)
    names = [
        name if counts[name] == 1 else f"{name} ({node})"
        for name, node in zip(names, ids, strict=True)
    ]
    return names if len(set(names)) == len(ids) else ids


class Listing:
    def __init__(self) -> None:
        self.directed = False  # of the edges that do not say
        self.directions: list[bool | None] = []
        self.places: dict[str, int] = {}
        self.labels: dict[int, str] = {}
        self.edges: list[tuple[int, dict[str, str]]] = []

    def add_node(self, line: int, attributes: dict[str, str]) -> None:
        node = attributes.get("id")
        if node is None or node in self.places:
            raise at_line(line, f"a node needs an id of its own; found {node!r}.")
        if label := attributes.get("label") or attributes.get("name"):
            self.labels[len(self.places)] = label
        self.places[node] = len(self.places)

    def add_edge(
        self, line: int, attributes: dict[str, str], directed: bool | None = None
    ) -> None:
        if "source" not in attributes or "target" not in attributes:
            raise at_line(line, "an edge needs a source and a target.")
        self.edges.append((line, attributes))
        self.directions.append(directed)

    def finish(self, format_name: str, options: Options) -> Edges:
        ends = np.empty((2, len(self.edges)), dtype=np.int32)
        for index, (line, edge) in enumerate(self.edges):
            for side, end in enumerate((edge["source"], edge["target"])):
                if end not in self.places:
                    raise at_line(line, f"an edge names {end!r}, which is not a node.")
                ends[side, index] = self.places[end]
        key = self._weight_key(options.weight)
        weights = None
        if key is not None:
            weights = [
                read_weight(edge.get(key) or "1", at, signed=options.signed)
                for at, edge in self.edges
            ]
        columns = ["source", "target"] + ([] if key is None else [key])
        nodes = best_names(list(self.places), self.labels)
        account = {"format": format_name, "columns": columns}
        directed = [self.directed if own is None else own for own in self.directions]
        edges = Edges(
            nodes, ends[0], ends[1], weights, np.array(directed, bool), account
        )
        edges.declares_nodes = True
        if options.layer is not None:
            edges.layers, edges.account["layers"] = self._layers(options.layer)
        return edges

    def _layers(self, layer: Hashable) -> tuple[np.ndarray, list[str]]:
        key = str(layer).lower()
        for line, edge in self.edges:
            if key not in edge:
                raise at_line(line, f"this edge has no attribute {layer!r}.")
        names, numbers = np.unique([e[key] for _, e in self.edges], return_inverse=True)
        return numbers, names.tolist()

    def _weight_key(self, weight: Hashable | None) -> str | None:
        keys = sorted({key for _, edge in self.edges for key in edge})
        if weight is None:
            return None
        if weight == "auto":
            place = find_column("weight", keys)
            return None if place is None else keys[place]
        if str(weight).lower() not in keys:
            raise ValueError(f"weight={weight!r} is not among the edges' {keys}.")
        return str(weight).lower()
