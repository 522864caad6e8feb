import random

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from mocd import HPMOCD

from reference import (
    karate,
    real_graph,
)


def test_the_published_search_solves_karate():
    model = HPMOCD.published(random_state=0).fit(karate())
    assert model.n_iter_ == 100
    assert model.modularity_ > 0.41


def test_the_pick_escapes_the_resolution_limit():
    model = HPMOCD(random_state=0).fit(nx.ring_of_cliques(30, 5))
    assert model.labels_.tolist() == (np.arange(150) // 5).tolist()
    assert model.pareto_front_.select("modularity").n_clusters < 30


@pytest.mark.parametrize("name", ["football", "eu-core", "os", "power"])
def test_the_front_keeps_up_with_leiden(data, name):
    igraph = pytest.importorskip("igraph")
    adjacency = real_graph(data, name)
    peer = igraph.Graph(np.argwhere(np.triu(adjacency.toarray() > 0)).tolist())
    fronts = [HPMOCD(random_state=s).fit(adjacency).pareto_front_ for s in range(3)]
    random.seed(0)
    for resolution in 0.3, 0.9, 2.3, 13:
        runs = [
            peer.community_leiden("modularity", resolution=resolution) for _ in range(5)
        ]
        leiden = [
            peer.modularity(run.membership, resolution=resolution) for run in runs
        ]
        ours = [(1 - front.objectives @ [1, resolution]).max() for front in fronts]
        assert np.mean(ours) > np.mean(leiden) - 0.002


def test_faint_blocks_of_a_small_dense_graph_are_found():
    blocks, scores = np.arange(1600) // 80, []
    for seed in range(4):
        draws = np.random.default_rng(seed).random((1600, 1600))
        upper = np.triu(draws < np.where(blocks[:, None] == blocks, 0.6, 0.3), 1)
        labels = HPMOCD(random_state=seed).fit_predict(upper | upper.T)
        scores.append(adjusted_rand_score(blocks, labels))
    assert np.median(scores) > 0.7


def test_a_graph_of_hubs_keeps_up_with_leiden_at_a_low_resolution():
    igraph = pytest.importorskip("igraph")
    hubs = np.random.default_rng(0).integers(200, size=39_600)
    edges = np.column_stack([np.arange(200, 20_000).repeat(2), hubs])
    peer = igraph.Graph(edges.tolist()).simplify()
    front = HPMOCD(random_state=0).fit(peer).pareto_front_
    random.seed(0)
    found = peer.community_leiden("modularity", resolution=0.5)
    leiden = peer.modularity(found.membership, resolution=0.5)
    assert (1 - front.objectives @ [1, 0.5]).max() > leiden - 0.008


def test_a_long_run_reaches_the_best_known_and_survives_renewal(data):
    model = HPMOCD(max_iter=150, n_iter_no_change=None, random_state=0)
    front = model.fit(real_graph(data, "dolphins")).pareto_front_
    assert front.modularity.max() == pytest.approx(0.528519, abs=1e-6)
    assert len(front) <= model.population_size
