import numpy as np
import pytest
from scipy import sparse

from mocd._core.assembly import is_listed_both_ways, symmetric_rows


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("n_nodes", [1, 2, 7, 512, 3000, 5_000_000])
def test_rows_match_scipy(n_nodes, weighted):
    rng = np.random.default_rng(0)
    sources, targets = rng.integers(n_nodes, size=(2, 5000), dtype=np.int32)
    weights = rng.random(5000) if weighted else np.ones(5000)
    rows = symmetric_rows(sources, targets, weights if weighted else None, n_nodes, 2)
    half = sparse.csr_array(
        (weights * (sources != targets), (sources, targets)), (n_nodes,) * 2
    )
    expected = half + half.T
    expected.sort_indices()
    assert np.array_equal(rows[0], expected.indptr)
    assert np.array_equal(rows[1], expected.indices)
    np.testing.assert_allclose(rows[2], expected.data)


def test_both_ways_needs_every_reverse_with_its_weight():
    sources, targets = np.array([[0, 1, 1, 2, 2], [1, 0, 2, 1, 2]], dtype=np.int32)
    assert is_listed_both_ways(sources, targets, np.array([1.0, 1, 2, 2, 5]))
    assert not is_listed_both_ways(sources, targets, np.array([1.0, 1, 2, 3, 5]))
    assert not is_listed_both_ways(sources[1:], targets[1:], None)
    assert not is_listed_both_ways(sources[4:], targets[4:], None)
