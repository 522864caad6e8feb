import math
import pickle

import networkx as nx
import numpy as np
import pytest

from mocd import ParetoFront, metrics
from mocd._front.measures import MEASURES

RING = nx.ring_of_cliques(8, 4)
NODES = np.arange(32)
LOWER_IS_BETTER = {"min_max_cut", "conductance", "expansion", "normalized_cut"}


@pytest.fixture(scope="module")
def front():
    scales = [NODES // size for size in (4, 1, 32, 8, 16)]
    return ParetoFront(RING, [*scales, 7 - NODES // 4, NODES % 2])


def test_members_are_distinct_undominated_and_coarse_to_fine(front):
    assert front.n_clusters.tolist() == [1, 2, 4, 8, 32]
    assert front[-2].objectives == pytest.approx([8 / 56, 1 / 8])
    assert [member.n_clusters for member in front[1:3]] == [2, 4]
    assert front[1].communities == [set(range(16)), set(range(16, 32))]


def test_it_is_read_only_even_after_pickling(front):
    for each in front, pickle.loads(pickle.dumps(front)):
        for array in each.labels, each.objectives, each.saving, each[0].labels:
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 1


def test_ranges_say_where_each_member_wins(front):
    assert front[3].resolution_range[0] == pytest.approx((4 / 56) / (1 / 8))
    for member in front:
        low, high = member.resolution_range
        assert front.select(resolution=min((low + high) / 2, 2 * low + 1)) == member


def test_the_saving_by_hand(front):
    fit = 48 * math.log((48 / 56) * 8) + 8 * math.log((8 / 56) / (7 / 8))
    cost = math.log(math.factorial(32) / 24**8) + math.log(math.comb(31, 7))
    assert front[3].saving == pytest.approx(fit - cost)
    assert front[0].saving == 0


@pytest.mark.parametrize(
    ("criteria", "count"),
    [
        ({}, 8),
        ({"rule": "description_length"}, 4),
        ({"rule": "persistence"}, 8),
        ({"n_clusters": 5}, 4),
        ({"rule": "modularity", "min_size": 5}, 4),
        ({"max_size": 3}, 32),
        ({"rule": lambda front: front[1]}, 2),
    ],
)
def test_select(front, criteria, count):
    assert front.select(**criteria).n_clusters == count


@pytest.mark.parametrize("name", MEASURES)
def test_each_measure_selects_in_its_own_direction(front, name):
    values = [getattr(metrics, name)(RING, labels) for labels in front.labels]
    best = min(values) if name in LOWER_IS_BETTER else max(values)
    assert values[front.select(name).index] == best
    assert front.to_frame(name)[name].tolist() == pytest.approx(values)


@pytest.mark.parametrize(
    ("criteria", "message"),
    [
        ({"rule": "best"}, "rule must be"),
        ({"rule": "auto", "resolution": 1}, "not both"),
        ({"min_size": 33}, "up to 32 nodes"),
        ({"rule": lambda front: 99}, "position below 5"),
    ],
)
def test_bad_criteria(front, criteria, message):
    with pytest.raises(ValueError, match=message):
        front.select(**criteria)


def test_hypervolume_by_hand():
    front = ParetoFront(RING, [NODES // 4, NODES // 16])
    expected = (1 - 2 / 56) * (1 / 2) + (1 - 8 / 56) * (1 / 2 - 1 / 8)
    assert front.hypervolume() == pytest.approx(expected)
