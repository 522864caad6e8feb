import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.base import clone
from sklearn.neighbors import KNeighborsTransformer

from mocd import Graph, Louvain

from reference import CHILDREN, ESTIMATORS, karate, modularity, planted, sets_of


@pytest.fixture(params=ESTIMATORS)
def model(request):
    return ESTIMATORS[request.param](random_state=0)


@pytest.fixture(params=["PRISM", "Louvain", "ReducedCostSearch"])
def reader(request):
    """One estimator for each way of reading X: all front searches have the same."""
    return ESTIMATORS[request.param](random_state=0)


def labels_of(model, graph):
    return model.fit(graph).labels_.tolist()


@pytest.mark.parametrize(
    "matrix",
    [
        np.zeros((1, 1)),
        np.zeros((20, 20)),
        sparse.csr_array(([0.0, 0.0], ([0, 1], [1, 0])), shape=(3, 3)),
    ],
)
def test_no_edges_give_singletons(model, matrix):
    assert labels_of(model, matrix) == list(range(matrix.shape[0]))
    assert model.modularity_ == 0


def with_entry(value):
    matrix = karate().toarray()
    matrix[2, 3] = value
    return matrix


def with_index(value):
    matrix = karate()
    matrix.indices[17] = value
    return matrix


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.zeros((0, 0)), "no nodes|0 feature"),
        (nx.Graph(), "no nodes"),
        (np.ones((3, 4)), r"square.*\(3, 4\)"),
        (with_entry(np.nan), "row 2, column 3.*NaN"),
        (with_entry(np.inf), "row 2, column 3.*infinite"),
        (with_entry(-1), "Negative values in data.*row 2, column 3"),
        (with_index(34), "34 in row 1.*out of range"),
        (with_index(-1), "-1 in row 1.*out of range"),
        (nx.Graph([("a", "b", {"weight": -2})]), r"Negative.*\('a', 'b'\)"),
        (nx.Graph([("a", "b", {"weight": "x"})]), r"\('a', 'b'\).*not a number"),
    ],
)
def test_bad_graphs_are_refused_and_the_last_fit_stays(reader, matrix, message):
    before = labels_of(reader, karate())
    with pytest.raises(ValueError, match=message):
        reader.fit(matrix)
    assert reader.labels_.tolist() == before
    assert reader.n_features_in_ == 34


def test_isolated_nodes_and_many_components(model):
    graph = nx.disjoint_union_all([nx.complete_graph(4)] * 10 + [nx.empty_graph(5)])
    assert model.fit(graph).communities_ == list(nx.connected_components(graph))


@pytest.mark.parametrize("base", [nx.karate_club_graph(), nx.empty_graph(34)])
def test_self_loops(model, base):
    graph = nx.Graph(base)
    graph.add_weighted_edges_from([(0, 0, 3), (5, 5, 0.5), (9, 9, 1)])
    for given in graph, nx.to_scipy_sparse_array(graph):
        model.fit(given)
        assert model.modularity_ == pytest.approx(modularity(graph, model.labels_))


@pytest.mark.parametrize(
    "graph",
    [
        nx.cycle_graph(60),
        nx.grid_2d_graph(8, 8),
        nx.star_graph(50),
        nx.complete_graph(25),
    ],
)
@pytest.mark.parametrize("jitter", [0, 1e-16, 1e-7])
def test_ties_end(model, graph, jitter):
    matrix = sparse.triu(nx.to_scipy_sparse_array(graph, dtype=float))
    matrix.data = 0.1 + jitter * np.random.default_rng(0).random(matrix.nnz)
    model.fit(matrix)
    assert model.modularity_ == pytest.approx(
        modularity(nx.from_scipy_sparse_array(matrix), model.labels_), abs=1e-12
    )


@pytest.mark.parametrize("factor", [1e-200, 0.37, 1e200])
def test_the_unit_of_weight_changes_nothing(model, factor):
    matrix = nx.to_scipy_sparse_array(nx.les_miserables_graph(), dtype=float)
    expected, value = labels_of(model, matrix), model.modularity_
    assert labels_of(model, matrix * factor) == expected
    assert model.modularity_ == pytest.approx(value)


def spellings():
    clean = karate()
    yield from (clean.astype(kind) for kind in (bool, np.int8, np.float32))
    for layout in "csr", "csc", "coo", "lil", "dok", "dia", "bsr":
        yield clean.asformat(layout)
        yield sparse.csr_matrix(clean).asformat(layout)
    for kind in np.int32, np.int64:
        copied = clean.copy()
        copied.indices, copied.indptr = (
            clean.indices.astype(kind),
            clean.indptr.astype(kind),
        )
        yield copied
    yield from (
        clean.toarray(),
        clean.toarray().tolist(),
        pd.DataFrame(clean.toarray()),
    )
    yield from (sparse.triu(clean), sparse.tril(clean), Graph(clean))
    # Unsorted, each entry in two halves, and with stored zeros.
    rows = [[*row[::-1], *row, 33 - i] for i, row in enumerate(clean.tolil().rows)]
    values = np.concatenate([[0.5] * (len(row) - 1) + [0] for row in rows])
    offsets = np.cumsum([0, *map(len, rows)])
    yield sparse.csr_array((values, np.concatenate(rows), offsets), shape=(34, 34))


def arrays_of(matrix):
    if sparse.issparse(matrix):
        return [part for part in vars(matrix).values() if isinstance(part, np.ndarray)]
    return np.array(matrix.adjacency.data if isinstance(matrix, Graph) else matrix)


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
def test_every_spelling_of_a_matrix_gives_the_same(reader):
    expected = labels_of(reader, karate())
    for matrix in spellings():
        before = copy.deepcopy(arrays_of(matrix))
        assert labels_of(reader, matrix) == expected
        np.testing.assert_equal(arrays_of(matrix), before)


def test_memory_mapped_arrays(reader, tmp_path):
    matrix = karate()
    for name in "data", "indices", "indptr":
        np.save(tmp_path / name, getattr(matrix, name))
        setattr(matrix, name, np.load(tmp_path / f"{name}.npy", mmap_mode="r"))
    assert labels_of(reader, matrix) == labels_of(reader, karate())
    assert (matrix != karate()).nnz == 0


def test_parallel_edges_add_up_and_missing_weights_are_one(reader):
    graph = nx.MultiGraph(nx.from_scipy_sparse_array(karate(), edge_attribute=None))
    graph.add_edge(0, 31, weight=6)
    matrix = karate().toarray()
    matrix[0, 31] = matrix[31, 0] = 7
    expected, value = labels_of(reader, matrix), reader.modularity_
    assert labels_of(reader, graph) == expected
    assert reader.modularity_ == pytest.approx(value)


def test_node_ids_are_names(reader):
    names = ["a", ("t", 1), 999_999_999, 7, "7", 2.5, frozenset([1]), -3]
    graph = nx.relabel_nodes(nx.barbell_graph(4, 0), dict(enumerate(names)))
    expected = sets_of(reader.fit_predict(nx.barbell_graph(4, 0)))
    named = [{names[node] for node in community} for community in expected]
    assert reader.fit(graph).communities_ == named


def test_zero_is_a_seed(model):
    graph = nx.cycle_graph(200)
    assert labels_of(model, graph) == labels_of(clone(model), graph)
    others = [labels_of(clone(model).set_params(random_state=s), graph) for s in (1, 2)]
    assert others != [model.labels_.tolist()] * 2


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("name", ["HPMOCD", "published", "PRISM", "MOCDPSO"])
def test_a_tiny_population_works(name, size):
    model = ESTIMATORS[name](population_size=size, random_state=0).fit(karate())
    assert len(model.labels_) == 34


def test_distances_get_a_warning(reader):
    distances = KNeighborsTransformer().fit_transform(np.arange(20.0)[:, None] ** 1.1)
    with pytest.warns(UserWarning, match="precomputed_nearest_neighbors"):
        reader.fit(distances)


def test_copies_refits_and_python_threads(model):
    expected = labels_of(model, karate())
    for twin in pickle.loads(pickle.dumps(model)), copy.deepcopy(model):
        assert twin.labels_.tolist() == expected
        assert twin.communities_ == model.communities_
    assert len(model.fit(nx.path_graph(4)).communities_[0]) <= 4
    shared = Graph(karate())
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda _: labels_of(clone(model), shared), range(4))
    assert list(results) == [expected] * 4


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_process_can_fit(model):
    matrix = planted(250, 25)[0] if isinstance(model, Louvain) else karate()
    expected = labels_of(model.set_params(n_threads=2), matrix)
    with CHILDREN.Pool(1) as pool:
        labels = pool.apply_async(model.fit_predict, (matrix,)).get(120)
    assert labels.tolist() == expected


def test_the_number_of_threads_changes_nothing(model, small_graphs_use_threads):
    matrix = planted(300 if isinstance(model, Louvain) else 20, 30, outer=4)[0]
    matrix.data = np.random.default_rng(0).random(matrix.nnz)
    results = []
    for n_threads in 1, 3:
        model.set_params(n_threads=n_threads).fit(matrix)
        front = getattr(model, "pareto_front_", None)
        members = front and (front.labels.tolist(), front.objectives.tolist())
        results.append((model.labels_.tolist(), members))
    assert results[0] == results[1]
