from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from mocd._core.deadline import Deadline
from mocd._core.objectives import population_objectives
from mocd._hpmocd.variation import Variation

from reference import (
    kernel_graph,
    partitioned_graphs,
)


def child_of(graph, parents, crossover_rate, mutation_rate):
    pool = np.vstack([parents, parents[:1]]).astype(np.int32)
    operators = Variation(graph, Deadline(), 0, 1, crossover_rate, mutation_rate)
    rows = np.arange(len(pool))
    objectives = operators.breed(pool, rows[None, :-1], rows[-1:], 1)
    assert objectives == pytest.approx(population_objectives(graph, pool[-1:]))
    return pool[-1]


@pytest.mark.parametrize("n_parents", [1, 2, 3, 4, 5])
def test_crossover_takes_a_most_common_label(n_parents):
    parents = np.random.default_rng(0).integers(4, size=(n_parents, 500))
    child = child_of(kernel_graph(nx.path_graph(500)), parents, 1, 0)
    for label, votes in zip(child, map(Counter, parents.T), strict=True):
        assert votes[label] == max(votes.values())


@pytest.mark.parametrize("votes", [[0, 1, 2, 3], [0, 0, 1, 1], [0, 1, 2]])
def test_crossover_breaks_ties_evenly(votes):
    parents = np.tile(np.array(votes)[:, None], 4000)
    child = child_of(kernel_graph(nx.path_graph(4000)), parents, 1, 0)
    assert np.bincount(child) / 4000 == pytest.approx(1 / len(set(votes)), abs=0.03)


@given(partitioned_graphs(loops=False))
def test_mutation_takes_the_heaviest_label_of_the_neighbours(case):
    graph, labels = case
    child = child_of(kernel_graph(graph), labels[None], 0, 1)
    for node in graph:
        votes = Counter({labels[node]: 0})
        for other, edge in graph[node].items():
            votes[labels[other]] += edge["weight"]
        assert votes[child[node]] == pytest.approx(max(votes.values()))
        labels[node] = child[node]


def mutants_of(graph, parents, rate, n_threads=1):
    count = len(parents)
    pool, rows = np.vstack([parents, parents]).astype(np.int32), np.arange(count)
    operators = Variation(graph, Deadline(), 0, n_threads, 0, rate)
    objectives = operators.breed(pool, rows[:, None], rows + count, 1)
    assert objectives == pytest.approx(population_objectives(graph, pool[count:]))
    return pool[count:]


@pytest.mark.parametrize("density", [0.03, 0.3, 0.8])
def test_each_of_many_children_mutates_by_its_own_labels(density):
    graph = nx.gnp_random_graph(80, density, seed=0)
    parents = np.random.default_rng(0).integers(6, size=(11, 80))
    children = mutants_of(kernel_graph(graph), parents, 1)
    assert np.array_equal(children, mutants_of(kernel_graph(graph), parents, 1, 2))
    for labels, child in zip(parents, children, strict=True):
        for node in graph:
            votes = Counter(
                labels[list(graph[node])] if graph[node] else [labels[node]]
            )
            assert votes[child[node]] == max(votes.values())
            labels[node] = child[node]


@pytest.mark.parametrize("rate", [0.2, 0.5, 1])
@pytest.mark.parametrize("repeats", [2, 30])
def test_mutation_keeps_its_rate_and_breaks_ties_evenly(repeats, rate):
    labels = [0, *[1, 2, 3] * repeats, 4]
    star = kernel_graph(nx.star_graph(len(labels) - 1))
    hubs = mutants_of(star, np.tile(labels, (4000, 1)), rate)[:, 0]
    shares = [1 - rate, *[rate / 3] * 3]
    assert np.bincount(hubs) / 4000 == pytest.approx(shares, abs=0.03)
