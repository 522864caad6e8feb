from collections import Counter

import networkx as nx
import numpy as np
import pytest

from mocd import PRISM, Graph, metrics
from mocd._core import Deadline, Effort, population_objectives
from mocd._prism.climb import climb
from mocd._prism.particles import ParticleMover
from mocd._search import Run

from reference import karate, kernel_graph, planted


def plain_sweep(graph, labels):
    def modularity_with(node, label):
        trial = [*labels[:node], label, *labels[node + 1 :]]
        groups = nx.utils.groups(dict(enumerate(trial))).values()
        return round(nx.community.modularity(graph, groups), 12)

    for node in graph:
        choices = dict.fromkeys(labels[each] for each in [node, *sorted(graph[node])])
        labels[node] = max(
            (modularity_with(node, c), -i, c) for i, c in enumerate(choices)
        )[2]


@pytest.mark.parametrize("seed", range(3))
def test_the_climb_matches_plain_python(seed):
    graph = nx.gnm_random_graph(25, 50, seed=seed)
    population = np.random.default_rng(seed).integers(25, size=(2, 25), dtype=np.int32)
    expected = population.tolist()
    for labels in expected * 2:
        plain_sweep(graph, labels)
    climb(kernel_graph(graph), population, 2, Deadline(), 2)
    assert population.tolist() == expected


def test_a_vote_is_spared_only_where_the_own_label_would_win():
    """With one guide for both pulls, the winner is it or the plain majority."""
    graph, rng = nx.gnm_random_graph(200, 600, seed=0), np.random.default_rng(0)
    kernel = kernel_graph(graph)
    labels, guide = rng.integers(2, size=(2, 1, 200), dtype=np.int32)
    moved, momenta = labels.copy(), np.full(labels.shape, 9, dtype=np.float32)
    mover = ParticleMover(kernel, Deadline(), 0, 1, kernel, False)
    before = population_objectives(kernel, labels)
    mover.move(moved, before, momenta, guide, guide, np.zeros(1, np.intp), 0.7, 1)
    overcome, resisted = [0], [5]  # leads over the guide's label; the pulls are below 5
    for node in graph:
        votes = Counter(labels[0, list(graph[node])])
        wanted, taken = guide[0, node], moved[0, node]
        assert votes[taken] or not votes
        if votes[wanted]:
            lead = votes[1 - wanted] - votes[wanted]
            (overcome if taken == wanted else resisted).append(lead)
        labels[0, node] = taken
    assert 0 < max(overcome) < min(resisted)


def test_nodes_move_with_their_momentum_as_the_probability():
    pairs = kernel_graph(nx.Graph((2 * i, 2 * i + 1) for i in range(20_000)))
    labels = np.arange(40_000, dtype=np.int32)[None]
    start, momenta = labels.copy(), np.tile(np.float32([0.4, 0]), (1, 20_000))
    mover = ParticleMover(pairs, Deadline(), 0, 1, pairs, False)
    before = population_objectives(pairs, labels)
    mover.move(labels, before, momenta, start, start, np.zeros(1, np.intp), 0.7, 1)
    shares = (labels != start).reshape(-1, 2).mean(axis=0)
    assert shares == pytest.approx(momenta[0, :2], abs=0.01)


def test_every_particle_moves_and_ten_climb_in_every_fifth_generation(monkeypatch):
    climbs = []
    monkeypatch.setattr(Effort, "SMALL_UP_TO", 10)
    monkeypatch.setattr(
        "mocd._prism.published.climb", lambda *given: climbs.append(given)
    )
    adjacency = planted(20, 20)[0] * 1.0
    adjacency.data[:] = np.random.default_rng(0).uniform(1, 2, adjacency.nnz)
    graph = kernel_graph(adjacency + adjacency.T)
    run = Run(graph, 0, 1, Deadline(), np.empty((0, 400), np.int32))
    swarm = PRISM.published()._algorithm().start(run)  # noqa: SLF001
    for generation in range(1, 11):
        swarm.step(generation)
        assert len(climbs) == generation // 5
        assert not np.isnan(swarm.losses).any()
        assert swarm.f1_f2 == pytest.approx(
            population_objectives(graph, swarm.positions)
        )
    assert [(each[0].weighted, len(each[1])) for each in climbs] == [(False, 10)] * 2


def test_it_needs_no_engine_and_ignores_weights(monkeypatch):
    monkeypatch.delattr("mocd._prism.multilevel.LocalSearch")
    plain = Graph(nx.karate_club_graph(), weight=None)
    labels = PRISM.published(random_state=0).fit_predict(nx.karate_club_graph())
    assert np.array_equal(labels, PRISM.published(random_state=0).fit_predict(plain))
    assert metrics.modularity(karate(), labels) > 0.41
