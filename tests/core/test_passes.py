"""The passes that threads share, against plain versions."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.special import gammaln

from mocd._core import (
    Survey,
    log_factorials_of_sizes,
    make_connected,
    order_by,
    population_objectives,
)

from reference import connected_pieces, kernel_graph, modularity, planted, sets_of

pytestmark = pytest.mark.usefixtures("small_graphs_use_threads")
SEEDS, THREADS = st.integers(0, 10**6), st.sampled_from([1, 2, 7])
with_fixture = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


@with_fixture
@given(SEEDS, st.sampled_from([1, 3, 64, 65, 900]), THREADS)
def test_nodes_are_ordered_by_label_and_then_by_number(seed, n_labels, n_threads):
    labels = np.random.default_rng(seed).integers(n_labels, size=900, dtype=np.int32)
    assert (order_by(labels, n_threads) == np.argsort(labels, kind="stable")).all()


@with_fixture
@given(SEEDS, st.integers(1, 4), THREADS)
def test_pieces_are_numbered_by_their_first_node(seed, n_labels, n_threads):
    graph = nx.gnm_random_graph(700, 900, seed)
    labels = np.random.default_rng(seed).integers(n_labels, size=700, dtype=np.int32)
    expected = connected_pieces(graph, labels)
    make_connected(kernel_graph(graph), labels[None], n_threads)
    assert sets_of(labels) == expected


@pytest.mark.parametrize("n_rows", [1, 9])
def test_objectives_are_the_same_to_the_last_bit(n_rows):
    rng, upper = np.random.default_rng(0), sparse.triu(planted(40, 30)[0], 1, "csr")
    upper.data = rng.lognormal(size=upper.nnz)
    graph = nx.from_scipy_sparse_array(upper + upper.T)
    population = rng.integers(50, size=(n_rows, 1200), dtype=np.int32)
    one, seven = (
        population_objectives(kernel_graph(graph), population, count)
        for count in (1, 7)
    )
    assert (one == seven).all()
    assert 1 - one[-1].sum() == pytest.approx(modularity(graph, population[-1], 1))


def test_factorials_of_small_and_large_communities():
    sizes = np.array([0, 1, 2, 63, 64, 65, 5000])
    labels = np.arange(len(sizes), dtype=np.int32).repeat(sizes)
    nodes = np.arange(len(labels), dtype=np.int32)
    sums, counts = log_factorials_of_sizes(np.array([labels, nodes]), nodes, 2)
    assert sums == pytest.approx([gammaln(sizes + 1).sum(), 0], rel=1e-13)
    assert counts.tolist() == [6, len(nodes)]


@pytest.mark.parametrize("index", [np.int32, np.int64])
@pytest.mark.parametrize("place", [0, -1])
@pytest.mark.parametrize("value", [1, 2, 0, -1, np.nan, np.inf])
def test_a_survey_notices_one_entry(index, place, value):
    matrix = sparse.csr_array(planted(40, 30)[0].sign())
    matrix.data[place] = value
    columns = matrix.indices.astype(index)
    found = Survey(matrix.indptr.astype(np.int64), columns, matrix.data, 3)
    assert found.is_even == found.is_symmetric == (value == 1)
    assert found.is_positive == (value in (1, 2))
    assert found.is_sorted and not found.has_diagonal
    assert (found.neighbors == columns).all()
