"""What each algorithm must find."""

import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

from mocd import HPMOCD, MOCDPSO, PRISM, Graph, Louvain, metrics

from reference import (
    PUBLISHED,
    graphs,
    is_connected_within,
    karate,
    modularity,
    partitioned_graphs,
    planted,
    real_classes,
    real_graph,
)


def test_the_published_search_solves_karate():
    model = HPMOCD(**PUBLISHED, n_iter_no_change=None, random_state=0).fit(karate())
    assert model.n_iter_ == 100
    assert model.modularity_ > 0.41


def test_the_pick_escapes_the_resolution_limit():
    model = HPMOCD(random_state=0).fit(nx.ring_of_cliques(30, 5))
    assert model.labels_.tolist() == (np.arange(150) // 5).tolist()
    assert model.pareto_front_.select("modularity").n_clusters < 30


@pytest.mark.parametrize("kind", [HPMOCD, PRISM])
def test_small_planted_groups_are_found(kind):
    adjacency, groups = planted(150, 15, inner=16, outer=4)
    labels = kind(random_state=0).fit_predict(adjacency)
    assert adjusted_mutual_info_score(groups, labels) > 0.99


@given(graphs(max_nodes=25), st.sampled_from([HPMOCD, PRISM, MOCDPSO]))
def test_every_community_of_every_member_is_connected(graph, kind):
    front = kind(max_iter=2, random_state=0).fit(graph).pareto_front_
    adjacency = nx.to_scipy_sparse_array(graph)
    assert all(is_connected_within(adjacency, labels) for labels in front.labels)


@pytest.mark.parametrize("name", ["football", "eu-core", "os", "power"])
def test_the_front_keeps_up_with_leiden(data, name):
    igraph = pytest.importorskip("igraph")
    adjacency = real_graph(data, name)
    peer = igraph.Graph(np.argwhere(np.triu(adjacency.toarray() > 0)).tolist())
    front = HPMOCD(random_state=0).fit(adjacency).pareto_front_
    random.seed(0)
    for resolution in 0.3, 0.9, 2.3, 13:
        runs = [
            peer.community_leiden("modularity", resolution=resolution) for _ in range(5)
        ]
        leiden = [
            peer.modularity(run.membership, resolution=resolution) for run in runs
        ]
        assert (1 - front.objectives @ [1, resolution]).max() > np.mean(leiden) - 0.002


def test_a_long_run_reaches_the_best_known_and_survives_renewal(data):
    model = HPMOCD(max_iter=150, n_iter_no_change=None, random_state=0)
    front = model.fit(real_graph(data, "dolphins")).pareto_front_
    assert front.modularity.max() == pytest.approx(0.528519, abs=1e-6)
    assert len(front) <= model.population_size


@given(partitioned_graphs(max_nodes=25), st.floats(0, 5))
def test_louvain_is_connected_nested_and_no_worse_than_its_start(case, resolution):
    graph, start = case
    model = Louvain(resolution, init=start, random_state=0).fit(graph)
    assert is_connected_within(nx.to_scipy_sparse_array(graph), model.labels_)
    before = modularity(graph, start, resolution)
    assert modularity(graph, model.labels_, resolution) >= before - 1e-6
    assert (model.hierarchy_[-1] == model.labels_).all()
    for fine, coarse in zip(model.hierarchy_, model.hierarchy_[1:], strict=False):
        assert (
            len(set(zip(fine, coarse, strict=True)))
            == fine.max() + 1
            > coarse.max() + 1
        )


@pytest.mark.parametrize("neighbor_selection", ["random", "auto"])
def test_random_neighbours_cost_little(neighbor_selection):
    adjacency = planted(40, 25)[0]
    best = Louvain(random_state=0).fit(adjacency).modularity_
    model = Louvain(neighbor_selection=neighbor_selection, random_state=0)
    assert model.fit(adjacency).modularity_ > 0.95 * best


def test_prisms_objectives_are_on_the_reweighted_graph():
    graph = nx.convert_node_labels_to_integers(nx.les_miserables_graph())
    reweighted = graph.copy()
    for one, other, edge in reweighted.edges(data=True):
        shared = len(set(graph[one]) & set(graph[other]))
        edge["weight"] *= (shared + 2) / (len(graph[one]) + len(graph[other]) - shared)
    resolutions = 3, 0.2, 1, 0.7
    for weighting, judged in ("shared_neighbors", reweighted), (None, graph):
        model = PRISM(resolutions=resolutions, edge_weighting=weighting, random_state=0)
        for member in model.fit(graph).pareto_front_:
            expected = [-modularity(judged, member.labels, r) for r in resolutions]
            assert member.objectives == pytest.approx(expected)


@pytest.mark.parametrize(
    ("names", "signs"),
    [
        (("modularity", "min_max_cut", "silhouette"), [-1, 1, -1]),
        (("expansion", "community_score"), [1, -1]),
        (("normalized_cut", "modularity_density", "community_fitness"), [1, -1, -1]),
    ],
)
def test_mocdpsos_objectives_are_the_metrics(names, signs):
    graph = Graph(nx.les_miserables_graph())
    front = (
        MOCDPSO(objectives=names, max_iter=5, random_state=0).fit(graph).pareto_front_
    )
    for member in front:
        values = [getattr(metrics, name)(graph, member.labels) for name in names]
        assert member.objectives == pytest.approx(np.multiply(values, signs))


@pytest.mark.parametrize("init", ["multilevel", "random"])
def test_mocdpsos_swarm_does_work_of_its_own(init):
    start, end = (
        MOCDPSO(init=init, max_iter=n, random_state=0).fit(karate()).pareto_front_
        for n in (0, 100)
    )
    assert end.hypervolume() > start.hypervolume()
    assert end.modularity.max() >= 0.41


def test_mocdpso_finds_the_split_of_the_dolphins(data):
    front = MOCDPSO(random_state=0).fit(real_graph(data, "dolphins")).pareto_front_
    classes = real_classes(data, "dolphins")
    assert (
        max(normalized_mutual_info_score(classes, row) for row in front.labels) > 0.88
    )
