import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from mocd._core.deadline import Deadline
from mocd._core.objectives import population_objectives
from mocd._prism.particles import ParticleMover
from mocd._prism.shared_neighbors import overlaps
from mocd._prism.swarm import constriction, seed_swarm
from mocd._search.search import Run

from reference import graphs, kernel_graph, partitioned_graphs, planted


@given(graphs(max_nodes=20, loops=False))
def test_edge_weights_match_plain_python(graph):
    expected = []
    for node in graph:
        for other in sorted(graph[node]):
            shared = len(set(graph[node]) & set(graph[other]))
            union = len(graph[node]) + len(graph[other]) - shared
            expected.append(max(0.001, (shared + 2) / union))
    assert overlaps(kernel_graph(graph), Deadline(), 2) == pytest.approx(expected)


def test_edge_weights_have_a_floor():
    assert set(overlaps(kernel_graph(nx.star_graph(3000)), Deadline())) == {0.001}


def test_constriction_by_hand():
    assert constriction(0, 3) == pytest.approx(2 / (2.05 + 0.45))
    assert constriction(1 / 3, 3) == pytest.approx(0.729844, abs=1e-6)
    assert constriction(1, 2) == pytest.approx(0.9 * 2 / (2.2 + 0.84**0.5))


def test_seeds_follow_the_propagation_unless_it_collapsed():
    adjacency, groups = planted(20, 20)
    run = Run(kernel_graph(adjacency), 0, 1, Deadline(), np.empty((0, 400), np.int32))
    counts = [len(set(row)) for row in seed_swarm(run, 10, groups.astype(np.int32))]
    assert counts[0] == 20
    assert max(counts[:7]) < 80 < 200 < min(counts[7:])
    collapsed = seed_swarm(run, 10, (groups % 9).astype(np.int32))
    assert min(len(set(row)) for row in collapsed) > 200


@given(partitioned_graphs())
def test_a_particle_never_takes_a_label_that_no_neighbour_has(case):
    graph = kernel_graph(nx.disjoint_union(case[0], nx.path_graph(2)))
    labels = np.append(case[1], [graph.n_nodes - 1] * 2).astype(np.int32)[None]
    guide = np.full_like(labels, graph.n_nodes - 1)
    momenta = np.ones(labels.shape, dtype=np.float32)
    mover = ParticleMover(graph, Deadline(), 0, 1, graph, True)
    before = population_objectives(graph, labels)
    values = mover.move(
        labels, before, momenta, guide, guide, np.zeros(1, np.intp), 0.7, 1
    )
    assert labels[0, -1] not in labels[0, :-2]
    assert values == pytest.approx(population_objectives(graph, labels))
    assert ((momenta >= 0.7) & (momenta <= 0.7901)).all()
