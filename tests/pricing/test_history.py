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


@pytest.mark.parametrize("method", ["multilevel", "published"])
def test_passes_follow_on_from_each_other(method):
    found = search(RING, {"mu": 1}, shake_rounds=40, method=method)
    assert "method" not in found["config"]
    for each in (each for run in found["history"] for each in run["rounds"]):
        passes = each["passes"]
        assert [p["pass"] for p in passes] == list(range(each["n_passes"]))
        befores = [p["score_before"] for p in passes] + [each["end_score"]]
        afters = [each["start_score"]] + [p["score_after"] for p in passes]
        assert befores == pytest.approx(afters)
