import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from mocd import metrics
from mocd._front.measures import MEASURES

from reference import partitioned_graphs, sets_of

# A triangle a, b, c and a pair d, e, joined by the edge c-d.
SMALL = nx.Graph(["ab", "bc", "ac", "cd", "de"])
BY_HAND = {
    "modularity": 8 / 10 - 0.7**2 - 0.3**2,
    "modularity_density": 5 / 3 + 1 / 2,
    "min_max_cut": 1 / 6 + 1 / 2,
    "silhouette": ((1 + 1 + 1 / 2) / 3 + (2 / 3 + 1) / 2) / 2,
    "conductance": 1 / 7 + 1 / 3,
    "expansion": 1 / 3 + 1 / 2,
    "normalized_cut": 2 * (1 / 7 + 1 / 3),
    "community_score": 6 * (2 / 3) ** 2 + 2 * (1 / 2) ** 2,
    "community_fitness": 1 + 1 + 2 / 3 + 1 / 2 + 1,
}


@pytest.mark.parametrize("name", MEASURES)
@pytest.mark.parametrize(
    "labels",
    [
        [9, 9, 9, -4, -4],
        ["x", "x", "x", (1,), (1,)],
        [{"d", "e"}, {"a", "b", "c"}],
        {"e": None, "d": None, "c": 0, "b": 0, "a": 0},
    ],
)
def test_by_hand(name, labels):
    assert getattr(metrics, name)(SMALL, labels) == pytest.approx(BY_HAND[name])


def naive(graph, labels):
    matrix = nx.to_numpy_array(graph)
    plain = matrix - np.diag(matrix.diagonal())
    matrix = 2 * matrix - plain
    total, degrees = matrix.sum(), matrix.sum(axis=1)
    groups = [sorted(nodes) for nodes in sets_of(labels)]
    values = dict.fromkeys(MEASURES, 0.0)
    for group in groups:
        size, within = len(group), matrix[np.ix_(group, group)].sum(axis=1)
        inner, volume = within.sum(), degrees[group].sum()
        cut = np.delete(matrix[group], group, axis=1).sum()
        values["modularity"] += inner / total - (volume / total) ** 2
        values["modularity_density"] += (inner - cut) / size
        values["community_score"] += inner * np.mean((within / size) ** 3)
        for node, own in zip(group, within, strict=True):
            values["community_fitness"] += own / degrees[node] ** 0.5 if own else 0
            a = plain[node, group].sum() / max(size - 1, 1)
            b = max((plain[node, g].mean() for g in groups if g != group), default=0)
            values["silhouette"] += (a - b) / (max(a, b) or 1) / size / len(groups)
        if cut:
            values["min_max_cut"] += cut / inner if inner else math.inf
            values["conductance"] += cut / volume
            values["expansion"] += cut / size
            values["normalized_cut"] += cut / volume + cut / (total - volume)
    return values


@given(partitioned_graphs())
def test_against_a_naive_version(case):
    settings = {"community_score": {"r": 3}, "community_fitness": {"alpha": 0.5}}
    for name, expected in naive(*case).items():
        value = getattr(metrics, name)(*case, **settings.get(name, {}))
        assert value == pytest.approx(expected, rel=1e-9, abs=1e-9), name


def test_against_networkx():
    graph = nx.les_miserables_graph()
    groups = nx.community.louvain_communities(graph, seed=0)
    expected = nx.community.modularity(graph, groups, resolution=2)
    assert metrics.modularity(graph, groups, resolution=2) == pytest.approx(expected)
    for ours, theirs in (
        (metrics.conductance, nx.conductance),
        (metrics.expansion, nx.edge_expansion),
        (metrics.normalized_cut, nx.normalized_cut_size),
    ):
        expected = sum(theirs(graph, group, weight="weight") for group in groups)
        assert ours(graph, groups) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("graph", "labels", "expected"),
    [
        (nx.empty_graph(3), [0, 0, 1], [0] * 9),
        (nx.path_graph(2), [0, 0], [0, 1, 0, 1, 0, 0, 0, 0.5, 2]),
        (nx.path_graph(2), [0, 1], [-0.5, -2, math.inf, -1, 2, 2, 4, 0, 0]),
    ],
)
def test_degenerate_partitions(graph, labels, expected):
    assert [getattr(metrics, name)(graph, labels) for name in MEASURES] == expected


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ([0, 1], "each of the 5 nodes"),
        ([set("abc"), set("cde")], "'c' in two"),
        ([set("abc"), set("d")], "leaves out node 'e'"),
        ([0, 0, 0, 1, math.nan], "NaN"),
    ],
)
def test_bad_labels(labels, message):
    with pytest.raises(ValueError, match=message):
        metrics.modularity(SMALL, labels)
