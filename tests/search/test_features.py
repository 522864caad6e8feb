import datetime
import tracemalloc
from functools import cache

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_rand_score as ari

from mocd import HPMOCD, Graph, Louvain, metrics
from mocd._features import encoding
from mocd._features.sharing import sharing_of
from mocd.cli import main

from reference import planted

N = 1200
CLASSES = np.arange(N) % 4
CLEAR, GROUPS = planted(20, 50, inner=8, outer=4)


def encoded(features, graph):
    return encoding.encoded(features, graph, graph.adjacency).columns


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


def test_the_command_takes_a_table_of_nodes(weak, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    edges = np.column_stack(sparse.triu(weak[0]).nonzero())
    pd.DataFrame(edges, columns=["source", "target"]).to_csv("edges.csv", index=False)
    people = pd.DataFrame({"id": range(N), "team": np.array(list("abcd"))[CLASSES]})
    people[::-1].to_csv("people.csv", index=False)
    command = "detect edges.csv --nodes people.csv --features team -o out.csv"
    main(command.split())
    found = pd.read_csv("out.csv")
    assert ari(CLASSES[found["node"]], found["community"]) > 0.85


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


def single_features():
    rng = np.random.default_rng(0)
    noise, guesses = rng.normal(size=1000), rng.integers(20, size=1000)
    return {
        "telling": GROUPS + 0.1 * noise,
        "noisy": GROUPS + 5 * noise,
        "coarse": GROUPS % 2,
        "one far value": np.append(GROUPS[:-1], 1e300),
        "half wrong": pd.Series(np.where(noise > 0, GROUPS, guesses), dtype="category"),
        "four noisy": rng.normal(size=(20, 4))[GROUPS] + rng.normal(size=(1000, 4)),
    }


@pytest.mark.parametrize("name", single_features())
def test_features_do_not_spoil_clear_edges(name):
    model = HPMOCD(max_iter=0, random_state=0)
    alone = ari(GROUPS, model.fit_predict(CLEAR))
    model.fit(CLEAR, features=single_features()[name])
    assert model.feature_weight_ > 0.4
    assert ari(GROUPS, model.labels_) > alone - 0.01


@pytest.mark.parametrize("kind", ["directed", "signed"])
def test_a_telling_number_sharpens_weak_edges_of_any_kind(weak, kind):
    signs = np.where(np.random.default_rng(0).random((N, N)) < 0.02, -1, 1)
    half = sparse.triu(weak[0] * signs if kind == "signed" else weak[0])
    graph = Graph(half, **{kind: True})
    model = HPMOCD(random_state=0).fit(graph, features=CLASSES)
    assert ari(CLASSES, model.labels_) > 0.85
    assert model.modularity_ == pytest.approx(metrics.modularity(graph, model))


def test_an_update_uses_features_as_the_fit_did():
    number = single_features()["noisy"]
    model = Louvain(random_state=0).fit(CLEAR, features=number)
    assert len(model.update(CLEAR, features=number).changed_) == 0


@pytest.mark.parametrize("width", [1, 200])
@pytest.mark.parametrize("far", [[-9999], [1e300], [-9999] * 30])
def test_far_values_silence_no_column(far, width):
    rng = np.random.default_rng(0)
    rows = GROUPS[:, None] + rng.normal(size=(1000, width))
    rows[rng.choice(1000, len(far), replace=False), 0] = far
    first = encoded(rows, Graph(CLEAR))[:, 0]
    assert abs(np.corrcoef(first, GROUPS)[0, 1]) > 0.6


def test_a_rare_mark_is_no_far_value():
    marks = np.arange(1000) < 2
    assert np.corrcoef(encoded(marks, Graph(CLEAR))[:, 0], marks)[0, 1] > 0.999


@cache
def wide_features():
    rng = np.random.default_rng(0)
    answers = {f"q{i}": rng.integers(100, size=1000) for i in range(40)}
    words = (GROUPS.repeat(10) * 7919 + rng.integers(30, size=10_000)) % 2**24
    cells = np.ones(10_000), (np.arange(1000).repeat(10), words)
    hashed = sparse.csr_array(cells, (1000, 2**24))
    dummies = pd.get_dummies(3 * GROUPS + np.arange(1000) % 3)
    return {
        "categories": pd.DataFrame(answers | {"telling": GROUPS}).astype("category"),
        "hashed words": hashed,
        "sparse table": dummies.astype(pd.SparseDtype(float, 0)),
    }


@pytest.mark.parametrize("name", ["categories", "hashed words", "sparse table"])
def test_wide_features_stay_small_and_are_used(name):
    features, model = wide_features()[name], HPMOCD(max_iter=0, random_state=0)
    model.fit(CLEAR, features=GROUPS)  # so that no import is counted
    tracemalloc.start()
    model.fit(CLEAR, features=features)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6
    assert model.feature_weight_ > 0.4 and ari(GROUPS, model.labels_) > 0.99


def test_nothing_is_known_of_an_empty_document():
    counts = sparse.random(1000, 300, 0.05, "lil", random_state=0)
    counts[:10] = 0
    assert not encoded(counts, Graph(CLEAR))[:10].any()


def test_without_edges_repeated_features_count_once():
    rng = np.random.default_rng(0)
    rows = np.vstack([rng.normal(at, 1, (40, 5)) for at in (0, 8, 16)]).repeat(20, 0)
    model = HPMOCD(n_neighbors=8, random_state=0)
    model.fit(sparse.csr_array((2400, 2400)), features=rows)
    assert ari(np.arange(2400) // 800, model.labels_) == 1
