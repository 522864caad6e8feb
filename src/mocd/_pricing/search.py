"""Running the compiled search on a problem."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from mocd._core import CSRGraph, Deadline, Engine
from mocd._front import first_best
from mocd._graph import largest_first
from mocd._pricing.problem import Problem
from mocd._pricing.restarts import Searcher, run_restarts
from mocd._pricing.state import State
from mocd._utils import check_count, check_memory, check_number, positive_part

SEED_TYPES = "current", "singleton", "perturbed"


@dataclass(frozen=True)
class Settings:
    n_restarts: int
    max_local_passes: int
    max_tabu_steps: int
    tabu_tenure: int
    allow_non_improving_every: int
    shake_rounds: int
    shake_fraction: float
    split_trigger_no_improve_passes: int

    def __post_init__(self) -> None:
        may_be_zero = "tabu_tenure", "allow_non_improving_every", "shake_rounds"
        for name, value in vars(self).items():
            if name == "shake_fraction":
                check_number(name, value, high=1)
            else:
                check_count(name, value, low=0 if name in may_be_zero else 1)


def sparse_part(problem: Problem) -> sparse.csr_array:
    """Return the part of W that is not of low rank, without its diagonal."""
    upper = sparse.triu(problem.shares - problem.pair_duals, 1, "csr")
    return sparse.csr_array(upper + upper.T)


def _attracting_part(pairs: sparse.csr_array, degrees: np.ndarray) -> CSRGraph:
    positive = positive_part(pairs)
    positive.sort_indices()
    rows = positive.indptr.astype(np.int64), positive.indices.astype(np.int32)
    return CSRGraph(*rows, positive.data, np.maximum(degrees, 0))


def search(
    problem: Problem, start: np.ndarray, settings: Settings, seed: int, n_threads: int
) -> tuple[np.ndarray, list[dict[str, Any]]]:
    """Return the best labels, never worse than ``start``, and the restarts' history."""
    n_restarts, n_rounds = int(settings.n_restarts), int(settings.shake_rounds) + 1
    check_memory(
        {
            "n_restarts": n_restarts * (4.0 * problem.n_nodes + 1000),
            "shake_rounds": 300.0 * n_restarts * n_rounds,
        }
    )
    deadline = Deadline()
    pairs = sparse_part(problem)
    attracting = _attracting_part(pairs, problem.degrees)
    searchers = tuple(
        Searcher(
            State(pairs, problem.degrees, problem.node_duals, start),
            Engine(attracting, deadline),
            settings,
        )
        for _ in range(min(n_threads, n_restarts))
    )
    bests, rounds = run_restarts(searchers, start, n_restarts, n_rounds, seed)
    deadline.check()

    initial = problem.reduced_cost(start)
    costs = initial + rounds[:, :, 0]
    history = [
        {
            "restart": restart,
            "seed_type": SEED_TYPES[min(restart, 2)],
            "rounds": [
                {
                    "round": index,
                    "n_passes": int(n_passes),
                    "reduced_cost": initial + gain,
                }
                for index, (gain, n_passes) in enumerate(rounds[restart].tolist())
            ],
            "restart_best_reduced_cost": float(costs[restart].max()),
            "restart_best_n_communities": len(np.unique(labels)),
        }
        for restart, labels in enumerate(bests)
    ]
    best = largest_first(bests[first_best(costs.max(axis=1))])
    return best if problem.reduced_cost(best) >= initial else start, history
