"""The history of a search, and searches whose time runs out."""

import pickle
import warnings

import numpy as np
import pytest
from matplotlib.figure import Figure
from sklearn.exceptions import ConvergenceWarning

from mocd import HPMOCD, MOCDPSO, PRISM, Louvain, plot

from reference import karate, planted

every_search = pytest.mark.parametrize("kind", [HPMOCD, PRISM, MOCDPSO])


@pytest.mark.parametrize(
    "model",
    [
        HPMOCD(),
        HPMOCD.published(n_iter_no_change=3),
        PRISM(edge_weighting=None, resolutions=(0.5, 1, 3)),
        MOCDPSO(),
        MOCDPSO(objectives=("expansion", "silhouette")),
    ],
)
def test_the_history_ends_at_the_front(model):
    model.set_params(max_iter=12, random_state=0).fit(planted(4, 12)[0])
    history, front = pickle.loads(pickle.dumps(model)).history_, model.pareto_front_
    assert history.index.tolist() == list(range(model.n_iter_ + 1))
    assert history.seconds.is_monotonic_increasing
    assert history.modularity.iloc[-1] == pytest.approx(
        front.modularity.max(), abs=1e-6
    )
    assert history.hypervolume.iloc[-1] == pytest.approx(front.hypervolume(), rel=1e-4)
    assert len(model.history_) > len(
        model.set_params(max_iter=0).fit(karate()).history_
    )


def test_the_picture_draws_the_history():
    model, ax = HPMOCD(random_state=0).fit(karate()), Figure().subplots()
    assert plot.convergence(model, "modularity", against="seconds", ax=ax) is ax
    drawn = model.history_[["seconds", "modularity"]]
    assert np.array_equal(ax.lines[0].get_xydata(), drawn)
    for other in HPMOCD(), Louvain().fit(karate()):
        with pytest.raises(ValueError, match="history_"):
            plot.convergence(other)


@every_search
def test_without_time_resolution_one_is_still_found(kind):
    adjacency = planted(20, 20)[0]
    with pytest.warns(ConvergenceWarning, match="max_time"):
        model = kind(max_time=0, random_state=0).fit(adjacency)
    assert model.modularity_ > Louvain(random_state=0).fit(adjacency).modularity_ - 0.02


@every_search
def test_time_to_spare_changes_nothing(kind):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        fits = [kind(max_time=t, random_state=0).fit(karate()) for t in (None, 1e4)]
    assert np.array_equal(*(fit.pareto_front_.labels for fit in fits))


def test_prism_goes_on_while_its_climbs_gain():
    clear, vague = planted(8, 20, outer=0.5)[0], planted(30, 30, inner=3, outer=5)[0]
    assert (
        PRISM(random_state=0).fit(clear).n_iter_ + 5
        < PRISM(random_state=0).fit(vague).n_iter_
    )
