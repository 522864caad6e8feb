import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd import Graph
from mocd._core.csr import CSRGraph
from mocd._core.multilevel import Engine
from mocd._core.objectives import modularities, population_objectives
from mocd._core.threads import Watch

from reference import graphs, modularity, partitioned_graphs, planted

RESOLUTIONS = st.floats(0, 8)
OPTIONS = st.fixed_dictionaries(
    {
        "refine": st.booleans(),
        "random_neighbor": st.booleans(),
        "max_sweeps": st.sampled_from([1, None]),
    }
)


@given(partitioned_graphs(), RESOLUTIONS, OPTIONS)
def test_gains_equal_the_recomputed_difference_and_never_lose(
    case, resolution, options
):
    graph, labels = case
    before = modularity(graph, labels, resolution)
    gain = Engine(Graph(graph)._exact, Watch(), **options).run(labels, resolution, 0)
    assert gain >= 0
    assert gain == pytest.approx(
        modularity(graph, labels, resolution) - before, abs=1e-9
    )


@given(graphs(), RESOLUTIONS, st.data())
def test_the_gain_of_a_single_move(graph, resolution, data):
    engine = Engine(Graph(graph)._exact, Watch(), tol=0)
    labels = np.arange(len(graph), dtype=np.int32)
    while engine.run(labels, resolution, 0) > 0:
        pass
    labels[data.draw(st.sampled_from(list(graph)))] = data.draw(st.sampled_from(labels))
    before = modularity(graph, labels, resolution)
    gain = engine.run(labels, resolution, 1)
    assert gain == pytest.approx(
        modularity(graph, labels, resolution) - before, abs=1e-9
    )


def levels_of(engine):
    level = engine.finest
    for grouping in engine.groupings():
        level = level.coarser
        size = level.n_nodes
        offsets = np.array(level.offsets[: size + 1])
        rows = np.arange(size).repeat(np.diff(offsets))
        neighbors = np.array(level.neighbors[: offsets[-1]])
        order = np.lexsort((neighbors, rows))
        weights = np.array(level.weights)[order]
        degrees = np.array(level.degrees[:size])
        yield grouping, CSRGraph(offsets, neighbors[order], weights, degrees)


def check_contractions(graph, engine):
    groups = np.arange(graph.n_nodes)
    for grouping, coarse in levels_of(engine):
        groups = grouping[groups]
        labels = np.arange(coarse.n_nodes, dtype=np.int32) // 2
        expected = population_objectives(graph, labels[groups][None])
        assert population_objectives(coarse, labels[None]) == pytest.approx(expected)


@given(graphs(max_nodes=30), st.booleans())
def test_contraction_preserves_both_objectives(graph, refine):
    kernel_graph = Graph(graph)._exact
    engine = Engine(kernel_graph, Watch(), refine=refine)
    engine.run(np.arange(len(graph), dtype=np.int32), 0.5, 0)
    check_contractions(kernel_graph, engine)


@pytest.mark.parametrize("n_threads", [None, 1, 3])
def test_large_levels_keep_the_same_promises(n_threads):
    graph = Graph(planted(300, 30)[0])._exact
    labels = np.arange(graph.n_nodes, dtype=np.int32)
    before = modularities(population_objectives(graph, labels[None]), 1.0)
    engine = Engine(graph, Watch(), n_threads=n_threads)
    gain = engine.run(labels, 1.0, 0)
    after = modularities(population_objectives(graph, labels[None]), 1.0)
    assert gain == pytest.approx((after - before)[0])
    assert engine.depth > 1
    check_contractions(graph, engine)


@given(graphs(max_nodes=25, weights=st.integers(-3, 3).map(lambda k: 0.1 + k * 2e-17)))
def test_near_ties_end_without_a_limit_on_sweeps(graph):
    watch = Watch(20)
    engine = Engine(Graph(graph)._exact, watch, tol=0, max_sweeps=2**31 - 1)
    engine.run(np.arange(len(graph), dtype=np.int32), 1.0, 0)
    assert not watch.check()


@given(graphs(max_nodes=20, weights=st.sampled_from([1, 1e-30, 1e-60])))
def test_a_very_light_node_leaves_no_group_without_a_number(graph):
    engine = Engine(Graph(graph)._exact, Watch())
    engine.run(np.arange(len(graph), dtype=np.int32), 1.0, 0)
    for grouping, coarse in levels_of(engine):
        assert set(grouping) == set(range(coarse.n_nodes))


def test_it_merges_whole_communities():
    labels = np.arange(60, dtype=np.int32) // 5
    Engine(Graph(nx.ring_of_cliques(12, 5))._exact, Watch()).run(labels, 0.001, 0)
    assert len(set(labels)) == 1
