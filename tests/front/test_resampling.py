import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from sklearn.metrics import roc_auc_score
from threadpoolctl import threadpool_limits

from mocd import HPMOCD, ParetoFront

from reference import graphs


@pytest.fixture(scope="module")
def ring():
    return HPMOCD(random_state=0).fit(nx.ring_of_cliques(30, 5)).pareto_front_


def test_cliques_are_stable_and_their_arbitrary_unions_are_not(ring):
    stability = ring.stability(random_state=0)
    assert stability[ring.select().index] >= 0.95
    assert stability[ring.select(n_clusters=10).index] < 0.8


def test_nothing_in_a_random_graph_is_stable():
    graph = nx.gnm_random_graph(500, 2500, seed=0)
    front = HPMOCD(random_state=0).fit(graph).pareto_front_
    largest = front.to_frame()["max_size"]
    is_proper = (front.n_clusters <= 50) & (largest <= 375)
    assert front.stability(random_state=0)[is_proper].max() <= 0.3


def test_misplaced_nodes_have_the_least_confidence():
    graph = nx.planted_partition_graph(4, 40, 0.25, 0.04, seed=0)
    labels = np.arange(160) // 40
    is_misplaced = np.arange(160) % 20 == 0
    front = ParetoFront(graph, [(labels + is_misplaced) % 4])
    assert roc_auc_score(is_misplaced, -front.confidence(0, random_state=0)) > 0.98


def test_a_seed_decides_whatever_the_threads(ring):
    def results(seed):
        return [*ring.stability(2, seed), *ring.confidence(ring[5], 2, seed)]

    with threadpool_limits(1):
        alone = results(1)
    with threadpool_limits(2):
        assert alone == results(1) != results(2)


@settings(max_examples=25)
@given(graphs())
def test_both_lie_between_0_and_1(graph):
    front = HPMOCD(random_state=0, max_iter=0).fit(graph).pareto_front_
    for values, length in [
        (front.stability(1, 0), len(front)),
        (front.confidence(None, 1, 0), len(graph)),
        (front.confidence(-1, 1, 0), len(graph)),
    ]:
        assert values.shape == (length,)
        assert ((values >= 0) & (values <= 1)).all()


def test_bad_arguments(ring):
    with pytest.raises(ValueError, match="n_resamples"):
        ring.stability(0)
    stranger = ParetoFront(nx.path_graph(2), [[0, 0]])[0]
    with pytest.raises(ValueError, match="member of the front"):
        ring.confidence(stranger)
