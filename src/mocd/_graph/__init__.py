"""The one gate: any input becomes a checked, canonical graph."""

from mocd._graph.edges import Edges, Kind, Matrix, not_square
from mocd._graph.forms import KernelForm
from mocd._graph.graph import (
    Graph,
    as_graph,
    check_kind,
    graph_of_edges,
    kernel_form,
    kinds_of,
    n_rows_of,
    plain_form,
    with_null_model,
)
from mocd._graph.labels import (
    as_labels,
    as_population,
    communities_of,
    largest_first,
    nodes_of,
)
from mocd._graph.layered_form import LayeredForm
from mocd._graph.libraries import is_graph_object, is_instance
from mocd._graph.matrix import Nodes, check_square, checked_csr, value_range
from mocd._graph.tables import choose_columns, find_column, position_of

__all__ = [
    "Edges",
    "Graph",
    "KernelForm",
    "Kind",
    "LayeredForm",
    "Matrix",
    "Nodes",
    "as_graph",
    "as_labels",
    "as_population",
    "check_kind",
    "check_square",
    "checked_csr",
    "choose_columns",
    "communities_of",
    "find_column",
    "graph_of_edges",
    "is_graph_object",
    "is_instance",
    "kernel_form",
    "kinds_of",
    "largest_first",
    "n_rows_of",
    "nodes_of",
    "not_square",
    "plain_form",
    "position_of",
    "value_range",
    "with_null_model",
]
