"""How the snapshots that a caller made are matched and ordered."""

from mocd import Graph, TemporalHPMOCD


def fitted(snapshots):
    return TemporalHPMOCD(1, resolution=1, random_state=0).fit(snapshots)


def two_mode(*edges):
    return Graph.from_edges(edges, bipartite=True)


def test_two_mode_nodes_last_although_only_some_snapshots_need_sides():
    model = fitted([two_mode((0, 7), (1, 8)), two_mode((0, 7), (1, 8), (7, 8))])
    assert model.nodes_ == ["left:0", "left:1", "right:7", "right:8", "left:7"]
    assert model.labels_[0, :4].tolist() == model.labels_[1, :4].tolist()


def test_a_name_in_both_modes_at_different_times_is_two_nodes():
    model = fitted([two_mode(("a", "x"), ("b", "y")), two_mode(("a", "b"))])
    assert model.nodes_ == ["left:a", "left:b", "right:x", "right:y", "right:b"]
    assert fitted([two_mode(("a", "x"))] * 2).nodes_ == ["a", "x"]
