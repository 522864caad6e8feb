import numpy as np
import pytest
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsTransformer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from mocd import HPMOCD, MOCDPSO, PRISM, Louvain, ReducedCostSearch

from reference import karate

X, Y = make_blobs(240, centers=[[0, 0], [0, 9], [9, 0]], random_state=0)


# These check the base that all share, so each class needs only one kind of X.
ROWS = {"affinity": "nearest_neighbors"}


@parametrize_with_checks([PRISM(max_iter=1, **ROWS), Louvain(**ROWS)])
def test_on_features(estimator, check):
    check(estimator)


@parametrize_with_checks(
    [HPMOCD(max_iter=1), MOCDPSO(8, max_iter=1), ReducedCostSearch(n_restarts=1)],
    expected_failed_checks=lambda _: {"check_clustering": "its matrix is not square"},
)
def test_on_graphs(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    "steps",
    [
        [KNeighborsTransformer(mode="connectivity", n_neighbors=15), HPMOCD()],
        [
            KNeighborsTransformer(n_neighbors=15),
            HPMOCD(affinity="precomputed_nearest_neighbors"),
        ],
        [HPMOCD(affinity="nearest_neighbors")],
    ],
)
def test_a_pipeline_predicts_new_rows(steps):
    steps[-1].set_params(random_state=0)
    pipeline = make_pipeline(StandardScaler(), *steps).fit(X[:180])
    assert adjusted_rand_score(Y[180:], pipeline.predict(X[180:])) == 1


@pytest.mark.parametrize("scoring", [None, "adjusted_rand_score"])
def test_grid_search(scoring):
    pipeline = make_pipeline(
        StandardScaler(),
        KNeighborsTransformer(mode="connectivity"),
        HPMOCD(max_iter=0, random_state=0),
    )
    grid = {"hpmocd__n_clusters": [2, 3]}
    search = GridSearchCV(pipeline, grid, scoring=scoring, cv=2, error_score="raise")
    assert search.fit(X, Y).best_params_ == {"hpmocd__n_clusters": 3}


def test_predict_weighs_links_and_marks_rows_without_any():
    model = Louvain(random_state=0).fit(karate())
    rows = np.zeros((3, 34))
    rows[0, [0, 1, 33]] = 1, 1, 3
    rows[1, [0, 1, 33]] = 1, 1, 1
    assert model.predict(rows).tolist() == [*model.labels_[[33, 0]], -1]
    with pytest.raises(ValueError, match="34"):
        model.predict(rows[:, :30])
