from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd import Graph
from mocd._core.objectives import population_objectives
from mocd._core.threads import Watch
from mocd._estimators.archive import CrowdingArchive, QueueArchive
from mocd._estimators.label_flight import LabelFlight
from mocd._estimators.label_swarm import constriction, seed_swarm
from mocd._estimators.link_flight import LinkFlight
from mocd._estimators.link_swarm import density_leader
from mocd._estimators.search import Run
from mocd._estimators.shared_neighbors import overlaps
from mocd._estimators.variation import Variation
from mocd._measures import make_scorers

from reference import crowding, dominates, graphs, partitioned_graphs, planted, sets_of


def child_of(graph, parents, crossover_rate, mutation_rate):
    pool = np.vstack([parents, parents[:1]]).astype(np.int32)
    operators = Variation(graph, Watch(), 0, 1, crossover_rate, mutation_rate)
    rows = np.arange(len(pool))
    objectives = operators.breed(pool, rows[None, :-1], rows[-1:], 1)
    assert objectives == pytest.approx(population_objectives(graph, pool[-1:]))
    return pool[-1]


@pytest.mark.parametrize("n_parents", [1, 2, 3, 4, 5])
def test_crossover_takes_a_most_common_label(n_parents):
    parents = np.random.default_rng(0).integers(4, size=(n_parents, 500))
    child = child_of(Graph(nx.path_graph(500))._exact, parents, 1, 0)
    for label, votes in zip(child, map(Counter, parents.T), strict=True):
        assert votes[label] == max(votes.values())


@pytest.mark.parametrize("votes", [[0, 1, 2, 3], [0, 0, 1, 1], [0, 1, 2]])
def test_crossover_breaks_ties_evenly(votes):
    parents = np.tile(np.array(votes)[:, None], 4000)
    child = child_of(Graph(nx.path_graph(4000))._exact, parents, 1, 0)
    assert np.bincount(child) / 4000 == pytest.approx(1 / len(set(votes)), abs=0.03)


@given(partitioned_graphs(loops=False))
def test_mutation_takes_the_heaviest_label_of_the_neighbours(case):
    graph, labels = case
    child = child_of(Graph(graph)._exact, labels[None], 0, 1)
    for node in graph:
        votes = Counter({labels[node]: 0})
        for other, edge in graph[node].items():
            votes[labels[other]] += edge["weight"]
        assert votes[child[node]] == pytest.approx(max(votes.values()))
        labels[node] = child[node]


@given(graphs(max_nodes=20, loops=False))
def test_edge_weights_match_plain_python(graph):
    expected = []
    for node in graph:
        for other in sorted(graph[node]):
            shared = len(set(graph[node]) & set(graph[other]))
            union = len(graph[node]) + len(graph[other]) - shared
            expected.append(max(0.001, (shared + 2) / union))
    assert overlaps(Graph(graph)._exact, Watch(), 2) == pytest.approx(expected)


def test_edge_weights_have_a_floor():
    assert set(overlaps(Graph(nx.star_graph(3000))._exact, Watch())) == {0.001}


def test_constriction_by_hand():
    assert constriction(0, 3) == pytest.approx(2 / (2.05 + 0.45))
    assert constriction(1 / 3, 3) == pytest.approx(0.729844, abs=1e-6)
    assert constriction(1, 2) == pytest.approx(0.9 * 2 / (2.2 + 0.84**0.5))


def test_seeds_follow_the_propagation_unless_it_collapsed():
    adjacency, groups = planted(20, 20)
    run = Run(Graph(adjacency)._exact, 0, 1, Watch(), np.empty((0, 400), np.int32))
    counts = [len(set(row)) for row in seed_swarm(run, 10, groups.astype(np.int32))]
    assert counts[0] == 20
    assert max(counts[:7]) < 80 < 200 < min(counts[7:])
    collapsed = seed_swarm(run, 10, (groups % 9).astype(np.int32))
    assert min(len(set(row)) for row in collapsed) > 200


@given(partitioned_graphs())
def test_a_particle_never_takes_a_label_that_no_neighbour_has(case):
    graph = Graph(nx.disjoint_union(case[0], nx.path_graph(2)))._exact
    labels = np.append(case[1], [graph.n_nodes - 1] * 2).astype(np.int32)[None]
    guide = np.full_like(labels, graph.n_nodes - 1)
    momenta = np.ones(labels.shape, dtype=np.float32)
    flight = LabelFlight(graph, Watch(), 0, 1)
    values = flight.move(labels, momenta, guide, guide, np.zeros(1, np.intp), 0.7, 1)
    assert labels[0, -1] not in labels[0, :-2]
    assert values == pytest.approx(population_objectives(graph, labels))
    assert ((momenta >= 0.7) & (momenta <= 0.7901)).all()


def link_flight(graph):
    scorers = make_scorers(graph, ["modularity"])
    return LinkFlight(graph, Watch(), 0, scorers, 0.5, 1.5, 0.5)


@given(graphs(loops=False), st.randoms())
def test_links_decode_to_their_components_and_back(graph, random):
    position = [random.randrange(max(len(graph[node]), 1)) for node in graph]
    links = nx.empty_graph(len(graph))
    links.add_edges_from((v, sorted(graph[v])[position[v]]) for v in graph if graph[v])
    flight = link_flight(Graph(graph)._exact)
    labels = flight.decode(np.array([position], dtype=np.int32))
    assert sets_of(labels[0]) == sorted(nx.connected_components(links), key=min)
    assert np.array_equal(flight.decode(flight.encode(labels)), labels)


def test_only_fast_nodes_take_another_link():
    flight = link_flight(Graph(nx.complete_graph(6))._exact)
    start = np.full((1, 6), 2, dtype=np.int32)
    positions, velocities = start.copy(), np.float32([[0, 2, -2, 2.4, -2.4, 100]])
    bases = np.array([-1])
    flight.move(positions, velocities, start, start[0], start, bases, start.copy(), 1)
    assert velocities[0] == pytest.approx([0, 1, -1, 1.2, -1.2, 4])
    assert (positions[0] != 2).tolist() == [False] * 3 + [True] * 3


def test_the_leader_has_the_farthest_near_neighbours():
    losses = np.array(
        [[0, 1], [0.01, 0.99], [0.5, 0.5], [0.55, 0.45], [0.65, 0.35], [1, 0]]
    )
    assert density_leader(losses, np.random.default_rng(0)) == 4


def offers(seed):
    rng = np.random.default_rng(seed)
    for batch in range(12):
        losses = rng.dirichlet(np.ones(3), 5) + rng.random((5, 1)) / 5
        yield 5 * batch + np.arange(5, dtype=np.int32)[:, None], losses


def most_crowded(points):
    return np.argmin(crowding(points))


def oldest_but_no_best(points):
    return min(set(range(len(points))) - set(np.argmin(points, axis=0)))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("kind", "leaver"),
    [(CrowdingArchive, most_crowded), (QueueArchive, oldest_but_no_best)],
)
def test_archives_match_plain_python(kind, leaver, seed):
    archive, members = kind(8, 1, 3), {}
    for names, losses in offers(seed):
        archive.add(names, losses)
        members |= dict(zip(names[:, 0], losses.tolist(), strict=True))
        members = {
            name: point
            for name, point in members.items()
            if not any(dominates(other, point) for other in members.values())
        }
        while len(members) > 8:
            del members[list(members)[leaver(list(members.values()))]]
        assert archive.labels[archive.slots, 0].tolist() == list(members)
        assert archive.losses.tolist() == list(members.values())


def test_the_queue_keeps_equal_values_of_other_partitions():
    archive = QueueArchive(5, 2, 2)
    archive.add(np.array([[0, 1], [0, 0], [0, 1]], dtype=np.int32), np.ones((3, 2)))
    assert archive.labels[archive.slots].tolist() == [[0, 1], [0, 0]]
