"""describe and node_roles, against dense NumPy and plain pandas."""

from datetime import date
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.datasets import make_blobs

from mocd import HPMOCD, Graph, Louvain, TemporalHPMOCD
from mocd.metrics import describe, node_roles

from kinds_reference import cases

pytestmark = pytest.mark.filterwarnings("ignore:Every node has a self-loop")
RING, CLIQUES = nx.ring_of_cliques(10, 20), np.arange(200) // 20


def dense_ties(case, sign):
    total = np.zeros((case.n_nodes,) * 2)
    for matrix, share in zip(case.matrices, case.layer_weights, strict=True):
        total += share * (sign * matrix).clip(0) / (np.abs(matrix).sum() or 1)
    has_arcs = case.directed or case.n_rows is not None
    return total + (total.T - np.diag(total.diagonal())) * has_arcs


def parts_of(case, seed):
    labels = 3 * np.random.default_rng(seed).integers(3, size=case.n_nodes) + 40
    signs = {"": 1} | ({"negative_": -1} if case.signed else {})
    for prefix, sign in signs.items():
        towards = pd.DataFrame(dense_ties(case, sign)).T.groupby(labels).sum().T
        own = pd.Series([towards.loc[i, label] for i, label in enumerate(labels)])
        yield prefix, labels, towards, own


@given(cases(), st.integers(0, 999))
def test_roles_of_every_kind(case, seed):
    for prefix, labels, towards, own in parts_of(case, seed):
        roles, totals = node_roles(case.graph(), labels), towards.sum(axis=1)
        participation = 1 - (towards.div(totals, axis=0) ** 2).sum(axis=1)
        spreads = own.groupby(labels).transform("std", ddof=0)
        scores = (own - own.groupby(labels).transform("mean")) / spreads
        assert roles["community"].tolist() == labels.tolist()
        assert roles[f"{prefix}participation"].tolist() == pytest.approx(
            participation.where(totals > 0, 0).tolist()
        )
        assert roles[f"{prefix}within_degree"].tolist() == pytest.approx(
            scores.where(spreads > 1e-12, 0).tolist(), abs=1e-9
        )


@given(cases(), st.integers(0, 999))
def test_profiles_of_every_kind(case, seed):
    for prefix, labels, towards, own in parts_of(case, seed):
        table, totals = describe(case.graph(), labels), towards.sum(axis=1)
        inside = own.groupby(labels).sum() / totals.groupby(labels).sum()
        assert table["size"].to_dict() == own.groupby(labels).size().to_dict()
        assert table[f"{prefix}inside"].tolist() == pytest.approx(
            inside.tolist(), nan_ok=True
        )
        outside = (totals - own)[lambda weights: weights > 1e-12]
        for key, weights in [("leaders", totals), ("bridges", outside)] * (not prefix):
            for label, nodes in table[key].items():
                best = weights[labels[weights.index] == label].nlargest(3)
                assert weights[nodes].tolist() == pytest.approx(best.tolist())
    if case.n_rows is not None:
        rows = pd.Series(labels[: case.n_rows]).value_counts()
        assert table["first_mode"][lambda count: count > 0].to_dict() == rows.to_dict()
        assert table["second_mode"].sum() == case.n_nodes - case.n_rows


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_the_unit_of_the_weights_changes_nothing(unit):
    links, labels = nx.to_numpy_array(nx.karate_club_graph()), np.arange(34) % 3
    for function in describe, node_roles:
        pd.testing.assert_frame_equal(
            function(links * unit, labels), function(links, labels)
        )


def traits_of(column):
    return describe(RING, CLIQUES, pd.DataFrame({"x": column}))["traits"].tolist()


@pytest.mark.parametrize(
    ("first", "others", "words"),
    [
        ("Stark", "Frey", "x: 100% Stark, against 10% overall"),
        (True, False, "100% x, against 10% overall"),
        (False, True, "100% not x, against 10% overall"),
        (1999, 2005, "x: 1999 for 100%, against 10% overall"),
        (25000.5, 0.25, "x: median 25,000, against 0.25 overall"),
        (np.inf, 0.5, "x: median inf, against 0.5 overall"),
        (
            pd.Timestamp("2020-03-01", tz="Asia/Tokyo"),
            pd.Timestamp("2021-01-01", tz="Asia/Tokyo"),
            "x: median 2020-03-01, against 2021-01-01 overall",
        ),
        (pd.Timedelta("2h"), pd.Timedelta("1h"), "x: median 2:00:00, against 1:00:00"),
        ("<b>", 7, "x: <b> for 100%, against 10% overall"),
        (date(1990, 5, 1), date(2001, 1, 1), "x: median 1990-05-01, against 2001"),
        (pd.Period("2020-03"), pd.Period("2021-01"), "x: median 2020-03-01, against"),
        (Decimal("1.5"), Decimal("2.5"), "x: median 1.5, against 2.5 overall"),
        (2**60 + 1, 2**60 + 2, "x: 1152921504606846977 for 100%"),
        ("", "a", "x: 100% empty, against 10% overall"),
        ([1, 2], [3, 4], ""),
        (None, None, ""),
    ],
)
def test_traits_in_words(first, others, words):
    found = traits_of([first] * 20 + [others] * 180)[0]
    assert found.startswith(words) and bool(found) == bool(words)


def test_shares_are_among_the_nodes_with_a_value():
    houses = {
        node: "Stark" if node < 9 else "Frey" for node in [*range(10), *range(110, 200)]
    }
    assert describe(RING, CLIQUES, houses).loc[0, "traits"] == (
        "value: 90% Stark, against 9% overall (known for 10 of 20)"
    )


def test_counts_that_are_mostly_zero_differ_in_mean():
    counts = np.zeros(200)
    counts[:9] = np.arange(1, 10) + 0.5
    assert traits_of(counts)[0] == "x: mean 2.48, against 0.247 overall"


@pytest.mark.parametrize("size", [4, 20, 200])
def test_noise_sets_hardly_any_community_apart(size):
    rng, n_nodes = np.random.default_rng(size), 100 * size
    columns = {
        f"kind {n}": rng.zipf(1.5, n_nodes).clip(0, n).astype(str) for n in (2, 9, 99)
    }
    columns |= {f"wealth {i}": rng.pareto(1, n_nodes) for i in range(5)}
    columns |= {f"flag {i}": rng.random(n_nodes) < 0.03 for i in range(5)}
    columns |= {
        "children": rng.poisson(1, n_nodes),
        "name": rng.permutation(n_nodes) * 7,
    }
    labels, noise = np.arange(n_nodes) // size, pd.DataFrame(columns)
    assert (describe(nx.path_graph(n_nodes), labels, noise)["traits"] != "").sum() <= 3


def test_attributes_are_matched_by_name_or_named():
    club = nx.relabel_nodes(nx.karate_club_graph(), "n{}".format)
    labels = dict(club.nodes(data="club"))
    own, shuffled = describe(club, labels), Graph(club).attributes[::-1]
    assert own.index.tolist() == ["Mr. Hi", "Officer"]
    assert own.loc["Officer", "traits"] == "club: 100% Officer, against 50% overall"
    for attributes in shuffled, "club", ["club"], shuffled.reset_index():
        assert describe(club, labels, attributes).equals(own)
    assert not describe(club, labels, [])["traits"].any()
    with pytest.raises(ValueError, match="attributes names 'age'"):
        describe(club, labels, "age")
    with pytest.raises(ValueError, match="a row for each of the 34 nodes"):
        describe(club, labels, np.ones(5))


def test_how_gephi_drew_a_node_is_no_trait():
    drawn = pd.DataFrame(dict.fromkeys("xyrgb", CLIQUES))
    assert not describe(Graph(RING, attributes=drawn), CLIQUES)["traits"].any()
    assert describe(Graph(RING, attributes=drawn[["x"]]), CLIQUES)["traits"].all()


def test_the_graph_is_read_as_the_model_read_it():
    rows = make_blobs(60, centers=[[0, 0], [0, 30]], random_state=0)[0]
    blocks = np.kron(np.eye(2), np.ones((3, 4)))
    for model, data in [
        (Louvain(0.1, affinity="nearest_neighbors"), rows),
        (HPMOCD(affinity="biadjacency"), blocks),
        (HPMOCD(signed=True), blocks @ blocks.T - 1 - 3 * np.eye(6)),
    ]:
        assert describe(data, model.fit(data))["inside"].tolist() == [1, 1]
        if model.affinity != "nearest_neighbors":
            assert not node_roles(data, model.pareto_front_.select())[
                "participation"
            ].any()


def test_an_updated_model_keeps_its_numbers():
    graph = nx.ring_of_cliques(4, 5)
    model = HPMOCD(random_state=0).fit(graph)
    graph.remove_nodes_from(range(5))
    assert describe(graph, model.update(graph)).index.tolist() == [1, 2, 3]


def test_a_model_gives_its_weights_and_kind_to_any_form_of_the_graph():
    club = nx.karate_club_graph()
    even = Louvain(weight=None, random_state=0).fit(club)
    expected = describe(club, even.labels_, weight=None)
    assert describe(Graph(club), even).equals(expected)
    signs = nx.to_numpy_array(club) - 0.1 + 0.1 * np.eye(34)
    assert "negative_inside" in describe(
        signs, Louvain().fit(Graph(signs, signed=True))
    )
    of_rows = Louvain(affinity="nearest_neighbors").fit(signs[:, :5])
    for graph in club, nx.to_scipy_sparse_array(club):
        assert describe(graph, of_rows).equals(describe(graph, of_rows.labels_))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dtype", ["Sparse[float]", "Float64", "double[pyarrow]"])
def test_other_types_of_number_are_amounts_too(dtype):
    column = pd.Series([1.5] * 20 + [None] + [0.0] * 179).astype(dtype)
    assert traits_of(column)[0] == "x: median 1.5, against 0 overall"


def test_a_member_knows_the_weight_of_its_fit():
    club = nx.karate_club_graph()
    nx.set_edge_attributes(club, {edge: 1 + sum(edge) for edge in club.edges}, "w")
    model = HPMOCD(weight="w", random_state=0).fit(club)
    expected = describe(club, model.labels_, weight="w")
    assert describe(club, model.pareto_front_.select()).equals(expected)
    with pytest.raises(ValueError, match="whole front"):
        describe(club, model.pareto_front_)
    with pytest.raises(ValueError, match="one snapshot"):
        describe(club, TemporalHPMOCD(1, resolution=1).fit([club] * 2))


def test_the_columns_of_clustered_rows_are_their_attributes():
    rows = pd.DataFrame({"a": np.repeat([0.5, 90.5], 30), "b": np.arange(60) % 30 / 9})
    model = Louvain(0.1, affinity="nearest_neighbors").fit(rows)
    assert describe(rows, model, ["a"])["traits"].str.startswith("a: median").all()
