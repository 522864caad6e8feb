import pickle

import numpy as np
import pytest
from sklearn.base import clone

from mocd import HPMOCD, MOCDPSO, PRISM, Louvain

from reference import planted

KINDS = HPMOCD, PRISM, MOCDPSO, Louvain


@pytest.mark.parametrize("kind", KINDS)
def test_a_preset_is_ordinary_parameters(kind):
    model = kind.published(random_state=3)
    assert model.get_params() != kind(random_state=3).get_params()
    for copy in clone(model), pickle.loads(pickle.dumps(model)):
        assert copy.get_params() == model.get_params()
    assert kind.published(**kind().get_params()).get_params() == kind().get_params()


@pytest.mark.parametrize("kind", [MOCDPSO, Louvain])
def test_threads_change_nothing(kind, small_graphs_use_threads):
    """The other presets are among the hard inputs' estimators."""
    graph = planted(200 if kind is Louvain else 6, 15)[0]
    one, two = (kind.published(random_state=0, n_threads=n).fit(graph) for n in (1, 2))
    assert np.array_equal(one.labels_, two.labels_)
