"""Fixed nodes and sizes hold in every member, or the fit says why they cannot."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

from mocd import HPMOCD, Graph, Louvain

from reference import (
    all_partitions,
    graphs,
    is_connected_within,
    karate,
    modularity,
    planted,
    sets_of,
)

RING = nx.ring_of_cliques(6, 5)


def whole_components(adjacency, fixed, smallest):
    """List the components that are too small, with fixed groups joined."""
    together = np.equal.outer(fixed, fixed) & (fixed >= 0)
    pieces = connected_components(abs(adjacency).toarray() + together, directed=False)[
        1
    ]
    return [
        sorted(piece)
        for piece in sets_of(pieces)
        if len(piece) < smallest and len(set(fixed[list(piece)]) - {-1}) < 2
    ]


def obeys(labels, fixed, smallest, largest, wholes):
    pinned, sizes = fixed >= 0, np.bincount(labels)[labels]
    pairs = set(zip(fixed[pinned], labels[pinned], strict=True))
    is_free = np.ones(len(labels), bool)
    for nodes in wholes:
        is_free[nodes] = False
        if np.flatnonzero(labels == labels[nodes[0]]).tolist() != nodes:
            return False
    are_apart = len(pairs) == len(set(fixed[pinned])) == len(set(labels[pinned]))
    return are_apart and ((smallest <= sizes) & (sizes <= largest))[is_free].all()


@st.composite
def cases(draw, max_nodes):
    adjacency = Graph(draw(graphs(max_nodes=max_nodes))).adjacency
    size = adjacency.shape[0]
    labels = st.sampled_from([-1] * draw(st.sampled_from([3, 30])) + [0, 1, 2])
    fixed = np.array(draw(st.lists(labels, min_size=size, max_size=size)))
    smallest = draw(st.integers(1, 5))
    return adjacency, fixed, smallest, smallest + draw(st.sampled_from([0, 1, 3, 50]))


def allowed_counts(adjacency, fixed, smallest, largest):
    """List the numbers of communities among which the nodes can be shared out."""
    wholes = whole_components(adjacency, fixed, smallest)
    rest = np.delete(fixed, sum(wholes, []))
    groups = np.bincount(rest[rest >= 0])
    needs = np.maximum(groups[groups > 0], smallest)
    return [
        len(wholes) + count
        for count in range(len(needs), len(rest) + 1)
        if needs.sum() + (count - len(needs)) * smallest <= len(rest) <= count * largest
        and needs.max(initial=0) <= largest
    ]


def found_by(kind, graph, fixed, smallest, largest, **options):
    sizes = {"min_community_size": smallest, "max_community_size": largest}
    model = kind(random_state=0, **sizes, **options).fit(graph, fixed=fixed)
    return [model.labels_, *(model.pareto_front_.labels if kind is HPMOCD else [])]


@settings(max_examples=100)
@given(cases(6), st.sampled_from([HPMOCD, Louvain]))
def test_a_fit_is_refused_just_where_no_partition_would_do(case, kind):
    adjacency, *limits = case
    wholes = whole_components(adjacency, *limits[:2])
    every = map(np.array, all_partitions(adjacency.shape[0]))
    if any(obeys(labels, *limits, wholes) for labels in every):
        assert all(obeys(row, *limits, wholes) for row in found_by(kind, *case))
    else:
        with pytest.raises(ValueError, match="community_size"):
            found_by(kind, *case)


@settings(max_examples=120)
@given(cases(40), st.sampled_from(range(8)))
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_no_member_breaks_a_constraint(case, variant):
    adjacency, *limits = case
    size = adjacency.shape[0]
    signs = np.where(np.add.outer(range(size), range(size)) % 3, 1, -1)
    kind, graph, options = [
        (Louvain, adjacency, {"refine": False, "init": [0] * size}),
        (Louvain, adjacency, {"neighbor_selection": "random"}),
        (HPMOCD, adjacency, {"init": "random", "population_size": 8}),
        (HPMOCD, adjacency, {"init": [0] * size, "null_model": "constant"}),
        (HPMOCD, adjacency, {"max_time": 0}),
        (HPMOCD, np.triu(adjacency.toarray()), {"directed": True}),
        (HPMOCD, adjacency.toarray() * signs, {"signed": True}),
        (HPMOCD, Graph.from_layers([adjacency, adjacency.sign()]), {"n_init": 2}),
    ][variant]
    if allowed_counts(*case):
        wholes = whole_components(adjacency, *limits[:2])
        found = found_by(kind, graph, *limits, **options)
        assert all(obeys(labels, *limits, wholes) for labels in found)
    else:
        with pytest.raises(ValueError, match="community_size"):
            found_by(kind, graph, *limits, **options)


@settings(max_examples=100)
@given(cases(30), st.booleans(), st.data())
def test_a_count_is_met_just_where_the_constraints_allow_it(case, signed, data):
    adjacency, *limits = case
    size, allowed = adjacency.shape[0], allowed_counts(*case)
    signs = np.where(np.add.outer(range(size), range(size)) % 3 < signed, -1, 1)
    graph = Graph(adjacency.toarray() * signs, signed=signed)
    count = data.draw(st.sampled_from([*allowed * 3, 1, size, (size + 1) // 2]))
    if count in allowed:
        labels = found_by(HPMOCD, graph, *limits, n_clusters=count, max_iter=1)[0]
        assert labels.max() + 1 == count
        assert obeys(labels, *limits, whole_components(adjacency, *limits[:2]))
    else:
        with pytest.raises(ValueError, match="n_clusters|community_size"):
            found_by(HPMOCD, graph, *limits, n_clusters=count)


def test_resampling_keeps_the_constraints():
    model = HPMOCD(min_community_size=10, max_community_size=10, random_state=0)
    fixed = {node: node // 10 for node in range(0, 30, 5)}
    front = model.fit(RING, fixed=fixed).pareto_front_
    front = pickle.loads(pickle.dumps(front))
    assert front.stability(random_state=0)[front.select().index] > 0.95
    confidence = front.confidence(random_state=0)
    assert (confidence[list(fixed)] == 1).all() and confidence.min() > 0.75


@pytest.mark.parametrize(("smallest", "largest"), [(1, 3), (3, 7), (2, 4)])
def test_the_best_of_a_full_enumeration_is_found(smallest, largest):
    graph, fixed = nx.barbell_graph(3, 1), np.array([0, -1, -1, -1, -1, -1, 1])
    graph = nx.convert_node_labels_to_integers(graph)
    limits = fixed, smallest, largest
    allowed = (p for p in all_partitions(7) if obeys(np.array(p), *limits, []))
    found = found_by(HPMOCD, graph, *limits)
    best = max(modularity(graph, labels) for labels in allowed)
    assert max(modularity(graph, labels) for labels in found) == pytest.approx(best)


@pytest.mark.parametrize("sizes", [(12, None), (None, 12)])
def test_one_bound_leaves_communities_connected(sizes):
    adjacency = planted(10, 20)[0]
    assert all(
        is_connected_within(adjacency, row)
        for row in found_by(HPMOCD, adjacency, None, *sizes)
    )


def test_teams_of_one_size():
    assert sets_of(found_by(HPMOCD, RING, None, 5, 5)[0]) == sets_of(np.arange(30) // 5)


@pytest.mark.parametrize("kind", [HPMOCD, Louvain])
def test_every_spelling_of_fixed(kind):
    graph, some = nx.relabel_nodes(RING, str), {"0": "a", "7": "a", "1": "b"}
    listed = [some.get(node) for node in graph]
    expected = kind(random_state=0).fit_predict(graph, fixed=some)
    assert expected[0] == expected[list(graph).index("7")] != expected[1]
    numbers = [{"a": 70, "b": 71, None: -1}[label] for label in listed]
    for fixed in listed, numbers, pd.Series(some), pd.Series(listed, list(graph))[::-1]:
        assert np.array_equal(
            kind(random_state=0).fit_predict(graph, fixed=fixed), expected
        )
    with pytest.raises(ValueError, match="'x', which is not a node"):
        kind().fit(graph, fixed={"x": 1})


def test_rows_alone_may_be_fixed_in_a_two_mode_graph():
    table = np.kron(np.eye(3), np.ones((3, 4)))
    model = HPMOCD(affinity="biadjacency", random_state=0)
    labels = model.fit_predict(table, fixed=[0, 1] + [-1] * 7)
    assert labels[0] != labels[1]


def test_renumbering_and_pickles_keep_them(monkeypatch):
    monkeypatch.setattr("mocd._core.Effort.renumbers", True)
    model = HPMOCD(max_community_size=9, n_init=2, random_state=0)
    alone = model.fit(karate(), fixed={0: 0, 33: 0}).pareto_front_.labels
    assert all(np.bincount(row).max() <= 9 and row[0] == row[33] for row in alone)
    copy = pickle.loads(pickle.dumps(model))
    assert np.array_equal(copy.pareto_front_.labels, alone)
    assert np.array_equal(copy.pareto_front_.select().labels, model.labels_)


def test_louvains_levels_nest_above_fixed_groups():
    model = Louvain(random_state=0).fit(karate(), fixed={0: 0, 33: 0})
    assert all(level[0] == level[33] for level in model.hierarchy_)
    assert np.array_equal(model.hierarchy_[-1], model.labels_)


def test_free_groups_are_not_swallowed_by_the_few_that_are_fixed():
    adjacency, groups = planted(10, 20, outer=1)
    fixed = np.where((groups < 2) & (np.arange(200) % 2 == 0), groups, -1)
    assert HPMOCD(random_state=0).fit(adjacency, fixed=fixed).n_clusters_ == 10


@pytest.mark.parametrize(
    ("options", "fixed", "message"),
    [
        ({"min_community_size": 6, "max_community_size": 5}, None, "is more than"),
        ({"min_community_size": 0}, None, "min_community_size"),
        ({"min_community_size": 8, "max_community_size": 9}, None, "cannot be divided"),
        ({"max_community_size": 2}, dict.fromkeys(range(3), 0), "3 nodes are fixed"),
        ({"min_community_size": 11}, {0: 0, 1: 1, 2: 2}, "too few"),
        ({"max_community_size": 5, "n_clusters": 3}, None, "allow 6 to 30"),
        ({"max_community_size": 5, "local_search": False}, None, "local_search=True"),
        ({}, [0, 1], "one label for each"),
        ({}, 7, "fixed must"),
    ],
)
def test_what_cannot_be_met_says_why(options, fixed, message):
    with pytest.raises(ValueError, match=message):
        HPMOCD(**options).fit(RING, fixed=fixed)


def test_every_member_of_a_larger_graph_keeps_all_constraints():
    links, classes = planted(42, 50)
    fixed = np.where(np.arange(2100) % 25 == 0, classes // 2, -1)
    model = HPMOCD(min_community_size=5, max_community_size=300, random_state=0)
    for labels in model.fit(links, fixed=fixed).pareto_front_.labels:
        assert 5 <= np.bincount(labels).min() <= np.bincount(labels).max() <= 300
        pairs = set(zip(fixed[fixed >= 0], labels[fixed >= 0], strict=True))
        assert len(pairs) == len(set(labels[fixed >= 0])) == 21
