import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from mocd import Louvain, metrics
from mocd._core import (
    Deadline,
    Engine,
    Ladder,
    modularities,
    population_objectives,
)

from reference import (
    connected_pieces,
    graphs,
    kernel_graph,
    modularity,
    planted,
    sets_of,
)


def ladder_of(graph):
    ladder = Ladder(kernel_graph(graph), Deadline(), 0, 2)
    return ladder.resolutions, ladder.partitions()


@given(graphs(max_nodes=20))
def test_it_falls_from_singletons_to_components(graph):
    resolutions, rungs = ladder_of(graph)
    assert 1 in resolutions
    assert (np.diff(resolutions) < 0).all()
    assert sets_of(rungs[-2]) == sorted(nx.connected_components(graph), key=min)
    assert len(set(rungs[-1])) == len(graph)
    assert all(sets_of(rung) == connected_pieces(graph, rung) for rung in rungs)


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.ring_of_cliques(12, 4)])
def test_the_rungs_keep_up_with_plain_louvain(graph):
    resolutions, rungs = ladder_of(graph)
    shortfalls = []
    for resolution in resolutions:
        plain = nx.community.louvain_communities(graph, resolution=resolution, seed=0)
        expected = nx.community.modularity(graph, plain, resolution=resolution)
        found = max(modularity(graph, rung, resolution) for rung in rungs)
        shortfalls.append(expected - found)
    assert max(shortfalls) < 0.02
    assert np.mean(shortfalls) < 0.002


def points_in_a_square(n_nodes):
    graph = nx.random_geometric_graph(n_nodes, (10 / np.pi / n_nodes) ** 0.5, seed=0)
    return nx.to_scipy_sparse_array(graph, dtype=float)


@pytest.mark.parametrize(
    "adjacency",
    [planted(50, 50)[0], points_in_a_square(2100)],
    ids=["blocks", "square"],
)
def test_a_large_graphs_front_is_near_a_single_run_at_every_resolution(adjacency):
    graph = kernel_graph(adjacency)
    rungs = Ladder(graph, Deadline(), 0, 1).partitions()
    objectives = population_objectives(graph, rungs)
    for resolution in 2 ** np.arange(-1.75, 12, 0.75):
        single = Louvain(resolution, random_state=0).fit_predict(adjacency)
        expected = metrics.modularity(adjacency, single, resolution=resolution)
        allowed = 0.005 if resolution <= 16 else 0.01
        assert modularities(objectives, resolution).max() > expected - allowed


def test_only_nodes_with_half_their_weight_in_every_rung_are_contracted():
    graph = nx.barbell_graph(4, 1)  # node 4 lies between two cliques
    graph.add_edge(4, 6)
    rungs = np.array([[0] * 5 + [1] * 4, [0] * 4 + [1] * 5, [2] + [0] * 8], np.int32)
    engine = Engine(kernel_graph(nx.adjacency_matrix(graph, range(9))), Deadline())
    groups, cores = engine.settled_cores(rungs, np.arange(3))
    assert groups.tolist() == [0, 1, 1, 1, 2, 3, 3, 3, 3]
    assert np.array(cores.null_model.masses[: cores.n_nodes]).tolist() == [3, 10, 3, 14]


def test_the_objectives_are_those_of_the_rows():
    graph = kernel_graph(planted(50, 50)[0])
    ladder = Ladder(graph, Deadline(), 0, 2)
    population = np.full((ladder.n_rows, graph.n_nodes), -1, np.int32)
    rows, objectives = ladder.fill(population)
    assert len(ladder.resolutions) in rows  # the first of those for gaps
    assert objectives == pytest.approx(population_objectives(graph, population[rows]))
