import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd._core import Deadline
from mocd._hpmocd.recombination import Recombination

from reference import (
    connected_pieces,
    kernel_graph,
    modularity,
    partitioned_graphs,
    sets_of,
)


def children_of(graph, parents, resolution, crossover_rate, count=1, seconds=None):
    pool = np.vstack([parents, np.zeros((count, len(graph)))]).astype(np.int32)
    rows = np.arange(len(pool))
    mates = np.tile(rows[: len(parents)], (count, 1))
    arguments = kernel_graph(graph), Deadline(seconds), 0, 2, crossover_rate, 0.5
    objectives = Recombination(*arguments).breed(
        pool, mates, rows[len(parents) :], np.full(count, float(resolution)), 1
    )
    assert (pool[: len(parents)] == parents).all()
    return pool[len(parents) :], objectives


@given(partitioned_graphs(), st.floats(0, 8), st.sampled_from([0, 1]))
def test_a_child_is_connected_scored_and_no_worse_than_its_only_parent(
    case, resolution, crossover_rate
):
    graph, parent = case
    [child], [(f1, f2)] = children_of(graph, parent[None], resolution, crossover_rate)
    assert sets_of(child) == connected_pieces(graph, child)
    assert 1 - f1 == pytest.approx(modularity(graph, child, 0), abs=1e-9)
    value = modularity(graph, child, resolution)
    assert 1 - f1 - resolution * f2 == pytest.approx(value, abs=1e-9)
    assert value >= modularity(graph, parent, resolution) - 1e-9


def test_crossover_moves_the_groups_on_which_the_parents_agree():
    # No single node gains by leaving either parent, but their overlap is the optimum.
    graph, cliques = nx.ring_of_cliques(6, 8), np.arange(48) // 8
    parents = np.array([cliques // 2, (cliques + 1) % 6 // 2])
    children, _ = children_of(graph, parents, 1, 1, count=8)
    assert all(sets_of(child) == sets_of(cliques) for child in children)


def test_a_child_that_there_was_no_time_for_has_no_objectives():
    parents = np.zeros((1, 5), dtype=int)
    assert np.isnan(children_of(nx.path_graph(5), parents, 1, 1, seconds=-1)[1]).all()
