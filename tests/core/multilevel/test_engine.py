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
    connected_pieces,
    graphs,
    kernel_graph,
    modularity,
    partitioned_graphs,
    planted,
    sets_of,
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
        spans = zip(level.offsets[:size], level.ends[:size], strict=True)
        rows = [np.arange(*span) for span in spans]
        stored = np.asarray(level.neighbors)
        entries = np.concatenate([row[np.argsort(stored[row])] for row in rows])
        offsets = np.cumsum([0, *map(len, rows)])
        weights = level.narrow_weights if level.is_narrow else level.weights
        weights = np.array(weights)[entries].astype(float)
        degrees = np.array(level.null_model.masses[:size])
        yield grouping, CSRGraph(offsets, stored[entries], weights, degrees)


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
def test_large_levels_keep_the_same_promises(
    n_threads, narrow_from, monkeypatch, small_graphs_use_threads
):
    monkeypatch.setattr("mocd._core.Effort.NARROW_FROM", narrow_from)
    graph = kernel_graph(planted(300, 30)[0])
    labels = np.arange(graph.n_nodes, dtype=np.int32)
    engine = Engine(graph, Deadline(), n_threads=n_threads)
    engine.run(labels, 1.0, 0)
    after = modularities(population_objectives(graph, labels[None]), 1.0)
    classes = planted(300, 30)[1].astype(np.int32)
    assert after >= modularities(population_objectives(graph, classes[None]), 1.0)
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


def from_singletons(graph, **options):
    labels, engine = (
        np.arange(graph.n_nodes, dtype=np.int32),
        Engine(graph, Deadline(), **options),
    )
    engine.run(labels, 1.0, 0)
    return labels, engine


@pytest.mark.parametrize("random_neighbor", [False, True])
def test_a_sweep_is_the_same_on_any_threads(random_neighbor, small_graphs_use_threads):
    graph = kernel_graph(planted(100, 30, outer=8)[0])
    one, three = (
        from_singletons(graph, random_neighbor=random_neighbor, n_threads=count)[0]
        for count in (1, 3)
    )
    assert one.tolist() == three.tolist()


def test_single_nodes_have_little_left_to_gain_after_their_groups_moved():
    labels, engine = from_singletons(kernel_graph(planted(100, 30, 4, 4)[0]))
    np.asarray(engine.finest.community)[:] = labels
    assert sum(engine.mover.move_each(engine.finest, range(3000), 1.0)) < 0.005


def test_one_active_node_sets_a_whole_path_in_motion():
    """Each edge is heavier than the next, so each node follows the one before it."""
    path = nx.Graph((node, node + 1, {"weight": 0.8**node}) for node in range(9))
    labels = np.array([0] + [1] * 9, np.int32)
    engine = Engine(kernel_graph(path), Deadline(), tol=0)
    engine.move_active(labels, (np.arange(10) == 1).view(np.uint8), 0.0, 0)
    assert len(set(labels)) == 1


@given(graphs(max_nodes=25, loops=False), st.floats(0.5, 4))
def test_refined_groups_are_connected_and_each_gains(graph, resolution):
    """No node moves first, so one community is refined, however poor it is."""
    engine = Engine(kernel_graph(graph), Deadline(), least_gain=1e9)
    engine.run(np.zeros(len(graph), np.int32), resolution, 0)
    alone = np.arange(len(graph))
    for groups in engine.groupings()[:1]:
        if groups.max():  # else refinement joined all, or none and so was passed over
            assert sets_of(groups) == sorted(
                connected_pieces(graph, groups), key=lambda piece: groups[min(piece)]
            )
            for group in sets_of(groups):
                joined = np.where(np.isin(alone, [*group]), len(graph), alone)
                assert (
                    modularity(graph, joined, resolution)
                    >= modularity(graph, alone, resolution) - 1e-9
                )


def test_refinement_takes_apart_what_no_single_move_would():
    labels = np.arange(60, dtype=np.int32) // 10  # pairs of cliques
    Engine(kernel_graph(nx.ring_of_cliques(12, 5)), Deadline(), tol=0).run(
        labels, 1.0, 0
    )
    assert len(set(labels)) == 12


def seen_over_true_gain(graph, run):
    """Nodes that rush to and fro see gains that add up to more than the true one."""
    start = np.arange(graph.n_nodes, dtype=np.int32) % 20
    labels = start.copy()
    seen = run(Engine(graph, Deadline(), n_threads=2), labels, resolution=8, seed=0)
    objectives = population_objectives(graph, np.array([start, labels]))
    return seen / np.diff(modularities(objectives, 8)).item()


def test_nodes_of_long_rows_do_not_rush_to_and_fro(small_graphs_use_threads):
    graph = kernel_graph(nx.gnp_random_graph(400, 0.5, seed=0))
    assert seen_over_true_gain(graph, Engine.run) == pytest.approx(1, abs=0.1)


def test_nodes_under_limits_do_not_rush_to_and_fro(small_graphs_use_threads):
    limits = {"smallest": 10, "largest": 400, "fewest": 1, "most": 400}
    graph = kernel_graph(nx.gnp_random_graph(400, 0.05, seed=0))
    graph = graph.limited(np.ones(400), limits)
    assert 0.5 < seen_over_true_gain(graph, Engine.run_with_count_held) < 1.5


@pytest.mark.parametrize("n_blocks", [1, 2])
def test_nodes_that_all_choose_the_same_partner_still_gather(n_blocks):
    """The graph is complete, and large enough for its nodes to decide in rounds."""
    blocks = np.arange(400) % n_blocks
    weights = np.where(blocks[:, None] == blocks, 1, 0.8) * (1 - np.eye(400))
    labels = np.arange(400, dtype=np.int32)
    Engine(kernel_graph(weights), Deadline(), n_threads=2).run(labels, 1, 0)
    assert sets_of(labels) == sets_of(blocks)


def test_nodes_that_share_few_hubs_do_as_well_in_rounds_as_one_by_one(monkeypatch):
    ends = np.random.default_rng(0).integers([0, 200], [200, 8200], (80_000, 2))
    graph = kernel_graph(nx.adjacency_matrix(nx.Graph(ends.tolist())))
    found = np.tile(np.arange(graph.n_nodes, dtype=np.int32), (2, 1))
    Engine(graph, Deadline(), n_threads=2).run(found[0], 16, 0)
    monkeypatch.setattr("mocd._core.Effort.LARGE_FROM", 10**9)
    Engine(graph, Deadline()).run(found[1], 16, 0)
    in_rounds, one_by_one = modularities(population_objectives(graph, found), 16)
    assert in_rounds > one_by_one - 0.002
