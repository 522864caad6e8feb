import networkx as nx
import pytest

from mocd.reduced_cost import search_partition_by_reduced_cost as search

RING = nx.to_numpy_array(nx.ring_of_cliques(5, 5))


def test_each_restart_counts_its_communities():
    history = search(RING, {})["history"]
    assert {restart["restart_best_n_communities"] for restart in history} == {5}


@pytest.mark.parametrize("seed", [2**32, 2**70])
def test_large_seeds(seed):
    one, other = (search(RING, {}, random_seed=seed) for _ in range(2))
    assert one["history"] == other["history"]
    assert one["config"]["random_seed"] == seed
