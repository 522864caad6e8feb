import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from mocd import Graph, Louvain

from reference import graphs


def dense(graph):
    return graph.adjacency.toarray().tolist()


@given(graphs())
def test_a_networkx_graph_keeps_its_matrix(graph):
    assert dense(Graph(graph)) == nx.to_numpy_array(graph).tolist()


def test_an_asymmetric_matrix_becomes_its_mean():
    assert dense(Graph([[1, 4, 0], [2, 0, 0], [6, 0, 0]])) == [
        [1, 3, 3],
        [3, 0, 0],
        [3, 0, 0],
    ]


def test_unequal_weights_on_a_symmetric_pattern_become_their_mean():
    assert dense(Graph([[0, 4], [2, 0]])) == [[0, 3], [3, 0]]


def test_direction_gets_a_warning():
    with pytest.warns(UserWarning, match="Direction is ignored"):
        assert dense(Graph(nx.DiGraph([(0, 1), (1, 0)]))) == [[0, 2], [2, 0]]


def test_the_weight_attribute_can_be_chosen_or_dropped():
    graph = nx.MultiGraph([(0, 1, {"weight": 2, "cost": 5}), (0, 1)])
    weights = [
        dense(Graph(graph, weight=name))[0][1] for name in ("weight", "cost", None)
    ]
    assert weights == [3, 6, 1]


def test_igraph_names_weights_and_loops():
    igraph = pytest.importorskip("igraph")
    edges = [("a", "b", 2), ("b", "c", 1), ("c", "d", 3), ("d", "d", 4)]
    graph = igraph.Graph.TupleList(edges, weights=True)
    model = Louvain(random_state=0).fit(graph)
    assert set().union(*model.communities_) == set("abcd")
    assert model.modularity_ == pytest.approx(graph.modularity(model.labels_, "weight"))


def test_a_table_is_aligned_by_name():
    frame = pd.DataFrame([[5, 0], [0, 5]], index=["a", "b"], columns=["b", "a"])
    assert dense(Graph(frame)) == [[0, 5], [5, 0]]
    with pytest.raises(ValueError, match="same nodes"):
        Graph(frame.rename(columns={"a": "c"}))


@pytest.mark.parametrize(
    "table",
    [
        [("a", "b", 1), ("b", "c", 3), ("b", "a", 1)],
        {"Weight": [2, 3], "To": ["b", "c"], "From": ["a", "b"]},
        pd.DataFrame(
            {"source": list("abbc"), "target": list("bacb"), "w": [2, 2, 3, 3]}
        ),
    ],
)
def test_from_edges(table):
    graph = Graph.from_edges(table)
    assert graph.nodes == ["a", "b", "c"]
    assert dense(graph) == [[0, 2, 0], [2, 0, 3], [0, 3, 0]]


def test_from_edges_with_all_nodes_named():
    graph = Graph.from_edges(np.array([[7, 9]]), nodes=[9, 8, 7])
    assert dense(graph) == [[0, 0, 1], [0, 0, 0], [1, 0, 0]]
    with pytest.raises(ValueError, match="7.*not a node"):
        Graph.from_edges([(7, 9)], nodes=[9])


def test_repeats_that_overflow_are_refused():
    with pytest.raises(ValueError, match="infinity"):
        Graph.from_edges([(0, 1, 1e308), (0, 1, 1e308)])


def test_changing_the_adjacency_leaves_the_graph_alone():
    matrix = nx.to_scipy_sparse_array(nx.karate_club_graph(), dtype=float)
    graph = Graph(matrix)
    total = matrix.sum()
    matrix.data[:] = graph.adjacency.data[:] = 0
    assert graph.adjacency.sum() == total
