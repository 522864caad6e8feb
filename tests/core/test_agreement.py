import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from sklearn.metrics import adjusted_rand_score

from mocd._core import adjusted_rand

SHAPES = st.tuples(st.integers(1, 4), st.integers(1, 15))


@given(arrays(np.int32, SHAPES, elements=st.integers(0, 20)))
def test_every_pair_equals_scikit_learn(population):
    firsts, seconds = np.indices([len(population)] * 2).reshape(2, -1)
    expected = [
        adjusted_rand_score(population[one], population[other])
        for one, other in zip(firsts, seconds, strict=True)
    ]
    assert adjusted_rand(population, firsts, seconds) == pytest.approx(expected)
