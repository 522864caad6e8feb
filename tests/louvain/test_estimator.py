import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd import Louvain

from reference import (
    is_connected_within,
    modularity,
    partitioned_graphs,
    planted,
)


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
