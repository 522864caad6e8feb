"""What every front search must find."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_mutual_info_score

from mocd import HPMOCD, MOCDPSO, PRISM

from reference import (
    graphs,
    is_connected_within,
    planted,
)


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
