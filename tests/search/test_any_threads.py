"""A seed gives the same result on any number of threads, for every kind of problem."""

import numpy as np
import pytest
from scipy import sparse

from mocd import HPMOCD, Graph, Louvain, TemporalHPMOCD, metrics

from reference import planted

pytestmark = pytest.mark.usefixtures("small_graphs_use_threads")
EDGES, GROUPS = planted(40, 30, outer=4)
RNG = np.random.default_rng(0)


def weighted(weights):
    upper = sparse.triu(EDGES, 1, "csr")
    upper.data = weights(upper.nnz)
    return upper + upper.T


def layers(count):
    return [planted(40, 30, 2, 2, seed)[0] for seed in range(count)]


PROBLEMS = {
    "plain": (EDGES.sign(), {}, {}),
    "weighted": (weighted(lambda size: RNG.lognormal(0, 2, size)), {}, {}),
    "directed": (sparse.triu(EDGES, format="csr"), {"directed": True}, {}),
    "signed": (weighted(lambda size: RNG.normal(1, size=size)), {"signed": True}, {}),
    "two modes": (EDGES[::2, 1::2], {"affinity": "biadjacency"}, {}),
    "long rows": (planted(4, 150, inner=400, outer=40)[0], {}, {}),
    "constant": (EDGES, {"null_model": "constant"}, {}),
    "layers": (Graph.from_layers(layers(2)), {}, {}),
    "largest": (EDGES, {"max_community_size": 20}, {}),
    "smallest": (EDGES, {"min_community_size": 40}, {}),
    "fixed": (EDGES, {}, {"fixed": np.where(np.arange(1200) % 9, -1, GROUPS // 4)}),
    "features": (EDGES, {}, {"features": RNG.normal(GROUPS, 1, (3, 1200)).T}),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_one_run(name):
    graph, parameters, given = PROBLEMS[name]
    one, *others = (
        Louvain(random_state=0, n_threads=count, **parameters).fit(graph, **given)
        for count in (1, 2, 7, 64)
    )
    for other in others:
        assert (other.labels_ == one.labels_).all()
        assert other.modularity_ == one.modularity_ > 0.3


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_front(name, monkeypatch):
    monkeypatch.setattr("mocd._core.Effort.SMALL_UP_TO", 100)
    monkeypatch.setattr("mocd._core.Effort.UNCACHED_FROM", 100)
    graph, parameters, given = PROBLEMS[name]
    one, three = (
        HPMOCD(random_state=0, max_iter=1, n_threads=count, **parameters)
        .fit(graph, **given)
        .pareto_front_
        for count in (1, 3)
    )
    assert np.array_equal(one.labels, three.labels)
    assert np.array_equal(one.objectives, three.objectives)


def test_time():
    one, three = (
        TemporalHPMOCD(1, resolution=1, random_state=0, n_threads=count).fit(
            [planted(10, 20, seed=seed)[0] for seed in range(8)]
        )
        for count in (1, 3)
    )
    assert np.array_equal(one.pareto_front_.labels, three.pareto_front_.labels)


@pytest.mark.parametrize("resolution", [0.3, 5, 200])
def test_nodes_that_move_at_once_never_spoil_a_start(resolution):
    labels = GROUPS
    for seed in range(8):
        before = metrics.modularity(EDGES, labels, resolution=resolution)
        labels = Louvain(resolution, init=labels, random_state=seed).fit_predict(EDGES)
        assert (
            metrics.modularity(EDGES, labels, resolution=resolution) >= before - 1e-12
        )
