import datetime

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.neighbors import kneighbors_graph

from mocd import HPMOCD, Graph, Louvain, metrics
from mocd._utils import nearest_rows
from mocd._views.features.encoding import encoded
from mocd._views.features.sharing import sharing_of
from mocd.cli import main

N = 1200
CLASSES = np.arange(N) % 4


@pytest.fixture(scope="module")
def weak():
    """Edges, and features, each of which shows the classes only faintly."""
    rng = np.random.default_rng(0)
    chances = np.where(np.equal.outer(CLASSES, CLASSES), 5.5 / 300, 4.5 / 900)
    upper = sparse.csr_array(np.triu(rng.random((N, N)) < chances, 1), dtype=float)
    return upper + upper.T, 1.9 * np.eye(4, 16)[CLASSES] + rng.normal(size=(N, 16))


@pytest.mark.parametrize("kind", [HPMOCD, Louvain])
def test_two_weak_sources_are_strong_together(weak, kind):
    edges, rows = weak
    model = kind(random_state=0)
    of_rows = kind(affinity="nearest_neighbors", random_state=0)
    assert ari(CLASSES, model.fit_predict(edges)) < 0.5
    assert ari(CLASSES, of_rows.fit_predict(rows)) < 0.5
    assert ari(CLASSES, model.fit_predict(edges, features=rows)) > 0.8
    assert model.modularity_ == pytest.approx(metrics.modularity(edges, model.labels_))


def test_features_that_neighbours_do_not_share_change_nothing(weak):
    edges, rows = weak
    model = HPMOCD(random_state=0)
    with pytest.warns(UserWarning, match="features are not used"):
        model.fit(edges, features=np.random.default_rng(0).permutation(rows))
    assert model.feature_weight_ == 0
    assert (model.labels_ == HPMOCD(random_state=0).fit_predict(edges)).all()


def test_a_fixed_weight_uses_features_that_the_edges_ignore(weak):
    halves = np.arange(N) // (N // 2)
    model = HPMOCD(feature_weight=0.9, n_clusters=2, random_state=0)
    assert ari(halves, model.fit_predict(weak[0], features=halves == 1)) == 1


def test_sharing_is_the_correlation_across_edges(weak):
    edges, rows = weak
    starts, ends = edges.nonzero()
    expected = [np.corrcoef(each[starts], each[ends])[0, 1] for each in rows.T[:4]]
    found = sharing_of(rows.astype(np.float32), edges).correlations
    assert found[:4] == pytest.approx(expected, rel=0.1)


def test_units_do_not_matter(weak):
    graph, rows = Graph(weak[0]), weak[1]
    rescaled = (rows + 50) * np.geomspace(1e-30, 1e30, 16)
    assert encoded(rescaled, graph) == pytest.approx(encoded(rows, graph), abs=1e-4)


def test_a_table_of_mixed_columns_with_gaps(weak):
    table = pd.DataFrame({"city": np.array(list("abcd"))[CLASSES], "tall": CLASSES > 1})
    table["income"] = 1e6 * weak[1][:, 0]
    table = table.mask(np.random.default_rng(0).random(table.shape) < 0.1)
    table = table.assign(code=[f"x{i}" for i in range(N)], planet="Earth")
    with pytest.warns(UserWarning, match=r"\['code', 'planet'\] were left out"):
        labels = HPMOCD(random_state=0).fit_predict(weak[0], features=table)
    assert ari(CLASSES, labels) > 0.85


def test_words_are_reduced_without_becoming_dense(weak):
    rng, width = np.random.default_rng(0), 20_000
    words = 100 * CLASSES[:, None] + rng.integers(160, size=(N, 12))
    cells = np.ones(words.size), (np.arange(N).repeat(12), words.ravel())
    counts = sparse.csr_array(cells, shape=(N, width))
    assert encoded(counts, Graph(weak[0])).shape == (N, 64)
    model = HPMOCD(random_state=0).fit(weak[0], features=counts)
    assert ari(CLASSES, model.labels_) > 0.9


@pytest.mark.parametrize(
    ("features", "cause"),
    [
        (np.ones((3, 2)), "a row for each of the 4 nodes"),
        (pd.DataFrame({"x": [1, 2, 3, 4]}, list("abcz")), "'z', which is not a node"),
        (pd.DataFrame({"x": [1, 2, 3, 4]}, list("abcc")), "'c' twice"),
        (pd.DataFrame({"x": [1, 2, np.inf, 4]}, list("abcd")), "'x' is infinite"),
        ([[1], [2], [-np.inf], [4]], "row 2, column 0 of features is infinite"),
        (sparse.csr_array([[1], [2], [np.inf], [4]]), "features"),
        (["age"], "'age', which is not among the attributes"),
    ],
)
def test_bad_features_are_refused(features, cause):
    with pytest.raises(ValueError, match=cause):
        HPMOCD().fit(nx.cycle_graph("abcd"), features=features)


def test_two_modes_are_refused():
    with pytest.raises(ValueError, match="two-mode"):
        Louvain().fit(Graph.from_biadjacency(np.eye(2)), features=np.eye(4))


def test_approximate_neighbours_are_near_and_repeatable():
    pytest.importorskip("faiss")
    rng = np.random.default_rng(0)
    rows = (rng.normal(size=(3000, 6)) @ rng.normal(size=(6, 20))).astype(np.float32)
    found, again = (nearest_rows(rows, 10, None, n, None) for n in (1, 2))
    assert (found != again).nnz == 0
    assert found.multiply(kneighbors_graph(rows, 10)).sum() > 0.97 * 30_000


def test_the_command_takes_a_table_of_nodes(weak, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    edges = np.column_stack(sparse.triu(weak[0]).nonzero())
    pd.DataFrame(edges, columns=["source", "target"]).to_csv("edges.csv", index=False)
    people = pd.DataFrame({"id": range(N), "team": np.array(list("abcd"))[CLASSES]})
    people[::-1].to_csv("people.csv", index=False)
    command = "detect edges.csv --nodes people.csv --features team -o out.csv"
    main(command.split())
    found = pd.read_csv("out.csv")
    assert ari(CLASSES[found["node"]], found["community"]) > 0.95


@pytest.mark.parametrize("count", [1, 2, 3, 6, 34])
def test_the_count_is_exact(count):
    model = HPMOCD(n_clusters=count, random_state=0)
    assert model.fit(nx.karate_club_graph(), features="club").n_clusters_ == count


def test_every_spelling_of_a_column_is_the_same_feature():
    graph, days = Graph(nx.path_graph(9)), np.array([1, 2, 3, 5, 8, 9, 11, 12, 28])
    dates = pd.Series([datetime.date(2020, 1, day) for day in days])
    expected = encoded(days, graph)
    for column in dates, pd.to_datetime(dates), dict(list(enumerate(days))[::-1]):
        assert encoded(column, graph) == pytest.approx(expected, abs=1e-6)
    assert encoded(np.ma.masked_equal(days, 28), graph)[-1] == 0


def test_a_stray_word_among_numbers_is_named():
    table = pd.DataFrame({"height": [f"1.{i}" for i in range(1, 9)] + ["?"]})
    with pytest.raises(ValueError, match=r"'height' .* has the text '\?'"):
        Louvain().fit(nx.path_graph(9), features=table)
