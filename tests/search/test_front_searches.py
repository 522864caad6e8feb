import itertools

import networkx as nx
import numpy as np
import pytest

from mocd import HPMOCD, MOCDPSO, PRISM, Louvain

from reference import (
    FRONT_SEARCHES,
    dominates,
    fronts_of_restarts,
    is_connected_within,
    karate,
    modularity,
    planted,
)


@pytest.fixture(params=FRONT_SEARCHES)
def model(request):
    return FRONT_SEARCHES[request.param](random_state=0)


def test_the_front_is_distinct_non_dominated_and_measured(model):
    graph = nx.convert_node_labels_to_integers(nx.les_miserables_graph())
    front = model.fit(graph).pareto_front_
    assert len(np.unique(front.labels, axis=0)) == len(front)
    pairs = itertools.permutations(front.objectives.tolist(), 2)
    assert not any(itertools.starmap(dominates, pairs))
    expected = [modularity(graph, labels) for labels in front.labels]
    assert front.modularity == pytest.approx(expected, abs=1e-12)
    assert (np.diff(np.bincount(model.labels_)) <= 0).all()


def test_a_callback_sees_each_generation_and_can_stop(model):
    seen = []

    def callback(generation, objectives):
        seen.append((generation, objectives.shape[1]))
        return generation == 4

    model.set_params(callback=callback, n_iter_no_change=None).fit(karate())
    width = len(model.pareto_front_.objective_names)
    assert seen == [(generation, width) for generation in (1, 2, 3, 4)]
    assert model.n_iter_ == 4


def test_early_stop_and_its_absence(model):
    model.set_params(max_iter=9, tol=10, n_iter_no_change=2)
    assert model.fit(karate()).n_iter_ == 2
    assert model.set_params(n_iter_no_change=None).fit(karate()).n_iter_ == 9


@pytest.mark.parametrize("seconds", [0, 0.2])
def test_max_time_returns_the_best_so_far(model, seconds):
    model.set_params(max_time=seconds, max_iter=10**9, n_iter_no_change=None)
    assert len(model.fit(planted(20, 20)[0]).labels_) == 400


def test_the_progress_bar(model, capsys):
    model.fit(karate())
    assert capsys.readouterr().err == ""
    model.set_params(verbose=True).fit(karate())
    assert "generation" in capsys.readouterr().err


@pytest.mark.parametrize("count", [1, 2, 3, 7, 13, 29, 34])
def test_n_clusters_is_exact(model, count):
    assert model.set_params(n_clusters=count).fit(karate()).n_clusters_ == count


def test_surplus_components_are_put_together():
    graph = nx.disjoint_union_all(map(nx.complete_graph, [9, 8, 3, 2, 1]))
    with pytest.warns(UserWarning, match="5 components"):
        model = HPMOCD(n_clusters=3).fit(graph)
    assert np.bincount(model.labels_).tolist() == [9, 8, 6]


def test_a_callable_picks(model):
    model.set_params(selection=lambda front: len(front) - 1).fit(karate())
    assert (model.labels_ == model.pareto_front_[-1].labels).all()


def test_a_warm_start_is_never_lost(model):
    adjacency, groups = planted(10, 20, inner=10)
    best = Louvain(init=groups, random_state=0).fit(adjacency)
    if isinstance(model, PRISM):
        model.set_params(edge_weighting=None)
    model.set_params(init=[best.labels_], max_time=0).fit(adjacency)
    assert model.pareto_front_.modularity.max() >= best.modularity_ - 1e-12


def test_restarts_match_or_dominate_a_single_run(model):
    adjacency = planted(8, 15, outer=4)[0]
    single = model.fit(adjacency).pareto_front_.objectives
    merged = model.set_params(n_init=4).fit(adjacency).pareto_front_.objectives
    assert (merged <= single[:, None] + 1e-9).all(axis=2).any(axis=1).all()


def test_restarts_agree_serially_and_on_processes():
    assert fronts_of_restarts(2) == fronts_of_restarts(None)


@pytest.mark.parametrize("kind", [HPMOCD, PRISM, MOCDPSO])
def test_renumbered_searches_answer_in_the_callers_order(kind, monkeypatch):
    monkeypatch.setattr("mocd._core.Effort.renumbers", True)
    adjacency, groups = planted(10, 20, inner=20)
    order = np.random.default_rng(0).permutation(200)
    adjacency = adjacency[order][:, order]
    model = kind(random_state=0, max_iter=5).fit(adjacency)
    assert len(set(zip(model.labels_, groups[order], strict=True))) == 10
    assert all(
        is_connected_within(adjacency, row) for row in model.pareto_front_.labels
    )


def test_a_search_too_large_for_memory_is_refused(model):
    with pytest.raises(MemoryError, match=r"GB.*Lower population_size"):
        model.set_params(population_size=2**31 - 1).fit(planted(200, 50)[0])


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (HPMOCD, "population_size", 0),
        (HPMOCD, "mutation_rate", 1.5),
        (HPMOCD, "init", "leiden"),
        (HPMOCD, "init", [0, 1]),
        (HPMOCD, "selection", "best"),
        (HPMOCD, "n_clusters", 35),
        (HPMOCD, "max_time", float("nan")),
        (HPMOCD, "n_threads", 0),
        (HPMOCD, "affinity", "rbf"),
        (HPMOCD, "random_state", "zero"),
        (PRISM, "resolutions", (1,)),
        (PRISM, "resolutions", (1, -1)),
        (PRISM, "edge_weighting", "jaccard"),
        (MOCDPSO, "objectives", "modularity"),
        (MOCDPSO, "objectives", ("modularity", "beauty")),
        (MOCDPSO, "archive_size", 0),
        (Louvain, "resolution", -1),
        (Louvain, "tol", "tight"),
    ],
)
def test_a_bad_parameter_is_named(kind, name, value):
    with pytest.raises(ValueError, match=name):
        kind(**{name: value}).fit(karate())
