import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from mocd import HPMOCD, Graph, Louvain, metrics
from mocd._core import CSRGraph, Deadline, Engine, population_objectives
from mocd._graph import kernel_form, with_null_model

from kinds_reference import cases, partitioned_cases
from reference import all_partitions, partitioned_graphs, sets_of

RESOLUTIONS = st.sampled_from([0, 0.4, 1, 3])


def kernel_graph(case, is_sparse=False):
    graph = kernel_form(with_null_model(case.graph(), case.null_model)).exact
    if not is_sparse:
        return graph
    model = graph.null_model.with_masses(sparse.csr_array(graph.null_model.table))
    weights = graph.weights if graph.weighted else None
    return CSRGraph(graph.offsets, graph.neighbors, weights, graph.degrees, model)


@given(partitioned_cases(), RESOLUTIONS)
def test_a_sparse_model_measures_contracts_and_breaks_even_as_a_dense_one(
    drawn, resolution
):
    case, labels = drawn
    graph, dense = kernel_graph(case, is_sparse=True), kernel_graph(case)
    groups = np.unique(labels, return_inverse=True)[1].astype(np.int32)
    coarse = pickle.loads(pickle.dumps(graph.contracted(groups)))
    apart = np.arange(coarse.n_nodes, dtype=np.int32)
    for each, own in (graph, labels), (coarse, apart):
        f1, f2 = population_objectives(each, own[None])[0]
        assert each.null_model.is_sparse
        assert 1 - f1 - resolution * f2 == pytest.approx(
            case.modularity(labels, resolution), abs=1e-12
        )
    assert graph.null_model.break_even(*graph.entries()) == pytest.approx(
        dense.null_model.break_even(*dense.entries())
    )


@pytest.mark.parametrize(
    ("directed", "limits"),
    [(True, {}), (True, {"min_community_size": 15}), (False, {"n_clusters": 3})],
)
def test_many_thin_layers_get_a_sparse_model_and_their_groups(directed, limits):
    rng = np.random.default_rng(0)
    sources = rng.integers(120, size=(150, 10))
    targets = sources // 20 * 20 + rng.integers(20, size=sources.shape)
    layers = [
        Graph.from_edges(np.column_stack(ends), nodes=range(120), directed=directed)
        for ends in zip(sources, targets, strict=True)
    ]
    graph = Graph.from_layers(layers)
    assert kernel_form(graph).exact.null_model.is_sparse
    model = HPMOCD(random_state=0, max_iter=1, **limits).fit(graph)
    assert model.n_clusters_ == limits.get("n_clusters", 6)
    assert (np.ptp(model.labels_.reshape(6, 20), axis=1) == 0).all()
    each = [metrics.modularity(layer, model.labels_) for layer in layers]
    assert model.modularity_ == pytest.approx(np.mean(each))


@given(partitioned_cases(), RESOLUTIONS)
def test_modularity_equals_the_dense_formula(drawn, resolution):
    case, labels = drawn
    value = metrics.modularity(
        case.graph(), labels, resolution=resolution, null_model=case.null_model
    )
    assert value == pytest.approx(case.modularity(labels, resolution), abs=1e-12)


@given(partitioned_cases(), RESOLUTIONS, st.booleans())
def test_each_move_gains_what_it_says_and_is_the_best(drawn, resolution, is_sparse):
    case, labels = drawn
    engine = Engine(kernel_graph(case, is_sparse), Deadline())
    for node in range(case.n_nodes):
        found = np.asarray(engine.finest.community)
        found[:] = labels
        (gain,) = engine.mover.move_each(engine.finest, [node], resolution)
        trials = np.tile(labels, (case.n_nodes + 1, 1))
        trials[:, node] = np.arange(case.n_nodes + 1)
        best = max(case.modularity(trial, resolution) for trial in trials)
        after = case.modularity(found, resolution)
        assert after == pytest.approx(case.modularity(labels, resolution) + gain)
        assert after == pytest.approx(best, abs=1e-9)


@given(partitioned_cases(max_nodes=16), RESOLUTIONS, st.booleans())
def test_a_whole_run_gains_what_it_says(drawn, resolution, is_sparse):
    case, labels = drawn
    before = case.modularity(labels, resolution)
    engine = Engine(kernel_graph(case, is_sparse), Deadline())
    gain = engine.run(labels, resolution, 0)
    assert case.modularity(labels, resolution) == pytest.approx(before + gain, abs=1e-9)
    engine.make_connected(labels, resolution)
    assert case.modularity(labels, resolution) >= before + gain - 1e-9


@settings(max_examples=30)
@given(cases(max_nodes=6), st.sampled_from([0.5, 1, 2]))
def test_the_front_of_a_tiny_graph_holds_the_optimum(case, resolution):
    model = HPMOCD(null_model=case.null_model, random_state=0).fit(case.graph())
    assert model.modularity_ == pytest.approx(case.modularity(model.labels_), abs=1e-9)
    labels = model.pareto_front_.select(resolution=resolution).labels
    best = max(case.modularity(p, resolution) for p in all_partitions(case.n_nodes))
    assert case.modularity(labels, resolution) >= best - 0.01


@given(partitioned_cases())
def test_a_start_is_never_made_worse(drawn):
    case, labels = drawn
    model = Louvain(init=labels, null_model=case.null_model, random_state=0)
    assert model.fit(case.graph()).modularity_ >= case.modularity(labels) - 1e-6


@given(partitioned_graphs(), RESOLUTIONS)
def test_directed_modularity_equals_networkx(drawn, resolution):
    graph, labels = drawn
    arcs = nx.DiGraph()
    arcs.add_nodes_from(graph)
    arcs.add_edges_from(graph.edges(data=True))
    arcs.add_edge(1, 0, weight=0.5)
    expected = nx.community.modularity(arcs, sets_of(labels), resolution=resolution)
    value = metrics.modularity(
        Graph(arcs, directed=True), labels, resolution=resolution
    )
    assert value == pytest.approx(expected, abs=1e-12)


@given(partitioned_graphs(loops=False))
def test_each_kind_reduces_to_the_plain_one(drawn):
    graph, labels = drawn
    for special in (
        Graph(graph, directed=True),
        Graph(graph, signed=True),
        Graph.from_layers([graph]),
    ):
        assert metrics.modularity(special, labels) == pytest.approx(
            metrics.modularity(graph, labels), abs=1e-12
        )


def test_weights_that_cancel_do_not_list_a_community_twice():
    # Each node's links to the other half add up to zero again and again.
    signs = np.where(np.add.outer(range(60), range(60)) % 2, -1.0, 1.0)
    graph = Graph(signs - np.eye(60), signed=True)
    labels = Louvain(init=np.arange(60) // 30, random_state=0).fit_predict(graph)
    assert labels.tolist() == [0, 1] * 30
