import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from mocd import Louvain, ReducedCostSearch
from mocd.reduced_cost import compute_modularity_reduced_cost as score
from mocd.reduced_cost import search_partition_by_reduced_cost as search

from reference import (
    all_partitions,
    dense_w,
    karate,
    planted,
    random_pricing,
    real_graph,
    reduced_cost,
)

SEEDS = st.integers(0, 10**6)


@given(SEEDS, st.integers(2, 30))
def test_the_scorer_matches_dense_numpy(seed, n_nodes):
    adjacency, duals = random_pricing(seed, n_nodes)
    adjacency[-1, 0] = -0.25
    labels = np.random.default_rng(seed).integers(-2, 2, n_nodes)
    expected = pytest.approx(reduced_cost(adjacency, duals, labels), abs=1e-11)
    assert score(adjacency, duals, labels) == expected
    duals["matrix"] = sparse.coo_array(duals["matrix"])
    assert score(sparse.csr_array(adjacency), duals, labels) == expected


def test_details_by_hand():
    duals = {"a": 0.5, "b": np.array([1.0, 3.0])}
    details = score([[0, 2], [2, 0]], duals, [0, 1], return_details=True)
    assert details.pop("dualW").tolist() == [[1, 2], [2, 3]]
    assert details == {
        "reduced_cost": -5,
        "modularity_term": -0.5,
        "dual_partition_term": 4,
        "constant_terms": 0.5,
        "m": 4,
    }


@pytest.mark.parametrize(
    ("name", "plain", "mixed", "exact"),
    [
        ("karate", 0.419789612, 0.341790675, -0.198837999445),
        ("dolphins", 0.528519441, 0.484758973, -0.132597501779),
        ("football", 0.604569563, 0.510391360, -0.153362853699),
        ("jazz", 0.445026803, 0.355736711, -0.109897705169),
    ],
)
def test_asunders_values_are_reached(data, name, plain, mixed, exact):
    adjacency = real_graph(data, name)
    i, total = np.arange(adjacency.shape[0]), adjacency.sum()
    pairs = np.cos(i**2 + i[:, None] ** 2 + i * i[:, None]) / (4 * total)
    duals = {"scalar": 0.1, "vector": np.sin(i) / (20 * total), "matrix": pairs}
    assert score(adjacency, duals, i % 3) == pytest.approx(exact, abs=1e-9)
    assert search(adjacency, {})["best_reduced_cost"] > plain - 1e-9
    assert search(adjacency, duals)["best_reduced_cost"] > mixed - 1e-9


@given(SEEDS, st.integers(2, 8))
def test_the_optimum_of_small_problems(seed, n_nodes):
    adjacency, duals = random_pricing(seed, n_nodes)
    w, constant = dense_w(adjacency, duals)
    partitions = np.array(all_partitions(n_nodes))
    best = ((partitions[:, None] == partitions[..., None]) * w).sum(axis=(1, 2)).max()
    assert search(adjacency, duals)["best_reduced_cost"] == pytest.approx(
        best - constant
    )


@given(SEEDS)
def test_the_least_effort_is_never_worse_than_the_start(seed):
    adjacency, duals = random_pricing(seed, 40)
    start = search(adjacency, duals, n_restarts=2)["best_labels"]
    effort = {"max_local_passes": 1, "max_tabu_steps": 1, "shake_fraction": 1}
    result = search(adjacency, duals, start, n_restarts=1, **effort)
    before = reduced_cost(adjacency, duals, start)
    after = reduced_cost(adjacency, duals, result["best_labels"])
    assert after >= before - 1e-12
    assert result["best_reduced_cost"] == pytest.approx(after)


@pytest.mark.parametrize("n_restarts", [1, 2])
def test_the_improvement_is_counted_from_the_start(n_restarts):
    start = np.arange(34, dtype=np.int32) % 3
    result = search(karate(), None, start, n_restarts=n_restarts)
    assert start.tolist() == [node % 3 for node in range(34)]
    assert result["initial_reduced_cost"] == pytest.approx(-0.00962, abs=1e-5)
    assert result["improvement"] == pytest.approx(0.41979 + 0.00962, abs=1e-5)
    reached = result["history"][0]["restart_best_reduced_cost"]
    assert reached == pytest.approx(0.41979, abs=1e-5)


def test_the_history_and_config():
    result = search(karate(), {"mu": 1}, n_restarts=4, shake_rounds=1)
    history = result["history"]
    assert [run["seed_type"][0] for run in history] == list("cspp")
    assert {len(run["rounds"]) for run in history} == {2}
    best = max(run["restart_best_reduced_cost"] for run in history)
    assert best == pytest.approx(result["best_reduced_cost"])
    assert result["n_restarts"] == 4
    assert len(result["config"]) == 8
    assert result["config"]["random_seed"] == 42


def test_a_large_graph_keeps_up_with_louvain_and_obeys_sparse_duals():
    adjacency = planted(100, 20)[0]
    model = ReducedCostSearch(n_restarts=2, random_state=0)
    louvain = Louvain(random_state=0).fit(adjacency)
    assert model.fit(adjacency).reduced_cost_ > louvain.modularity_ - 0.005
    pairs = sparse.coo_array(([-1.0, 1.0], ([0, 1], [1999, 2])), shape=(2000, 2000))
    labels = model.fit_predict(adjacency, duals={"pairs": pairs})
    assert labels[0] == labels[1999]
    assert labels[1] != labels[2]


@pytest.mark.parametrize(
    "dual",
    [
        np.nan,
        "text",
        1j,
        np.ones(3),
        np.full(34, np.inf),
        np.ones((34, 2)),
        np.ones((34, 34, 2)),
        sparse.eye_array(34) * np.nan,
        [[1], [1, 2]],
    ],
)
def test_a_bad_dual_is_named(dual):
    with pytest.raises(ValueError, match="dual 'culprit'"):
        ReducedCostSearch().fit(karate(), duals={"fine": 1, "culprit": dual})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("n_restarts", 0),
        ("max_tabu_steps", 1.5),
        ("tabu_tenure", -1),
        ("shake_fraction", 2),
        ("random_seed", -1),
        ("current_labels", [0]),
    ],
)
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        search(karate(), {}, **{name: value})


def test_bad_adjacency_and_asymmetry():
    with pytest.raises(ValueError, match="positive sum"):
        score(np.zeros((2, 2)), {}, [0, 1])
    with pytest.raises(ValueError, match="adjacency is not symmetric"):
        score([[0, 1], [0, 0]], {}, [0, 1], symmetrize_inputs=False)
    with pytest.raises(ValueError, match="dual 'd' is not symmetric"):
        score(np.ones((2, 2)), {"d": [[0, 1], [0, 0]]}, [0, 1], symmetrize_inputs=False)


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_the_column_generation_example():
    pytest.importorskip("matplotlib")
    path = Path(__file__).parents[2] / "doc" / "examples" / "plot_column_generation.py"
    example = runpy.run_path(str(path))
    labels = example["labels"]
    assert all(labels[i] == labels[j] for i, j in example["must_link"])
    assert all(labels[i] != labels[j] for i, j in example["cannot_link"])
    assert 0.3 < score(example["adjacency"], {}, labels) <= example["bound"] + 1e-9
