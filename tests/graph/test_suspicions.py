"""A warning about the kind of a matrix comes for that kind, and for no other."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.neighbors import KNeighborsTransformer, RadiusNeighborsTransformer

from mocd import Louvain

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RNG = np.random.default_rng(0)
BLOBS = make_blobs(120, 4, centers=4, random_state=0)[0]
CLOUD = RNG.normal(size=(120, 50))


def correlations(shared):
    series = RNG.normal(size=(500, 5)).repeat(24, 1) + shared * RNG.normal(
        size=(500, 1)
    )
    return np.corrcoef((series + RNG.normal(size=series.shape)).T)


def stored_kernel():
    matrix = KNeighborsTransformer(n_neighbors=15).fit_transform(BLOBS)
    matrix.data = np.exp(-matrix.data)
    matrix.setdiag(0)
    return matrix


def hollow(matrix):
    return matrix * (1 - np.eye(len(matrix)))


DISTANCES = {
    "euclidean": cdist(BLOBS, BLOBS),
    "few": cdist(BLOBS[:8], BLOBS[:8]),
    "squared": cdist(BLOBS, BLOBS, "sqeuclidean"),
    "cosine": hollow(cdist(BLOBS, BLOBS, "cosine")),
    "many columns": cdist(CLOUD, CLOUD),
    "of correlations": hollow(1 - correlations(1.5)),
    "stored": KNeighborsTransformer().fit_transform(BLOBS),
    "stored, of all": KNeighborsTransformer(n_neighbors=19).fit_transform(BLOBS[:20]),
    "rounded diagonal": cdist(BLOBS, BLOBS) + 1e-7 * np.eye(120),
    "stored, rounded": sparse.csr_array(cdist(BLOBS, BLOBS) + 1e-7 * np.eye(120)),
    "stored by column": KNeighborsTransformer().fit_transform(CLOUD[:, :8]).tocsc(),
}
WEIGHTS = {
    "correlations": hollow(correlations(1.5)),
    "high correlations": hollow(correlations(4)),
    "wide kernel": hollow(np.exp(-cdist(BLOBS, BLOBS) / 100)),
    "narrow range": hollow(RNG.uniform(1, 2, (120, 120))),
    "stored kernel": stored_kernel(),
    "neighbours": KNeighborsTransformer(mode="connectivity").fit_transform(BLOBS),
    "radius": RadiusNeighborsTransformer(mode="connectivity", radius=3).fit_transform(
        BLOBS
    ),
}


@pytest.mark.parametrize("name", DISTANCES)
def test_distances_are_called_so(name):
    with pytest.warns(UserWarning, match="precomputed_nearest_neighbors"):
        Louvain().fit(DISTANCES[name])


@pytest.mark.parametrize("name", WEIGHTS)
def test_weights_get_no_warning(name):
    assert Louvain().fit(WEIGHTS[name]).modularity_ >= 0


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_the_diagonal_of_correlations_is_pointed_out(form):
    with pytest.warns(UserWarning, match="diagonal of a correlation matrix"):
        Louvain().fit(form(correlations(1.5)))
