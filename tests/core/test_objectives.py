import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd import Graph
from mocd._core.components import make_connected
from mocd._core.objectives import modularities, population_objectives
from mocd._core.partition import align_labels, sort_by_size

from reference import (
    is_connected_within,
    kernel_graph,
    modularity,
    partitioned_graphs,
    planted,
    sets_of,
)


@given(partitioned_graphs(), st.floats(0, 20))
def test_objectives_give_networkx_modularity(case, resolution):
    graph, labels = case
    objectives = population_objectives(kernel_graph(graph), labels[None], 2)
    expected = modularity(graph, labels, resolution)
    assert modularities(objectives, resolution)[0] == pytest.approx(expected, abs=1e-11)


@given(partitioned_graphs())
def test_splitting_keeps_the_cut_and_connects(case):
    graph, labels = Graph(case[0]), case[1][None]
    before = population_objectives(kernel_graph(graph), labels)[0]
    make_connected(kernel_graph(graph), labels)
    after = population_objectives(kernel_graph(graph), labels)[0]
    assert is_connected_within(graph.adjacency, labels[0])
    assert after[0] == pytest.approx(before[0])
    assert after[1] <= before[1] + 1e-12


@given(partitioned_graphs())
def test_relabelling_keeps_the_partition(case):
    graph, labels = kernel_graph(case[0]), case[1]
    by_size, by_hub = labels[None].copy(), labels[None].copy()
    sort_by_size(by_size)
    align_labels(graph, by_hub)
    communities = sorted(sets_of(labels), key=lambda nodes: (-len(nodes), min(nodes)))
    assert sets_of(by_size[0]) == communities
    for nodes in communities:
        hub = max(sorted(nodes), key=lambda node: graph.degrees[node])
        assert {by_hub[0, node] for node in nodes} == {hub}


@given(partitioned_graphs(), st.randoms())
def test_renumbering_keeps_the_objectives(case, random):
    graph, labels = kernel_graph(case[0]), case[1]
    order = np.array(random.sample(range(len(labels)), len(labels)), dtype=np.int32)
    renumbered = population_objectives(graph.renumbered(order), labels[order][None])
    assert renumbered == pytest.approx(population_objectives(graph, labels[None]))


@pytest.mark.parametrize("n_threads", [1, 3])
def test_renumbering_sorts_short_and_long_rows(n_threads):
    rng = np.random.default_rng(0)
    chances = np.linspace(0, 1, 400)
    upper = np.triu(rng.random((400, 400)) < np.outer(chances, chances), 1)
    upper = upper * rng.integers(1, 5, upper.shape) / 4
    adjacency, order = upper + upper.T, rng.permutation(400).astype(np.int32)
    graph = kernel_graph(adjacency).renumbered(order, n_threads)
    rows, columns, weights = graph.entries()
    expected = adjacency[order][:, order]
    assert np.array_equal([rows, columns], expected.nonzero())
    assert np.array_equal(weights, expected[rows, columns])


@pytest.mark.parametrize("n_threads", [1, 2])
@pytest.mark.parametrize("shape", [(0,), (1,), (7,), (7, 0), (7, 3), (3000, 400)])
def test_modularities_match_numpy_exactly(shape, n_threads):
    rng = np.random.default_rng(0)
    points, resolutions = rng.random((2, shape[0])).T, rng.random(shape[1:])
    expected = (1 - points[:, 0] - np.multiply.outer(resolutions, points[:, 1])).T
    assert np.array_equal(modularities(points, resolutions, n_threads), expected)


def test_threads_that_work_at_once_measure_as_one_does():
    graph = kernel_graph(planted(100, 50)[0])
    population = np.random.default_rng(0).integers(9, size=(600, 5000), dtype=np.int32)
    expected = population_objectives(graph, population)
    assert np.array_equal(population_objectives(graph, population, 4), expected)
