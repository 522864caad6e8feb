import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd._core.csr import CSRGraph
from mocd._core.deadline import Deadline
from mocd._core.multilevel.engine import Engine
from mocd._core.objectives import modularities, population_objectives

from reference import (
    best_move,
    graphs,
    kernel_graph,
    modularity,
    partitioned_graphs,
    planted,
)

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
    gain = Engine(kernel_graph(graph), Deadline(), **options).run(labels, resolution, 0)
    assert gain >= 0
    assert gain == pytest.approx(
        modularity(graph, labels, resolution) - before, abs=1e-9
    )


@given(partitioned_graphs(), RESOLUTIONS)
def test_each_move_is_the_best_and_gains_what_it_says(case, resolution):
    graph, start = case
    engine = Engine(kernel_graph(graph), Deadline())
    labels = np.asarray(engine.finest.community)
    labels[:] = start
    gains = engine.mover.move_each(engine.finest, list(graph), resolution)
    for node in graph:
        before = modularity(graph, labels, resolution)
        best = best_move(graph, labels, node, resolution)
        gain = next(gains)
        after = modularity(graph, labels, resolution)
        assert gain == pytest.approx(after - before, abs=1e-9)
        assert after == pytest.approx(best, abs=1e-9)


def levels_of(engine):
    level = engine.finest
    for grouping in engine.groupings():
        level = level.coarser
        size = level.n_nodes
        offsets = np.array(level.offsets[: size + 1])
        rows = np.arange(size).repeat(np.diff(offsets))
        neighbors = np.array(level.neighbors[: offsets[-1]])
        order = np.lexsort((neighbors, rows))
        weights = level.narrow_weights if level.is_narrow else level.weights
        weights = np.array(weights)[order].astype(float)
        degrees = np.array(level.null_model.masses[:size])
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
    csr = kernel_graph(graph)
    engine = Engine(csr, Deadline(), refine=refine)
    engine.run(np.arange(len(graph), dtype=np.int32), 0.5, 0)
    check_contractions(csr, engine)


@pytest.mark.parametrize("n_threads", [1, 3])
@pytest.mark.parametrize("narrow_from", [1, 10**9])
def test_large_levels_keep_the_same_promises(n_threads, narrow_from, monkeypatch):
    monkeypatch.setattr("mocd._core.Effort.NARROW_FROM", narrow_from)
    graph = kernel_graph(planted(300, 30)[0])
    labels = np.arange(graph.n_nodes, dtype=np.int32)
    before = modularities(population_objectives(graph, labels[None]), 1.0)
    engine = Engine(graph, Deadline(), n_threads=n_threads)
    gain = engine.run(labels, 1.0, 0)
    after = modularities(population_objectives(graph, labels[None]), 1.0)
    assert gain == pytest.approx((after - before)[0])
    assert engine.depth > 1
    assert engine.finest.coarser.is_narrow == (narrow_from == 1)
    check_contractions(graph, engine)


@given(graphs(max_nodes=25, weights=st.integers(-3, 3).map(lambda k: 0.1 + k * 2e-17)))
def test_near_ties_end_without_a_limit_on_sweeps(graph):
    deadline = Deadline(20)
    engine = Engine(kernel_graph(graph), deadline, tol=0, max_sweeps=2**31 - 1)
    engine.run(np.arange(len(graph), dtype=np.int32), 1.0, 0)
    assert not deadline.check()


@given(graphs(max_nodes=20, weights=st.sampled_from([1, 1e-30, 1e-60])))
def test_a_very_light_node_leaves_no_group_without_a_number(graph):
    engine = Engine(kernel_graph(graph), Deadline())
    engine.run(np.arange(len(graph), dtype=np.int32), 1.0, 0)
    for grouping, coarse in levels_of(engine):
        assert set(grouping) == set(range(coarse.n_nodes))


def test_it_merges_whole_communities():
    labels = np.arange(60, dtype=np.int32) // 5
    Engine(kernel_graph(nx.ring_of_cliques(12, 5)), Deadline()).run(labels, 0.001, 0)
    assert len(set(labels)) == 1
