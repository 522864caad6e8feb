"""Objects of other libraries that are easily misread."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

from mocd import HPMOCD, Graph, Louvain, metrics

from reference import edges_of

PATH = np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])
EDGES = {"source": ["a", "b"], "target": ["b", "c"], "weight": [2, 3]}
NAMED = nx.relabel_nodes(nx.barbell_graph(4, 0), dict(enumerate("abcdefgh")))
SIDES = pd.Series([0] * 4 + [1] * 4, list(NAMED))
SHUFFLED = SIDES[list("aebfcgdh")]


def test_a_series_is_matched_by_name():
    best = metrics.modularity(NAMED, SIDES.to_numpy())
    assert metrics.modularity(NAMED, SHUFFLED) == best
    assert metrics.modularity(NAMED, SIDES.reset_index(drop=True)) == best
    assert metrics.pairwise_f1(SIDES, SHUFFLED) == 1
    assert metrics.pairwise_f1(SHUFFLED, SIDES.to_dict()) == 1
    with pytest.raises(ValueError, match="leaves out node 'a'"):
        metrics.modularity(NAMED, SHUFFLED.rename({"a": "A"}))


def test_a_matrix_has_no_names_to_match():
    matrix = nx.to_numpy_array(NAMED)
    assert metrics.modularity(matrix, SIDES) == metrics.modularity(NAMED, SIDES)


def test_an_assumed_order_gets_a_warning():
    with pytest.warns(UserWarning, match="assumed to be in the order"):
        assert metrics.pairwise_f1({2: 0, 0: 1, 1: 1}, [5, 5, 6]) == 1
    with pytest.warns(UserWarning, match="matched by name"):
        value = metrics.modularity(nx.Graph([(2, 0), (1, 3)]), pd.Series([0, 1, 0, 1]))
    assert value == 0.5


def test_predict_matches_columns_as_text():
    model = Louvain(random_state=0).fit(nx.barbell_graph(4, 0))
    row = pd.DataFrame([[1] + [0] * 7], columns=list("76543210"))
    assert model.predict(row).tolist() == [model.labels_[7]]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "wrap",
    [
        np.matrix,
        lambda a: pd.DataFrame.sparse.from_spmatrix(sparse.csr_matrix(a * 1.0)),
        lambda a: pd.DataFrame(a).astype(pd.SparseDtype(int, 0)),
        lambda a: pd.DataFrame(a).astype(pd.SparseDtype(int, 2)),
    ],
)
def test_wrapped_matrices(wrap):
    assert np.array_equal(Graph(wrap(PATH)).adjacency.toarray(), PATH)


@pytest.mark.parametrize(
    ("library", "make"), [("polars", "DataFrame"), ("pyarrow", "table")]
)
def test_tables_of_other_libraries(library, make):
    table = getattr(pytest.importorskip(library), make)(EDGES)
    assert np.array_equal(Graph.from_edges(table).adjacency.toarray(), PATH)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_keys_of_parallel_edges_are_no_weights(kind):
    graph = kind([(0, 1)] * 2 + [(1, 2)] * 3)
    for edges in graph.edges, graph.edges(), graph.edges(keys=True):
        assert np.array_equal(Graph.from_edges(edges).adjacency.toarray(), PATH)


def test_an_edge_in_each_column_is_refused():
    with pytest.raises(ValueError, match="transpose"):
        Graph.from_edges(np.arange(12).reshape(2, 6))


@pytest.mark.parametrize(
    "time", [pd.Timestamp(2020, 1, 2), np.datetime64("2020-01-02"), 1.6e9]
)
def test_times_are_no_weights(time):
    rows = [("a", "b", time), ("b", "c", time)]
    for table in rows, pd.DataFrame(rows):
        graph = Graph.from_edges(table)
        assert set(edges_of(graph).values()) == {1}
        assert graph.account["ignored columns"] == [2]


@pytest.mark.parametrize("columns", [[1, 2, 3], list("xyz")])
def test_a_cross_table_is_no_adjacency(columns):
    table = pd.crosstab(pd.Series([0, 1, 2, 0]), pd.Series([*columns, columns[1]]))
    with pytest.raises(ValueError, match="two-mode"):
        Graph(table)


def test_weights_by_function_or_by_a_missing_name():
    graph = nx.Graph([(0, 1, {"km": 4}), (1, 2, {"km": 6}), (0, 2, {"km": 0})])
    converted = pytest.importorskip("igraph").Graph.from_networkx(graph)
    for each in graph, converted:
        found = Graph(each, weight=lambda a, b, data: data["km"] / 2 or None)
        assert np.array_equal(found.adjacency.toarray(), PATH)
        with pytest.warns(UserWarning, match="'miles'.*'km'"):
            assert Graph(each, weight="miles").adjacency.sum() == 6


def test_a_repeated_igraph_name():
    graph = pytest.importorskip("igraph").Graph([(0, 1), (1, 2)])
    graph.vs["name"] = ["Li", "Wu", "Li"]
    with pytest.warns(UserWarning, match="'Li'"):
        assert Graph(graph).nodes == range(3)


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cosine"])
@pytest.mark.parametrize("n_features", [2, 200])
def test_dense_distances(metric, n_features):
    rows = np.random.default_rng(0).normal(size=(60, n_features))
    distances = cdist(rows, rows, metric) * (1 - np.eye(60))
    with pytest.warns(UserWarning, match="precomputed_nearest_neighbors"):
        Louvain().fit(distances)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        Louvain().fit(np.exp(-9 * distances / distances.std()) * (1 - np.eye(60)))


def test_fewer_rows_than_neighbors():
    with pytest.warns(UserWarning, match="Lower n_neighbors"):
        HPMOCD(affinity="nearest_neighbors").fit(np.arange(20.0).reshape(10, 2))
