import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from mocd._core import Deadline, LocalSearch, fill_from_ladder, ladder_resolutions

from reference import connected_pieces, graphs, kernel_graph, modularity, sets_of


def ladder_of(graph):
    csr = kernel_graph(graph)
    resolutions = ladder_resolutions(csr)
    rungs = np.empty((len(resolutions) + 2, len(graph)), dtype=np.int32)
    fill_from_ladder(rungs, resolutions, LocalSearch(csr, Deadline(), 0, 2))
    return resolutions, rungs


@given(graphs(max_nodes=20))
def test_it_falls_from_singletons_to_components(graph):
    resolutions, rungs = ladder_of(graph)
    assert 1 in resolutions
    assert (np.diff(resolutions) < 0).all()
    assert sets_of(rungs[-2]) == sorted(nx.connected_components(graph), key=min)
    assert len(set(rungs[-1])) == len(graph)
    assert all(sets_of(rung) == connected_pieces(graph, rung) for rung in rungs)


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.ring_of_cliques(12, 4)])
def test_the_rungs_keep_up_with_plain_louvain(graph):
    resolutions, rungs = ladder_of(graph)
    shortfalls = []
    for resolution, rung in zip(resolutions, rungs, strict=False):
        plain = nx.community.louvain_communities(graph, resolution=resolution, seed=0)
        expected = nx.community.modularity(graph, plain, resolution=resolution)
        shortfalls.append(expected - modularity(graph, rung, resolution))
    assert max(shortfalls) < 0.02
    assert np.mean(shortfalls) < 0.002
