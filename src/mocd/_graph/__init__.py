"""The one gate: any input becomes a checked, canonical graph."""

from mocd._graph.edges import Edges, Matrix
from mocd._graph.graph import Graph, as_graph, graph_of_edges, kernel_form
from mocd._graph.labels import (
    as_labels,
    as_population,
    communities_of,
    largest_first,
    nodes_of,
)
from mocd._graph.libraries import is_graph_object, is_instance
from mocd._graph.matrix import Nodes, check_square, checked_csr, value_range
from mocd._graph.tables import choose_columns, find_column

__all__ = [
    "Edges",
    "Graph",
    "Matrix",
    "Nodes",
    "as_graph",
    "as_labels",
    "as_population",
    "check_square",
    "checked_csr",
    "choose_columns",
    "communities_of",
    "find_column",
    "graph_of_edges",
    "is_graph_object",
    "is_instance",
    "kernel_form",
    "largest_first",
    "nodes_of",
    "value_range",
]
