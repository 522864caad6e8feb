import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd._core import Deadline, LocalSearch

from reference import (
    all_partitions,
    connected_pieces,
    kernel_graph,
    modularity,
    partitioned_graphs,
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
