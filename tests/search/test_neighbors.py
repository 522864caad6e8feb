"""The search for nearest rows, as `affinity` and `features` use it."""

import pickle
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.neighbors import kneighbors_graph
from threadpoolctl import threadpool_info, threadpool_limits

from mocd import HPMOCD, Louvain
from mocd._neighbors import join_nearest

from reference import CHILDREN, ESTIMATORS, fit_rows_and_features, planted

ROWS = {"affinity": "nearest_neighbors", "random_state": 0}
BLOBS, CLASSES = make_blobs(90, 20, centers=3, random_state=0)


def links_of(rows, count=10, n_threads=1, approximate_from=np.inf, **options):
    options |= {"approximate_from": approximate_from, "n_threads": n_threads}
    return join_nearest(rows, count, **options).links


@given(
    st.integers(0, 2**32 - 1),
    st.sampled_from(["euclidean", "cosine", "cityblock"]),
    st.sampled_from([np.asarray, sparse.csr_array]),
    st.sampled_from([3, 20]),
    st.sampled_from([0, 1.7e9]),
)
def test_links_are_those_of_the_smallest_distances(seed, metric, form, width, offset):
    rows = np.random.default_rng(seed).normal(size=(25, width))
    rows[:15, 0] += offset * (metric != "cosine")
    nearest = np.argsort(cdist(rows, rows, metric) - np.eye(25))[:, 1:5]
    links = links_of(form(rows), 4, metric=metric).toarray()
    assert (np.take_along_axis(links, nearest, 1) == 1).all() and links.sum() == 100


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_ties_break_alike_on_any_threads_and_in_any_order(form):
    rng = np.random.default_rng(0)
    rows = np.unique(rng.random((1500, 20)) < 0.3, axis=0) * 1.0
    links, order = links_of(form(rows)), rng.permutation(len(rows))
    assert (links != links_of(form(rows), n_threads=3)).nnz == 0
    assert (links[order][:, order] != links_of(form(rows[order]))).nnz == 0


def test_features_give_one_front_on_any_threads():
    graph, groups = planted(30, 40, inner=4, outer=6)
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(1200, 200)) + 0.3 * rng.normal(size=(30, 200))[groups]
    fronts = []
    for count in 1, 2:
        with threadpool_limits(count):
            model = HPMOCD(feature_weight=0.5, random_state=0, n_threads=count)
            fronts.append(model.fit(graph, features=rows).pareto_front_.labels)
    assert np.array_equal(*fronts)


def test_copies_weigh_as_much_as_one_row():
    copies = np.repeat(range(90), np.random.default_rng(0).integers(1, 40, 90))
    merger = sparse.csr_array(np.eye(90)[copies])
    merged = merger.T @ links_of(BLOBS[copies]) @ merger
    assert merged.toarray() == pytest.approx(links_of(BLOBS).toarray())


@pytest.mark.parametrize("name", ["HPMOCD", "Louvain", "PRISM", "ReducedCostSearch"])
def test_repeated_rows_change_no_cluster(name):
    copies = np.random.default_rng(0).permutation(
        np.r_[np.arange(1800) % 90, [0] * 500]
    )
    model = ESTIMATORS[name](**ROWS).fit(BLOBS[copies])
    assert ari(CLASSES[copies], model.labels_) == 1
    assert (
        pickle.loads(pickle.dumps(model)).predict(BLOBS[copies]) == model.labels_
    ).all()


@pytest.mark.parametrize("options", [{}, {"n_clusters": 7}, {"null_model": "constant"}])
def test_equal_rows_share_a_community_at_every_scale(options):
    rows = np.random.default_rng(0).normal(size=(200, 3))
    model = HPMOCD(**ROWS, **options).fit(np.vstack([rows, rows, rows]))
    for labels in model.labels_, *model.pareto_front_.labels:
        assert (labels.reshape(3, 200) == labels[:200]).all()


def test_demands_may_set_equal_rows_apart():
    rows = BLOBS[:20].repeat(3, axis=0)
    assert HPMOCD(n_clusters=30, **ROWS).fit(rows).n_clusters_ == 30
    labels = Louvain(**ROWS).fit_predict(rows, fixed={0: "a", 1: "b"})
    assert labels[0] != labels[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [1, 3, 40])
def test_categories_that_are_equally_far_apart_are_the_clusters(count):
    categories = np.arange(400) % count
    model = HPMOCD(**ROWS).fit(rows := np.eye(count)[categories])
    assert ari(categories, model.labels_) == ari(categories, model.predict(rows)) == 1


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_empty_rows_attract_nobody(form, metric):
    rng, rows = np.random.default_rng(0), np.zeros((200, 300))
    for row in range(180):
        rows[row, row // 60 * 100 + rng.choice(100, 16, replace=False)] = 0.25
    model = HPMOCD(metric=metric, **ROWS).fit(form(rows))
    assert ari(np.arange(200) // 60, model.labels_) == 1
    assert model.predict(form(rows[[0, -1]])).tolist() == [*model.labels_[[0, -1]]]
    assert model.fit(form(rows[:180])).predict(form(rows[-1:])).tolist() == [-1]


def test_many_copies_of_a_far_row_are_a_cluster():
    labels = HPMOCD(**ROWS).fit_predict(np.vstack([BLOBS, np.full((60, 20), 500)]))
    assert ari(np.append(CLASSES, [3] * 60), labels) == 1


def test_rare_variants_of_common_answers_stay_with_them_in_any_type():
    rng = np.random.default_rng(3)
    kinds = rng.integers(4, size=1000)
    answers = (rng.random((4, 30)) < 0.5)[kinds] ^ (rng.random((1000, 30)) < 0.01)
    assert ari(kinds, HPMOCD(**ROWS).fit_predict(answers)) > 0.99
    assert (links_of(answers) != links_of(answers.astype(np.float32))).nnz == 0


def test_a_few_distinct_rows_get_a_warning():
    with pytest.warns(UserWarning, match="only 25 distinct rows"):
        Louvain(**ROWS).fit(BLOBS[:25].repeat(9, axis=0))


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_values_whose_squares_do_not_fit_are_refused(factor):
    with pytest.raises(ValueError, match="Scale the columns"):
        Louvain(**ROWS).fit(BLOBS * factor)


def test_the_origin_among_measurements_joins_its_surroundings():
    labels = HPMOCD(**ROWS).fit_predict(BLOBS - BLOBS[0])
    assert ari(CLASSES, labels) == 1


def test_stored_distances_of_repeated_rows_get_a_warning():
    rows = BLOBS[:5].repeat(6, axis=0)
    with pytest.warns(UserWarning, match="30 rows of X are at distance 0"):
        model = Louvain(affinity="precomputed_nearest_neighbors", n_neighbors=4)
        model.fit(cdist(rows, rows))


def test_approximate_neighbours_are_near_and_repeatable():
    pytest.importorskip("faiss")
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(4500, 6)) @ rng.normal(size=(6, 20))
    exact = kneighbors_graph(rows, 10)
    rows[:, 0] += 1.7e9
    rows[0], rows[1] = 0, 1e100
    found, again = (links_of(rows, n_threads=n, approximate_from=0) for n in (1, 2))
    assert (found != again).nnz == 0 and found[:, [0]].nnz == 0
    assert found.multiply(exact).sum() > 0.97 * 45_000


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_process_does_not_hang():
    with threadpool_limits(2):
        kneighbors_graph(make_blobs(1100, 20)[0], 5)  # which starts OpenMP's threads
        child = CHILDREN.Process(target=fit_rows_and_features)
        child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


def test_overlapping_fits_leave_the_libraries_threads_as_they_were():
    first_in, second_in, first_out = (threading.Event() for _ in range(3))

    def fit(entered, awaited):
        def metric(one, other):
            entered.set()
            awaited.wait(30)
            return abs(one - other).sum()

        Louvain(metric=metric, n_neighbors=3, n_threads=1, **ROWS).fit(BLOBS[:9])

    def counts():
        return {each["filepath"]: each["num_threads"] for each in threadpool_info()}

    first = threading.Thread(target=lambda: (fit(first_in, second_in), first_out.set()))
    with threadpool_limits(2):
        before = counts()
        first.start()
        first_in.wait(30)
        fit(second_in, first_out)
        first.join()
        assert counts() == before
