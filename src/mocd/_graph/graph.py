"""The one gate: any input becomes a checked, canonical graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import chain
from typing import TYPE_CHECKING, Any

from scipy import sparse

from mocd._graph.aliases import (
    Aliases,
    alias_to_match_by,
    order_asked_for,
    vertex_aliases,
)
from mocd._graph.attributes import (
    Columns,
    as_table,
    attributes_of,
    joined,
    title_of_object,
)
from mocd._graph.edges import Edges, Kind, Matrix, content_of_matrix
from mocd._graph.export import networkx_graph
from mocd._graph.forms import KernelForm
from mocd._graph.ids import untyped_by_sides
from mocd._graph.kinds import Layers, stacked, two_mode
from mocd._graph.layered_form import LayeredForm
from mocd._graph.libraries import (
    is_graph_object,
    is_instance,
    matrix_and_nodes,
    values_and_sides,
)
from mocd._graph.matrix import (
    Nodes,
    Rows,
    check_square,
    checked_weights,
    matrix_of_rows,
)
from mocd._graph.names import are_sided, checked_names
from mocd._graph.parts import GraphParts, simplest_content
from mocd._graph.selection import chosen_places
from mocd._graph.suspicions import warn_if_edge_table, warn_of_diagonal
from mocd._graph.tables.frames import edges_of_table
from mocd._graph.tables.roles import Roles
from mocd._utils import (
    check_flag,
    checked_state,
    public,
    spelled,
    usable_threads,
    warn,
    with_format,
    with_shared_docs,
)

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


@public
@with_shared_docs
class Graph:
    """A checked, weighted graph with named nodes.

    Estimators and metrics make one from whatever they are given. Make it yourself to
    convert a large graph only once. See :ref:`input` for the rules, and :ref:`kinds`
    for graphs that are directed, signed, two-mode or layered.

    Parameters
    ----------
    data : sparse or dense matrix, DataFrame, networkx or igraph graph, or Graph
        It is copied, and never written to.
    weight : hashable, callable or None, default="weight"
        The edge attribute to use, or a function of an edge's two ends and its
        attributes. None gives every pair weight 1.
    nodes : sequence of hashable, optional
        A distinct name for each row. If they are the data's own names, they say in
        which order to list the nodes.
    {kind_parameters}
    n_threads : int, optional
        Threads for checking a large matrix.
    attributes : table, optional
        What is known about the nodes, joined by name. See :ref:`attributes`.

    Attributes
    ----------
    nodes : sequence of hashable
        The name of each node, in the order of ``labels_``.
    n_nodes : int
        The number of nodes.
    n_edges : int
        The number of joined pairs of different nodes, or of arcs if it is directed.
    directed, signed : bool
        Its kind.
    account : dict
        What was found in a file or table: format, columns, direction, merged repeats
        and self-loops.

    Examples
    --------
    >>> from mocd import Graph
    >>> Graph([[0, 2, 0], [2, 0, 1], [0, 1, 0]], nodes="abc")
    <Graph of 3 nodes and 2 edges>
    """

    def __init__(
        self,
        data: Any,
        *,
        weight: Hashable | None = "weight",
        nodes: Iterable[Hashable] | None = None,
        directed: bool | None = None,
        signed: bool | None = None,
        n_threads: int | None = None,
        attributes: Any = None,
    ) -> None:
        check_kind(directed, signed)
        self.account: dict[str, Any] = {}
        names: Nodes | None
        if isinstance(data, Graph):
            self.account |= data.account
            content, names = _content_of(data, directed, signed), data.nodes
        else:
            content, names = matrix_and_nodes(
                data, weight, directed, bool(signed), n_threads
            )
        if not isinstance(content, Rows | Layers):
            content = content_of_matrix(
                content, bool(directed), bool(signed), usable_threads(n_threads)
            )
        if not isinstance(data, Graph):
            warn_if_edge_table(data, bipartite=False)
            warn_of_diagonal(content, data)
        self._parts = GraphParts(simplest_content(content, weighted=weight is not None))
        self.n_nodes, self.n_edges, self.account["self-loops"] = self._parts.counts()
        check_square((self.n_nodes, self.n_nodes))
        self.nodes: Nodes = checked_names(
            names if nodes is None else nodes, self.n_nodes
        )
        self._parts.attributes, self._parts.name = _attributes_and_name(data)
        if isinstance(data, Graph):
            is_renamed = nodes is not None and set(self.nodes) != set(data.nodes)
            self._parts.untyped = () if is_renamed else parts_of(data).untyped
        if nodes is None:
            self._parts.aliases = aliases_of(data)
        elif (order := order_asked_for(self.nodes, names, data)) is not None:
            self._parts = self._parts.reordered(order)
        elif isinstance(nodes, set | frozenset) and names is None:
            warn("nodes is a set, so the rows get its names in no certain order.")
        if not callable(weight):
            self._parts.weight = weight
        if attributes is not None:
            ends = self.account.get("columns", ())
            columns, unmatched = joined(attributes, self.nodes, ends)
            self._parts.attributes = self._parts.attributes | columns
            self.account |= unmatched

    @classmethod
    @with_shared_docs
    def from_edges(
        cls,
        edges: Any,
        *,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | None = "auto",
        nodes: Iterable[Hashable] | None = None,
        directed: bool | None = None,
        signed: bool | None = None,
        bipartite: bool = False,
        attributes: Any = None,
    ) -> Graph:
        """Make a graph from a table with one edge a row.

        Parameters
        ----------
        edges : table, 2-D array, dict of columns, or iterable of tuples
            A table may be from pandas, polars or Arrow. Repeated pairs add up. If every
            edge is listed both ways, it counts once.
        source, target : column name or position, optional
            By default they are found by name and content, as in a file. In doubt, and
            where columns have no names, they are the first two.
        weight : column name or position, "auto" or None, default="auto"
            "auto" takes a column with such a name, or the third of unnamed columns
            unless it holds times. None gives every pair weight 1.
        nodes : iterable of hashable, optional
            All nodes, with those that have no edge. By default, those of the table in
            order of appearance.
        {kind_parameters}
        bipartite : bool, default=False
            Make a two-mode graph, whose first mode are the sources. A name in both
            columns is then two nodes.
        attributes : table, optional
            What is known about the nodes, joined by name. See :ref:`attributes`.

        Returns
        -------
        Graph
            Its ``account`` says which columns were used.

        Examples
        --------
        >>> from mocd import Graph
        >>> Graph.from_edges([("ann", "bob", 2), ("bob", "eve", 1)]).nodes
        ['ann', 'bob', 'eve']
        """
        names = None if nodes is None else list(nodes)
        check_kind(directed, signed)
        check_flag("bipartite", bipartite)
        roles = Roles(source, target, weight, signed=bool(signed), bipartite=bipartite)
        table = edges_of_table(edges, roles, names)
        kind = Kind(bool(directed), bool(signed), bipartite)
        graph = graph_of_edges(table, kind, weighted=weight is not None)
        return graph if attributes is None else cls(graph, attributes=attributes)

    @classmethod
    def from_biadjacency(cls, biadjacency: Any, *, signed: bool | None = None) -> Graph:
        """Make a two-mode graph, whose edges all join a row to a column.

        Parameters
        ----------
        biadjacency : sparse or dense matrix, or DataFrame
            The weight between each row and each column.
        signed : bool or None, default=None
            True lets weights be negative, and such edges repel.

        Returns
        -------
        Graph
            Its nodes are the rows, then the columns. If a DataFrame has a name on both
            sides, all its names get ``left:`` or ``right:`` in front.

        Examples
        --------
        >>> from mocd import Graph
        >>> Graph.from_biadjacency([[1, 1, 0], [0, 1, 1]])
        <Graph of 5 nodes and 4 edges, two-mode>
        """
        check_kind(None, signed)
        warn_if_edge_table(biadjacency, bipartite=True)
        values, names = values_and_sides(biadjacency)
        matrix = checked_weights(values, signed=bool(signed))
        graph = cls(two_mode(matrix, signed=bool(signed)), nodes=names)
        ids = chain(*getattr(biadjacency, "axes", ()))
        parts_of(graph).untyped = untyped_by_sides(ids, graph.nodes)
        return graph

    @classmethod
    @with_shared_docs
    def from_layers(
        cls,
        layers: Iterable[Any],
        layer_weights: Any = None,
        *,
        directed: bool | None = None,
        signed: bool | None = None,
    ) -> Graph:
        """Make one graph of several relations among the same nodes.

        Parameters
        ----------
        layers : iterable of graphs
            Anything that :class:`Graph` takes. Nodes match by name, and a layer need
            not have them all.
        layer_weights : sequence of float, optional
            How much each layer counts, whatever the unit of its edges' weights. By
            default all count the same.
        {kind_parameters}

        Returns
        -------
        Graph
            One partition of it covers all layers.

        Examples
        --------
        >>> import networkx as nx
        >>> from mocd import Graph
        >>> Graph.from_layers([nx.path_graph("abc"), nx.path_graph("cd")])
        <Graph of 4 nodes and 3 edges, multilayer>
        """
        if isinstance(layers, Mapping):
            layers = layers.values()
        is_one = is_graph_object(layers) or getattr(layers, "ndim", 3) < 3
        layers = () if is_one or not isinstance(layers, Iterable) else layers
        graphs = [cls(layer, directed=directed, signed=signed) for layer in layers]
        if not graphs:
            raise ValueError("layers must be a list of one or more graphs.")
        graphs = named_alike(graphs)
        singles = [kernel_form(graph).layers for graph in graphs]
        content, names = stacked(singles, [g.nodes for g in graphs], layer_weights)
        graph = cls(content, nodes=names)
        parts_of(graph).untyped = untyped_names(*graphs)
        if tables := [each.attributes for each in graphs if has_attributes(each)]:
            table = reduce(lambda one, other: one.combine_first(other), tables)
            parts_of(graph).attributes = joined(table, graph.nodes)[0]
        return graph

    @property
    def attributes(self) -> pd.DataFrame:
        """A new table with a row for each node, and a column for each attribute."""
        return as_table(self._parts.attributes, self.nodes)

    @property
    def directed(self) -> bool:
        return "directed" in kinds_of(self)

    @property
    def signed(self) -> bool:
        return "signed" in kinds_of(self)

    @property
    def adjacency(self) -> sparse.csr_array:
        """A new CSR array of the weights, with self-loops on its diagonal.

        It is symmetric unless the graph is directed. Layers are added up.
        """
        if isinstance(content := self._parts.content, Layers):
            return content.adjacency()
        return matrix_of_rows(content)

    def subgraph(self, nodes: Iterable[Hashable]) -> Graph:
        """Return the graph of some nodes, and of the edges among them.

        Parameters
        ----------
        nodes : iterable of hashable, or of bool
            Their names, or a truth value for each node of the graph.

        Returns
        -------
        Graph
            It is of the same kind. Its nodes keep their names, their order and their
            attributes.

        Notes
        -----
        Truth values go by the order of ``nodes``, unless they are a Series whose index
        holds the nodes. Each call reads the whole graph.

        Examples
        --------
        >>> import networkx as nx
        >>> from mocd import Graph
        >>> Graph(nx.path_graph("abcd")).subgraph(["a", "b", "d"])
        <Graph of 3 nodes and 1 edges>
        """
        places = chosen_places(nodes, self.nodes)
        names = [self.nodes[place] for place in places.tolist()]
        # The counts in the account are those of the whole graph.
        account = {k: v for k, v in self.account.items() if k in ("columns", "layers")}
        return _graph_of_parts(self._parts.restricted(places), names, account)

    def to_networkx(self) -> nx.Graph:
        """Return a new networkx graph, with the attributes. See :ref:`to-networkx`.

        Returns
        -------
        networkx.Graph
            Each edge has its ``weight``. It is directed if this graph is. Two modes are
            0 and 1 in the attribute ``bipartite``. Layers make a multigraph, whose
            edges have a ``layer`` and its ``layer_weight``.

        Notes
        -----
        Layers have the names that a file gave them, or else numbers from 0, and their
        weights add up to 1. An attribute is left out where its value is missing.

        Examples
        --------
        >>> from mocd import Graph
        >>> graph = Graph.from_edges([("ann", "bob", 2)], directed=True)
        >>> list(graph.to_networkx().edges(data="weight"))
        [('ann', 'bob', 2.0)]
        """
        return networkx_graph(self._parts, self.nodes, layer_names_of(self))

    def __getstate__(self) -> dict[str, Any]:
        own = {name: value for name, value in vars(self).items() if name != "_parts"}
        return with_format(own | self._parts.state())

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = checked_state(state, Graph)
        if "_absent" not in state:  # which `restored_graph` makes a `RemoteGraph`
            self._parts = GraphParts.from_state(state)
            for key in self._parts.state():
                state.pop(key, None)
        vars(self).update(state)

    def __repr__(self) -> str:
        size = f"{self.n_nodes:,} nodes and {self.n_edges:,} edges"
        return f"<Graph of {', '.join([size, *kinds_of(self)])}>"


def parts_of(graph: Graph) -> GraphParts:
    """The one way in. Other packages use the functions that are built on it."""
    return graph._parts  # noqa: SLF001


def _graph_of_parts(parts: GraphParts, nodes: Nodes, account: dict[str, Any]) -> Graph:
    """What is made of a checked graph skips the gate, and its warnings."""
    graph = Graph.__new__(Graph)
    graph._parts, graph.nodes, graph.account = parts, nodes, account  # noqa: SLF001
    graph.n_nodes, graph.n_edges, account["self-loops"] = parts.counts()
    return graph


def graph_of_layers(
    layers: Layers, nodes: Nodes, layer_names: Sequence[Hashable], attributes: Columns
) -> Graph:
    """Make a graph of matrices that were computed from those of a checked one."""
    parts = GraphParts(simplest_content(layers, weighted=True), attributes=attributes)
    account = {} if layers.weights is None else {"layers": list(layer_names)}
    return _graph_of_parts(parts, nodes, account)


def layer_names_of(graph: Graph) -> Sequence[Hashable]:
    """Return the names that a file gave the layers, or else their numbers."""
    content, names = parts_of(graph).content, graph.account.get("layers", ())
    count = len(content.matrices) if isinstance(content, Layers) else 1
    return names if len(names) == count else range(count)


def has_attributes(graph: Graph) -> bool:
    return bool(parts_of(graph).attributes)


def untyped_names(*graphs: Graph) -> Nodes:
    """Return the ids whose type was lost, in a file or when they got their sides."""
    lists = {}
    for graph in graphs:
        if (names := parts_of(graph).untyped) is None:
            is_lost = "format" in graph.account or are_sided(graph.nodes)
            names = graph.nodes if is_lost else ()
        lists[id(names)] = names  # the snapshots of one table share theirs
    first, *others = lists.values()
    return list(dict.fromkeys(chain(first, *others))) if others else first


def _attributes_and_name(data: Any) -> tuple[Columns, str | None]:
    if isinstance(data, Graph):
        return parts_of(data).attributes, parts_of(data).name
    if is_graph_object(data):
        return attributes_of(data), title_of_object(data)
    return {}, None


def aliases_of(data: Any) -> Aliases:
    """Return what else may name the nodes, if those go by their position."""
    if isinstance(data, Graph):
        return parts_of(data).aliases
    return vertex_aliases(data) if is_instance(data, "igraph", "Graph") else {}


def named_alike(graphs: list[Graph]) -> list[Graph]:
    """Name nodes by an alias, where their positions would match the wrong ones."""
    aliases = list(map(aliases_of, graphs))
    key = alias_to_match_by(aliases, [graph.nodes for graph in graphs])
    return [
        Graph(graph, nodes=own[key]) if key and own else graph
        for graph, own in zip(graphs, aliases, strict=True)
    ]


def _content_of(
    graph: Graph, directed: bool | None, signed: bool | None
) -> Rows | Layers:
    if not (directed or signed or kinds_of(graph)):
        return plain_form(graph, "a copy").rows
    if directed and not kernel_form(graph).layers.has_arcs:
        warn(
            "This Graph holds no direction, so each edge is read as two arcs. To keep "
            f"the direction of the data, pass {spelled('directed', True)} where the "
            "Graph is made."
        )
    return kernel_form(graph).layers.converted(directed, signed)


def check_kind(directed: Any, signed: Any) -> None:
    for name, flag in ("directed", directed), ("signed", signed):
        if flag is not None:
            check_flag(name, flag)


def kinds_of(graph: Graph) -> list[str]:
    """Name what sets the graph apart from a plain undirected one."""
    return parts_of(graph).kinds


def kernel_form(graph: Graph) -> KernelForm | LayeredForm:
    """Return the graph as kernels take it."""
    return parts_of(graph).kernel_form


def plain_form(graph: Graph, purpose: str) -> KernelForm:
    """Return the graph with the null model of its degrees, or refuse its kind."""
    content = parts_of(graph).content
    if isinstance(content, Layers):
        raise ValueError(
            f"{purpose} needs a plain undirected graph, and this one is "
            f"{' and '.join(content.kinds)}. Only modularity measures every kind."
        )
    form = kernel_form(graph)
    return form if isinstance(form, KernelForm) else KernelForm(content)


def graph_of_edges(edges: Edges | Matrix, kind: Kind, *, weighted: bool) -> Graph:
    content, nodes, account, attributes = edges.merged(kind)
    graph = Graph(content, weight="weight" if weighted else None)
    graph.nodes = nodes
    if not edges.has_distinct_names:
        graph.nodes = checked_names(nodes, graph.n_nodes)
    parts_of(graph).attributes = attributes
    if isinstance(edges, Edges):
        parts_of(graph).untyped = edges.untyped_names(nodes, kind)
    graph.account = account | graph.account
    return graph
