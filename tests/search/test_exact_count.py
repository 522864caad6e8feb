"""An exact number of communities is as good as the search."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd import HPMOCD, PRISM, metrics

from kinds_reference import cases
from reference import is_connected_within, planted

pytestmark = pytest.mark.filterwarnings("ignore:The graph has .* components")


def merged_greedily(modularity, labels, count):
    while len(present := np.unique(labels)) > count:
        pairs = ((a, b) for a in present for b in present if a < b)
        labels = max(
            (np.where(labels == a, b, labels) for a, b in pairs), key=modularity
        )
    return modularity(labels)


@given(cases(), st.data())
def test_no_merging_of_members_is_much_better_on_any_kind(case, data):
    count = data.draw(st.integers(1, case.n_nodes))
    model = HPMOCD(n_clusters=count, null_model=case.null_model, random_state=0)
    front = model.fit(case.graph()).pareto_front_
    assert model.n_clusters_ == count
    assert model.modularity_ == pytest.approx(case.modularity(model.labels_))
    for labels in front.labels[front.n_clusters >= count]:
        assert (
            model.modularity_ > merged_greedily(case.modularity, labels, count) - 0.01
        )


@pytest.mark.parametrize("kind", [HPMOCD, PRISM])
def test_two_of_four_groups_are_two_pairs(kind):
    graph = nx.planted_partition_graph(4, 250, 0.03, 0.003, seed=1)
    halves = metrics.modularity(graph, np.arange(1000) // 500)
    assert kind(n_clusters=2, random_state=0).fit(graph).modularity_ > halves - 0.003


def test_the_constant_null_model():
    model = HPMOCD(n_clusters=4, null_model="constant", random_state=0)
    assert model.fit(nx.les_miserables_graph()).modularity_ > 0.45


def test_groups_with_common_enemies_merge_without_an_edge():
    signs = np.kron(np.eye(4) - np.eye(4, k=1) - np.eye(4, k=-1), np.ones((6, 6)))
    np.fill_diagonal(signs, 0)
    labels = HPMOCD(signed=True, n_clusters=2, random_state=0).fit_predict(signs)
    assert labels[0] == labels[12] != labels[6] == labels[18]


@pytest.mark.parametrize("count", [2, 3, 7, 20, 45])
def test_communities_stay_connected_where_that_costs_little(count):
    adjacency = planted(20, 20)[0]
    labels = HPMOCD(n_clusters=count, random_state=0).fit_predict(adjacency)
    assert is_connected_within(adjacency, labels)


def test_many_components_are_shared_out_evenly():
    graph = nx.disjoint_union_all([nx.complete_graph(3)] * 300)
    sizes = np.bincount(HPMOCD(n_clusters=3, random_state=0).fit_predict(graph))
    assert sizes.min() > 150 and not (sizes % 3).any()


def test_isolated_nodes_do_not_force_a_cut_under_a_size_limit():
    graph = nx.planted_partition_graph(4, 10, 0.25, 0, seed=190)
    options = {"max_community_size": 12, "null_model": "constant", "random_state": 0}
    assert HPMOCD(n_clusters=4, **options).fit(graph).modularity_ > 0.735
