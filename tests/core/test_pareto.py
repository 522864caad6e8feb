import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mocd._core.pareto import crowding_distance, non_dominated_sort

from reference import crowding, dominates

POINTS = arrays(
    float, st.tuples(st.integers(1, 25), st.integers(2, 4)), elements=st.integers(0, 5)
)


def peeled_ranks(points):
    ranks, left, rank = np.zeros(len(points), int), set(range(len(points))), 0
    while left:
        front = {
            i for i in left if not any(dominates(points[j], points[i]) for j in left)
        }
        ranks[list(front)] = rank
        left, rank = left - front, rank + 1
    return ranks


@given(POINTS)
def test_sorting_matches_peeling(points):
    assert non_dominated_sort(points).tolist() == peeled_ranks(points).tolist()


@pytest.mark.parametrize("n_objectives", [2, 3, 5])
def test_crowding_matches_plain_python(n_objectives):
    points = np.random.default_rng(0).random((60, n_objectives))
    ranks = non_dominated_sort(points)
    distances = crowding_distance(points, ranks)
    for rank in set(ranks):
        expected = crowding(points[ranks == rank].tolist())
        assert distances[ranks == rank] == pytest.approx(expected)


def test_threads_change_nothing_on_a_large_population():
    points = np.random.default_rng(0).random((6000, 3))
    ranks = non_dominated_sort(points, 1)
    assert (non_dominated_sort(points, 3) == ranks).all()
    assert (
        crowding_distance(points, ranks, 3) == crowding_distance(points, ranks)
    ).all()


def test_crowding_takes_equal_values_in_their_order():
    points = np.random.default_rng(0).integers(9, size=(101, 2)).astype(float)
    distances = crowding_distance(points, np.zeros(101, np.intp))
    assert distances == pytest.approx(crowding(points.tolist()))
