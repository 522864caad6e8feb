import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd import metrics


@given(st.lists(st.tuples(st.integers(0, 2), st.sampled_from("ab")), min_size=4))
def test_pairwise_scores_count_pairs(rows):
    pairs = list(itertools.combinations(rows, 2))
    true = sum(one[0] == other[0] for one, other in pairs)
    found = sum(one[1] == other[1] for one, other in pairs)
    both = sum(one == other for one, other in pairs)
    labels = list(zip(*rows, strict=True))
    assert metrics.pairwise_precision(*labels) == pytest.approx(both / found)
    assert metrics.pairwise_recall(*labels) == pytest.approx(both / true)
    assert metrics.pairwise_f1(*labels) == pytest.approx(2 * both / (true + found))


def test_singletons_agree_with_themselves():
    assert metrics.pairwise_f1([0, 1, 2], [{0}, {1}, {2}]) == 1


def test_front_indicators_by_hand():
    front = [[0, 4], [1, 2], [4, 0]]
    assert metrics.generational_distance(front, [[0, 1], [1, 2]]) == pytest.approx(
        (5 + 0 + 13) ** 0.5 / 3
    )
    assert metrics.spacing(front) == pytest.approx((4 / 3) ** 0.5)
    assert metrics.spacing(front[:1]) == 0
    assert metrics.objective_range(front).tolist() == [4, 4]
    assert metrics.hypervolume(front, [5, 5]) == 1 + 9 + 5
    with pytest.raises(ValueError, match="reference"):
        metrics.hypervolume(front)
