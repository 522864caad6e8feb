"""Independent searches of one graph, here or on joblib's workers."""

from __future__ import annotations

import time
from dataclasses import dataclass

import joblib
import numpy as np

from mocd._core import CSRGraph, Deadline
from mocd._graph import Graph
from mocd._search.algorithm import Algorithm
from mocd._search.generations import Stopping, run_generations
from mocd._search.search import Outcome, Run, at_resolution_one


@dataclass(frozen=True)
class Restarts:
    """What all the searches of a fit are given."""

    algorithm: Algorithm
    stopping: Stopping
    graph: CSRGraph
    warm_start: np.ndarray
    source: Graph | None  # the caller's graph, for objectives of their own
    n_threads: int | None
    title: str | None  # of the progress bar

    def run(self, seeds: list[int], seconds: float, n_jobs: int | None) -> Outcome:
        """Return all partitions, with the history of the first search."""
        n_workers = n_workers_for(n_jobs, len(seeds))
        if n_workers == 1:
            return _merged(self.run_each(seeds, seconds))
        # One task a worker, so that each gets the graph once.
        shares = np.array_split(np.array(seeds, dtype=np.int64), n_workers)
        batches = joblib.Parallel(n_jobs=n_workers)(
            joblib.delayed(Restarts.run_each)(self, share.tolist(), seconds)
            for share in shares
        )
        return _merged([outcome for batch in batches for outcome in batch])

    def run_each(self, seeds: list[int], seconds: float) -> list[Outcome]:
        """Share out the time. However short it is, there is one good partition."""
        end_time = time.perf_counter() + seconds
        algorithm = self.algorithm
        n_threads = algorithm.threads_on(self.graph, self.n_threads)
        reserve = None
        if np.isfinite(seconds) and not algorithm.starts_at_random:
            reserve = at_resolution_one(self.graph, seeds[0], n_threads)
        outcomes = []
        for done, seed in enumerate(seeds):
            deadline = Deadline((end_time - time.perf_counter()) / (len(seeds) - done))
            run = Run(
                graph=self.graph,
                seed=seed,
                n_threads=n_threads,
                deadline=deadline,
                warm_start=self.warm_start,
                random_start=algorithm.starts_at_random,
                source=self.source,
            )
            outcome = run_generations(algorithm.start, run, self.stopping, self.title)
            if reserve is not None and deadline.check():
                outcome.population = np.vstack([outcome.population, reserve])
                outcome.n_evaluations += 1
                reserve = None
            outcomes.append(outcome)
            if time.perf_counter() >= end_time:
                break
        return outcomes


def n_workers_for(n_jobs: int | None, n_searches: int) -> int:
    return min(joblib.effective_n_jobs(n_jobs), n_searches)


def _merged(outcomes: list[Outcome]) -> Outcome:
    populations = [outcome.population for outcome in outcomes]
    return Outcome(
        np.vstack(populations) if len(outcomes) > 1 else populations[0],
        outcomes[0].history,
        max(outcome.n_generations for outcome in outcomes),
        all(outcome.is_seeded for outcome in outcomes),
        sum(outcome.n_evaluations for outcome in outcomes),
    )
