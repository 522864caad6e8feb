"""Tiny components do not spoil requests about the rest of a graph."""

import networkx as nx
import numpy as np
import pytest

from mocd import HPMOCD


def beside(graph, *sizes):
    return nx.disjoint_union_all([graph, *map(nx.complete_graph, sizes)])


def test_a_smallest_size_spares_them():
    front = (
        HPMOCD(random_state=0).fit(beside(nx.ring_of_cliques(6, 5), 2)).pareto_front_
    )
    assert np.bincount(front.select(min_size=5).labels).tolist() == [5] * 6 + [2]
    assert np.bincount(front.select(min_size=6).labels)[-2] >= 6


@pytest.mark.filterwarnings("ignore:The graph has")
@pytest.mark.parametrize(
    ("tiny", "count", "sizes"),
    [
        ([1], 2, [21, 20]),
        ([1], 3, [20, 20, 1]),
        ([1, 2, 3], 2, [26, 20]),
        ([1, 2, 3], 3, [20, 20, 6]),
        ([1, 2, 3], 5, [20, 20, 3, 2, 1]),
    ],
)
def test_they_do_not_use_up_the_count(tiny, count, sizes):
    model = HPMOCD(n_clusters=count, random_state=0).fit(
        beside(nx.barbell_graph(20, 0), *tiny)
    )
    assert np.bincount(model.labels_).tolist() == sizes


def test_the_nearest_count_is_that_of_the_rest():
    graph = beside(nx.ring_of_cliques(6, 5), *[2] * 20)
    member = HPMOCD(random_state=0).fit(graph).pareto_front_.select(n_clusters=6)
    assert len(set(member.labels[:30])) == 6
