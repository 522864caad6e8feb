"""One reader of labels: by name where there are names, and never by a silent guess."""

from decimal import Decimal
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from mocd import HPMOCD, Graph, Louvain, ParetoFront, metrics

from reference import sets_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RING = nx.ring_of_cliques(4, 5)
CLIQUES = np.arange(20) // 5
BEST = 0.659091
TABLE = pd.DataFrame(np.kron(np.eye(2), np.ones((3, 2))), range(1, 7), range(1, 5))
MISSING = [None, np.nan, np.float32("nan"), Decimal("nan"), pd.NA, pd.NaT]
MISSING += [np.datetime64("NaT")]


def shuffled(graph):
    other = nx.Graph()
    other.add_nodes_from(np.random.default_rng(0).permutation(list(graph)).tolist())
    other.add_edges_from(graph.edges)
    return other


def found_with(fixed):
    return sets_of(Louvain(random_state=0).fit_predict(RING, fixed=fixed))


def two_fixed(free, first="a", second="b"):
    return [first, *[free] * 4, second, *[free] * 14]


@pytest.mark.parametrize("free", [*MISSING, -1, -1.0, np.int8(-1)], ids=repr)
def test_every_spelling_of_a_free_node(free):
    listed = two_fixed(free)
    for fixed in listed, np.array(listed, object), dict(enumerate(listed)):
        assert found_with(fixed) == sets_of(CLIQUES)


@pytest.mark.parametrize("dtype", ["Int64", "Float64", "category", "string", "boolean"])
def test_missing_values_of_pandas(dtype):
    fixed = pd.Series(two_fixed(None, 0, 1)).astype(dtype)
    for form in fixed, fixed.array, fixed.to_numpy(), fixed.to_frame(), fixed.dropna():
        assert found_with(form) == sets_of(CLIQUES)


def test_missing_values_of_other_libraries():
    polars, arrow = map(pytest.importorskip, ["polars", "pyarrow"])
    masked = np.ma.masked_equal(two_fixed(7, 0, 1), 7)
    for fixed in masked, polars.Series(two_fixed(None)), arrow.array(two_fixed(None)):
        assert found_with(fixed) == sets_of(CLIQUES)


@pytest.mark.parametrize("free", ["-1", "-1.0", "nan", "None", "<NA>", ""])
def test_missing_values_as_text_are_free_with_a_warning(free):
    with pytest.warns(UserWarning, match="taken as no label"):
        assert found_with(np.array(two_fixed(free))) == sets_of(CLIQUES)


def test_a_mask_is_no_labels():
    with pytest.raises(ValueError, match="mask"):
        found_with(np.arange(20) < 3)
    with pytest.warns(UserWarning, match="mask"):
        found_with([1] * 3 + [0] * 17)
    assert found_with({0: True, 5: False}) == sets_of(CLIQUES)


def test_fixed_as_sets_of_some_nodes():
    labels = Louvain(random_state=0).fit_predict(RING, fixed=[{0, 10}, {1}])
    assert labels[0] == labels[10] != labels[1]


@pytest.mark.parametrize("missing", MISSING[1:], ids=repr)
def test_a_measure_refuses_missing_labels_and_a_start_takes_them(missing):
    labels = [*CLIQUES[:10].tolist(), *[missing] * 10]
    with pytest.raises(ValueError, match="missing .* position 10"):
        metrics.modularity(RING, labels)
    for kind in Louvain, HPMOCD:
        assert kind(init=labels, random_state=0).fit(RING).n_clusters_ == 4


def test_none_stays_a_label_of_a_measure():
    with pytest.warns(UserWarning, match="taken as one community"):
        value = metrics.modularity(RING, [*CLIQUES[:15], *[None] * 5])
    assert value == pytest.approx(BEST)


@pytest.mark.parametrize("index", [range(1, 21), range(0, 40, 2), [*range(10)] * 2])
def test_an_index_of_row_numbers_goes_by_position(index):
    with pytest.warns(UserWarning, match="matched by position"):
        assert metrics.modularity(RING, pd.Series(CLIQUES, index)) == pytest.approx(
            BEST
        )


def test_whatever_has_names_follows_a_reordered_graph():
    model, other = HPMOCD(random_state=0).fit(RING), shuffled(RING)
    member, named = model.pareto_front_.select(), dict(enumerate(CLIQUES))
    nx.set_node_attributes(graph := RING.copy(), named, "club")
    as_text = {str(node): label for node, label in named.items()}
    for labels in model, member, named.items(), graph.nodes(data="club"), as_text:
        assert metrics.modularity(other, labels) == pytest.approx(BEST)
        assert metrics.pairwise_f1(labels, member.communities) == 1
        assert ParetoFront(other, labels)[0].modularity == pytest.approx(BEST)
    moved = ParetoFront(other, model.pareto_front_)
    assert moved.modularity == pytest.approx(model.pareto_front_.modularity)
    assert model.predict(other).tolist() == model.labels_[list(other)].tolist()
    assert model.score(other) == pytest.approx(BEST)


def test_a_front_of_a_bare_matrix_goes_by_position():
    front = HPMOCD(random_state=0).fit(nx.to_numpy_array(shuffled(RING))).pareto_front_
    with pytest.warns(UserWarning, match="bare matrix"):
        assert ParetoFront(shuffled(RING), front).modularity.max() == pytest.approx(
            BEST
        )


def test_a_short_series_names_nodes_of_either_mode():
    model = Louvain(affinity="biadjacency", random_state=0)
    fixed = pd.Series({0: "a", 9: "a", 4: "b", 5: "b"})
    model.fit(np.kron(np.eye(2), np.ones((2, 3))), fixed=fixed)
    assert model.row_labels_[0] == model.column_labels_[5] != model.column_labels_[0]


def test_names_that_both_modes_use():
    model = Louvain(affinity="biadjacency", random_state=0).fit(TABLE)
    assert model.predict(TABLE.iloc[:, ::-1]).tolist() == model.labels_.tolist()
    rows = pd.Series(["a", "b", None, None, None, "a"], TABLE.index)[::-1]
    for fixed in rows, {"left:1": "a", "left:2": "b", 6: "a"}:
        labels = model.fit_predict(TABLE, fixed=fixed)
        assert labels[0] == labels[5] != labels[1]
    with pytest.raises(ValueError, match="'left:1' or 'right:1'"):
        model.fit(TABLE, fixed={1: "a"})


def test_predict_refuses_columns_of_other_nodes():
    table = nx.to_pandas_adjacency(nx.relabel_nodes(RING, "n{}".format))
    with pytest.raises(ValueError, match="'n0'"):
        Louvain().fit(table).predict(table.iloc[:, ::-1].rename(columns={"n0": "x"}))


def test_predict_heeds_the_weights_of_layers():
    noise = np.triu(np.random.default_rng(0).random((20, 20)) < 0.1, 1) * 1000.0
    graph = Graph.from_layers([nx.to_numpy_array(RING), noise + noise.T], [1, 0])
    model = HPMOCD(random_state=0).fit(graph)
    assert model.predict(graph).tolist() == model.labels_.tolist()
    assert model.score(graph) == pytest.approx(BEST)


def test_polars_gives_feature_names():
    rows = np.random.default_rng(0).random((40, 2))
    table = pytest.importorskip("polars").DataFrame(rows, schema=["a", "b"])
    model = Louvain(affinity="nearest_neighbors").fit(table)
    assert model.feature_names_in_.tolist() == ["a", "b"]


def test_layers_that_share_no_node():
    named = nx.relabel_nodes(RING, "n{}".format)
    with pytest.warns(UserWarning, match="Layers 0 and 1 share no node"):
        Graph.from_layers([named, nx.to_numpy_array(named)])
    assert Graph.from_layers(map(nx.path_graph, ["ab", "cd", "bc"])).n_nodes == 4


def test_an_unused_attribute_of_signs():
    graph = nx.Graph([("a", "b", {"sign": 1}), ("b", "c", {"sign": -1})])
    for each in graph, pytest.importorskip("igraph").Graph.from_networkx(graph):
        with pytest.warns(UserWarning, match="weight='sign'"):
            Graph(each, signed=True)
        assert Graph(each, signed=True, weight="sign").adjacency.sum() == 0


def test_a_table_of_two_mode_edges():
    table = pd.DataFrame({"person": [1, 1, 2, 3, 3], "board": [1, 2, 2, 3, 4]})
    graph = Graph.from_edges(table, bipartite=True)
    assert (graph.n_nodes, graph.n_edges) == (7, 5)
    for each in table, table.set_axis(["source", "target"], axis=1):
        with pytest.warns(UserWarning, match="from_edges"):
            Louvain(affinity="biadjacency").fit(each)


@pytest.mark.parametrize("matrix_of", [np.corrcoef, np.cov])
def test_the_diagonal_of_correlations(matrix_of):
    matrix = matrix_of(np.random.default_rng(0).normal(size=(8, 30)))
    with pytest.warns(UserWarning, match="diagonal"):
        Graph(matrix, signed=True)
    assert Graph(matrix * (1 - np.eye(8)), signed=True).n_edges == 28


@pytest.mark.parametrize(
    ("data", "hint"),
    [
        (SimpleNamespace(obsp={}), "mocd.tl.hpmocd"),
        ([nx.path_graph(5), nx.cycle_graph(6)], "from_layers"),
        (np.ones((2, 4, 4)), "from_layers"),
        ({0: [1], 1: [0]}, "got dict"),
        (object(), "got object"),
    ],
)
@pytest.mark.parametrize(
    "affinity", ["precomputed", "nearest_neighbors", "biadjacency"]
)
def test_what_is_no_graph_is_refused_with_a_way_out(data, hint, affinity):
    with pytest.raises(ValueError, match=hint):
        HPMOCD(affinity=affinity).fit(data)


@pytest.mark.parametrize("directed", [None, True])
def test_scaled_features_are_told_of_affinity(directed):
    rows = np.random.default_rng(0).random((30, 4))
    with pytest.raises(ValueError, match="affinity='nearest_neighbors'"):
        make_pipeline(StandardScaler(), HPMOCD(directed=directed)).fit(rows)


def test_nulls_and_masks_inside_other_libraries_arrays():
    arrow = pytest.importorskip("pyarrow")
    column = arrow.chunked_array([arrow.array(two_fixed(None)).dictionary_encode()])
    for fixed in column, list(column), list(np.ma.masked_equal(two_fixed(7, 0, 1), 7)):
        assert found_with(fixed) == sets_of(CLIQUES)
    forms = [arrow.array(CLIQUES), dict(enumerate(CLIQUES)).items()]
    assert ParetoFront(RING, forms).modularity == pytest.approx([BEST])


def test_igraph_keeps_the_names_of_networkx():
    named = nx.relabel_nodes(RING, "n{}".format)
    converted = pytest.importorskip("igraph").Graph.from_networkx(shuffled(named))
    found = converted.community_fastgreedy().as_clustering()
    assert metrics.modularity(named, found) == pytest.approx(BEST)
    assert Louvain(random_state=0).fit(named).score(converted) == pytest.approx(BEST)


@pytest.mark.parametrize("affinity", ["biadjacency", "nearest_neighbors"])
@pytest.mark.parametrize("columns", [range(4), [7, 5, 3, 1], list("abcd")])
def test_predict_follows_reordered_columns(affinity, columns):
    table = pd.DataFrame(TABLE.to_numpy(), columns=columns)
    model = Louvain(affinity=affinity, n_neighbors=2, random_state=0).fit(table)
    assert model.predict(table.iloc[:, ::-1]).tolist() == [0, 0, 0, 1, 1, 1]


def test_a_square_table_of_edges_and_a_masked_matrix():
    with pytest.warns(UserWarning, match="from_edges"):
        Graph(pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3], "weight": 1}))
    assert Graph(np.ma.masked_less([[0, 1, 5], [1, 0, 5], [5, 5, 0]], 2)).n_edges == 2


def earlier_results():
    """Of a ring that had node "gone", and lacked the nodes 18 and 19."""
    before = nx.Graph([*RING.subgraph(range(18)).edges, (2, "gone")])
    model = HPMOCD(random_state=0).fit(before)
    named = dict(zip(before, model.labels_.tolist(), strict=True))
    results = [model, model.pareto_front_.select()]
    return results, [model.communities_, named, pd.Series(named)], model.pareto_front_


def test_a_start_from_a_graph_with_other_nodes():
    results, typed, front = earlier_results()
    for init in *results, *typed:
        assert sets_of(Louvain(init=init).fit_predict(RING)) == sets_of(CLIQUES)
        assert sets_of(HPMOCD(init=[init]).fit_predict(RING)) == sets_of(CLIQUES)
        with pytest.raises(ValueError, match="leaves out"):
            metrics.modularity(RING, init)
    assert sets_of(HPMOCD(init=front).fit_predict(RING)) == sets_of(CLIQUES)
    smaller = Louvain().fit(nx.to_numpy_array(RING)[:18, :18])
    assert Louvain(init=smaller).fit(nx.to_numpy_array(RING)).n_clusters_ == 4


def test_fixed_from_a_graph_with_other_nodes():
    results, typed, _ = earlier_results()
    for fixed in results:
        assert found_with(fixed) == sets_of(CLIQUES)
    for fixed in typed:
        with pytest.warns(UserWarning, match="'gone', which is not a node"):
            assert found_with(fixed) == sets_of(CLIQUES)
        with pytest.raises(ValueError, match="'gone', which is not a node"):
            ParetoFront(RING, CLIQUES).select(like=fixed)


def test_no_name_in_common_is_an_error():
    for labels in {"a": 0, "b": 1}, Louvain().fit(nx.path_graph("ab")):
        with pytest.raises(ValueError, match="neither is any other"):
            Louvain(init=labels).fit(RING)
        with pytest.raises(ValueError, match="neither is any other"):
            found_with(labels)
