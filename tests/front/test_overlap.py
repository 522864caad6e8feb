import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from mocd import HPMOCD, Graph, ParetoFront
from mocd._graph import with_null_model

from kinds_reference import Case, cases

pytestmark = pytest.mark.filterwarnings("ignore:Every node has a self-loop")


def dense_memberships(case, labels):
    """Which entries there are, by the three conditions."""
    links, chance = np.zeros((2, case.n_nodes, case.n_nodes))
    has_arcs, n_edges = case.directed or case.n_rows is not None, 0
    for matrix, share in zip(case.matrices, case.layer_weights, strict=True):
        n_edges += np.count_nonzero(matrix if has_arcs else np.triu(matrix))
        matrix = matrix if has_arcs else matrix + np.diag(matrix.diagonal())
        factor = share / np.abs(matrix).sum()
        links += factor * matrix
        chance += factor * case.expected(matrix.clip(0))
    mean_edge = sum(case.layer_weights) / n_edges
    members = np.eye(labels.max() + 1)[labels]
    np.fill_diagonal(links, 0)
    counts, expected = ((m + m.T) @ members / mean_edge for m in (links, chance))
    own = (counts * members).sum(axis=1, keepdims=True)
    is_heavy = counts >= np.maximum(own / 2, 2) - 1e-9
    return (members > 0) | is_heavy & (special.gammainc(counts, expected) < 0.05)


def enlarged(case, rng):
    """Only a graph of some size has overlaps beyond chance."""
    classes = np.arange(120) % 6
    seconds = np.where(rng.random(120) < 0.3, rng.integers(6, size=120), classes)
    is_near = (classes == classes[:, None]) | (seconds[:, None] == classes)
    matrices, n_rows = [], case.n_rows and 60
    for unit, _ in enumerate(case.matrices, start=1):
        matrix = (rng.random((120, 120)) < 0.02 + 0.4 * is_near) * 10.0**unit
        matrix *= rng.choice(
            [1, 2, -1 if case.signed else 1], (120, 120), p=[0.7, 0.2, 0.1]
        )
        if n_rows:
            matrix[n_rows:], matrix[:, :n_rows] = 0, 0
        elif not case.directed:
            matrix = np.triu(matrix) + np.triu(matrix, 1).T
        matrices.append(matrix)
    kind = case.directed, case.signed, n_rows, case.layer_weights, case.null_model
    return Case(matrices, *kind), classes


@settings(max_examples=40)
@given(cases(), st.integers(0, 999))
def test_the_three_conditions_on_every_kind(case, seed):
    case, classes = enlarged(case, np.random.default_rng(seed))
    front = ParetoFront(with_null_model(case.graph(), case.null_model), [classes])
    shares, labels = front.memberships().toarray(), front.labels[0]
    assert np.array_equal(shares > 0, dense_memberships(case, labels))
    assert (shares > 0).sum() > 120
    assert shares.sum(axis=1) == pytest.approx(1)
    assert np.array_equal(shares.argmax(axis=1), labels)


def test_a_node_is_shared_out_by_its_weights():
    graph = nx.ring_of_cliques(12, 8)
    graph.add_edges_from(("both", node) for node in [*range(6), *range(8, 12)])
    front = HPMOCD(random_state=0).fit(graph).pareto_front_
    shares = front.memberships()
    assert shares.nnz == len(graph) + 1
    assert sorted(shares[[96]].data) == pytest.approx([0.4, 0.6])
    assert front.memberships(0).shape == (97, front[0].n_clusters)
    with pytest.raises(ValueError, match="member of the front"):
        front.memberships(len(front))


@pytest.mark.parametrize("links", [np.zeros((3, 3)), np.diag([1.0, 0, 0])])
def test_nodes_without_neighbours_keep_their_community(links):
    shares = ParetoFront(Graph(links), [[0, 1, 2]]).memberships()
    assert shares.toarray().tolist() == np.eye(3).tolist()


def test_a_model_stands_for_its_own_numbers():
    graph = nx.ring_of_cliques(5, 6)
    model = HPMOCD(random_state=0).fit(graph)
    graph.remove_nodes_from(range(6))
    shares = model.update(graph).pareto_front_.memberships(model)
    assert shares.toarray().argmax(axis=1).tolist() == model.labels_.tolist()
    assert shares.shape == (24, 5)
