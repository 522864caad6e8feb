import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd import MOCDPSO
from mocd._core.deadline import Deadline
from mocd._front.measures import make_scorers
from mocd._mocdpso.locus_particles import ParticleMover
from mocd._mocdpso.swarm import density_leader
from mocd._search import Run

from reference import graphs, karate, kernel_graph, sets_of


def particle_mover(graph):
    scorers = make_scorers(graph, ["modularity"])
    return ParticleMover(graph, Deadline(), 0, scorers, 0.5, 1.5, 1.5, 0.5)


@given(graphs(loops=False), st.randoms())
def test_links_decode_to_their_components_and_back(graph, random):
    position = [random.randrange(max(len(graph[node]), 1)) for node in graph]
    links = nx.empty_graph(len(graph))
    links.add_edges_from((v, sorted(graph[v])[position[v]]) for v in graph if graph[v])
    mover = particle_mover(kernel_graph(graph))
    labels = mover.decode(np.array([position], dtype=np.int32))
    assert sets_of(labels[0]) == sorted(nx.connected_components(links), key=min)
    assert np.array_equal(mover.decode(mover.encode(labels)), labels)


def test_only_fast_nodes_take_another_link():
    mover = particle_mover(kernel_graph(nx.complete_graph(6)))
    start = np.full((1, 6), 2, dtype=np.int32)
    positions, velocities = start.copy(), np.float32([[0, 2, -2, 2.4, -2.4, 100]])
    bases = np.array([-1])
    mover.move(positions, velocities, start, start[0], start, bases, start.copy(), 1)
    assert velocities[0] == pytest.approx([0, 1, -1, 1.2, -1.2, 4])
    assert (positions[0] != 2).tolist() == [False] * 3 + [True] * 3


def test_the_leader_has_the_farthest_near_neighbours():
    losses = np.array(
        [[0, 1], [0.01, 0.99], [0.5, 0.5], [0.55, 0.45], [0.65, 0.35], [1, 0]]
    )
    assert density_leader(losses, 0.2, np.random.default_rng(0)) == 4


def test_a_particle_that_leads_itself_stays_where_it_is():
    run = Run(kernel_graph(karate()), 0, 1, Deadline(), np.empty((0, 34)), True)
    swarm = MOCDPSO.published(population_size=1)._algorithm().start(run)  # noqa: SLF001
    start = swarm.positions.copy()
    for generation in range(1, 6):
        swarm.step(generation)
    assert np.array_equal(swarm.positions, start)
    assert not swarm.velocities.any()


@pytest.mark.parametrize("make", [MOCDPSO, MOCDPSO.published])
def test_the_archive_holds_the_positions_of_its_members(make):
    model = make(archive_size=4)
    start = np.empty((0, 34), np.int32), model.init == "random"
    run = Run(kernel_graph(karate()), 0, 1, Deadline(), *start)
    swarm = model._algorithm().start(run)  # noqa: SLF001
    for generation in range(1, 20):
        swarm.step(generation)
        positions = swarm.archive.positions[swarm.archive.slots]
        assert np.array_equal(swarm.mover.decode(positions), swarm.finish())
