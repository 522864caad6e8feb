"""NumPy 1 on Windows makes 32-bit arrays of Python's integers. Imitate that."""

import sys

import numpy as np
import pytest

from mocd import HPMOCD, MOCDPSO, PRISM, Louvain, ReducedCostSearch, metrics

from reference import planted


class NarrowNumpy:
    def __getattr__(self, name):
        function = getattr(np, name)
        if name not in ("arange", "array", "asarray", "full", "zeros", "empty", "ones"):
            return function

        def narrowed(*arguments, **options):
            result = function(*arguments, **options)
            given = [*arguments, *options.values()]
            is_chosen = any(each is np.int64 or each is np.intp for each in given)
            is_chosen |= any(
                isinstance(each, np.ndarray | np.generic) for each in given
            )
            is_chosen |= not isinstance(arguments[0], int | list | tuple | range)
            is_chosen |= options.get("dtype", int) is not int
            if (
                result.dtype != np.int64
                or is_chosen
                or abs(result).max(initial=0) >= 2**31
            ):
                return result
            return result.astype(np.int32)

        return narrowed


@pytest.fixture
def narrow(monkeypatch):
    def narrow():
        for name, module in list(sys.modules.items()):
            if name.startswith("mocd.") and hasattr(module, "np"):
                monkeypatch.setattr(module, "np", NarrowNumpy())

    return narrow


@pytest.mark.parametrize(
    "model",
    [
        HPMOCD(),
        HPMOCD(n_clusters=7, n_init=2),
        HPMOCD.published(max_iter=3),
        PRISM(max_iter=3),
        PRISM.published(max_iter=5),
        MOCDPSO(max_iter=3),
        Louvain(),
        ReducedCostSearch(n_restarts=1),
    ],
    ids=lambda model: type(model).__name__,
)
def test_fits_do_not_change(narrow, model):
    adjacency = planted(10, 20)[0]
    expected = model.set_params(random_state=0).fit(adjacency).labels_
    narrow()
    assert np.array_equal(model.fit(adjacency).labels_, expected)
    assert metrics.pairwise_f1(expected, expected) == 1


def test_large_counts_of_pairs_do_not_overflow(narrow):
    narrow()
    halves = np.arange(200_000) % 2
    assert metrics.pairwise_f1(halves, halves * 0) == pytest.approx(2 / 3, abs=1e-4)
