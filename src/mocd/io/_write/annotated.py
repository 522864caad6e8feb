"""A graph with its communities as attributes of the nodes, for Gephi and Cytoscape."""

from __future__ import annotations

import re
from collections.abc import Mapping
from io import BytesIO

import numpy as np
from scipy import sparse

from mocd._graph import Graph

_NO_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def annotated_graph(
    format: str, graph: Graph, facts: Mapping[str, np.ndarray]
) -> bytes:
    import networkx as nx

    names = [_NO_XML.sub(lambda odd: repr(odd[0])[1:-1], str(n)) for n in graph.nodes]
    ids = names if len(set(names)) == len(names) else list(map(str, range(len(names))))
    columns = {"label": names} | {key: facts[key].tolist() for key in facts}
    written = nx.DiGraph() if graph.directed else nx.Graph()
    for node, *values in zip(ids, *columns.values(), strict=True):
        written.add_node(node, **dict(zip(columns, values, strict=True)))
    edges = (
        graph.adjacency if graph.directed else sparse.triu(graph.adjacency)
    ).tocoo()
    triples = zip(
        edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True
    )
    written.add_weighted_edges_from(
        (ids[i], ids[j], weight) for i, j, weight in triples
    )
    content = BytesIO()
    (nx.write_gexf if format == "gexf" else nx.write_graphml)(written, content)
    return content.getvalue()
