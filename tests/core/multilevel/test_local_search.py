import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd._core import Deadline, LocalSearch, population_objectives

from reference import (
    all_partitions,
    connected_pieces,
    kernel_graph,
    modularity,
    partitioned_graphs,
    planted,
    sets_of,
)


@given(partitioned_graphs(), st.lists(st.floats(0, 8), min_size=1, max_size=3))
def test_each_row_improves_at_its_own_resolution(case, resolutions):
    graph, start = case
    population = np.tile(start, (len(resolutions), 1))
    search = LocalSearch(kernel_graph(graph), Deadline(), 0, 2)
    search.improve(population, np.array(resolutions), 0)
    for labels, resolution in zip(population, resolutions, strict=True):
        assert sets_of(labels) == connected_pieces(graph, labels)
        before = modularity(graph, start, resolution)
        assert modularity(graph, labels, resolution) >= before - 1e-9


@pytest.mark.parametrize("resolution", [0.1, 1, 3, 30])
def test_it_reaches_what_a_full_enumeration_does(resolution):
    graph = nx.convert_node_labels_to_integers(nx.barbell_graph(3, 1))
    population = np.tile(np.arange(7, dtype=np.int32), (8, 1))
    search = LocalSearch(kernel_graph(graph), Deadline(), 0, 1)
    search.improve(population, np.full(8, float(resolution)), 0)
    best = max(modularity(graph, each, resolution) for each in all_partitions(7))
    found = max(modularity(graph, each, resolution) for each in population)
    assert found == pytest.approx(best)


def test_a_crossed_rung_starts_from_where_its_parents_agree():
    graph, cliques = nx.ring_of_cliques(6, 8), np.arange(48) // 8
    drafts = np.array([cliques // 2, (cliques + 1) % 6 // 2], np.int32)
    search = LocalSearch(kernel_graph(graph), Deadline(), 0, 2)
    rungs, parents = np.empty_like(drafts), np.array([[0, 1]] * 2, dtype=np.intp)
    search.cross(rungs, np.array([1.0, 0.0]), parents[0], drafts, parents, 2)
    assert sets_of(rungs[0]) == sets_of(cliques)
    assert not rungs[1].any()


def test_one_descent_drafts_each_scale_and_marks_repeats():
    graph, cliques = nx.ring_of_cliques(6, 8), np.arange(48) // 8
    search = LocalSearch(kernel_graph(graph), Deadline(), 0, 1)
    rungs, resolutions = np.empty((4, 48), np.int32), np.array([100, 2, 1, 0.001])
    is_new, _ = search.anneal(rungs, resolutions, np.arange(4, dtype=np.intp), 1)
    assert is_new.tolist() == [True, True, False, True]
    assert sets_of(rungs[1]) == sets_of(cliques)
    assert len(set(rungs[0])) == 48 and len(set(rungs[3])) < 6


@given(partitioned_graphs(), st.integers(1, 19))
def test_rows_that_are_scored_together_get_their_own_values(case, count):
    graph, labels = case
    population = np.array([labels % (row + 1) for row in range(count)], np.int32)
    rows = np.arange(count)[::-1]
    values = 1 - population_objectives(kernel_graph(graph), population, 2, rows).sum(1)
    expected = [modularity(graph, population[row], 1) for row in rows]
    assert values == pytest.approx(expected, abs=1e-9)


def test_threads_that_share_an_engine_change_nothing(
    monkeypatch, small_graphs_use_threads
):
    monkeypatch.setattr("mocd._core.Effort.NARROW_FROM", 1000)
    graph = kernel_graph(planted(300, 30)[0])
    found = np.tile(np.arange(graph.n_nodes, dtype=np.int32), (3, 1, 1))
    for population, n_threads in zip(found, [1, 2, 5], strict=True):
        LocalSearch(graph, Deadline(), 0, n_threads).improve(population, np.ones(1), 0)
    assert (found == found[0]).all()
    assert found.max() < 300
