"""What the front searches share: the generation loop, restarts, and the pick."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar

import joblib
import numpy as np

from mocd._checks import check_count, check_number
from mocd._core.csr import CSRGraph
from mocd._core.multilevel import Engine
from mocd._core.threads import Watch
from mocd._docs import with_shared_docs
from mocd._estimators.base import CommunityEstimator
from mocd._estimators.exact_count import with_n_clusters
from mocd._estimators.search import Run, Search
from mocd._front import ParetoFront, Rule, check_rule
from mocd._graph import Graph
from mocd._labels import as_population
from mocd._memory import check_memory
from mocd._objective_space import CutAndBalance
from mocd._threads import usable_threads

# From this size the labels outgrow a core's cache, and renumbering pays for itself.
RENUMBER_FROM = 50_000

Fitted = TypeVar("Fitted", bound="FrontEstimator")


class FrontEstimator(CommunityEstimator, ABC):
    """An estimator whose `Search` returns a front."""

    population_size: int
    init: Any
    max_iter: int
    n_iter_no_change: int | None
    tol: float
    max_time: float | None
    selection: Rule
    n_clusters: int | None
    n_init: int
    n_jobs: int | None
    callback: Callable[[int, np.ndarray], Any] | None

    @abstractmethod
    def _start(self, run: Run) -> Search:
        """Seed one search."""

    @abstractmethod
    def _bytes_per_node(self) -> dict[str, int]:
        """Return the search's own memory, by the parameter that drives it."""

    def _space(self, graph: Graph) -> tuple[CSRGraph, CutAndBalance]:
        """Return the graph to search, and what the front is judged on."""
        return graph._searched, CutAndBalance()

    def _pick(self, front: ParetoFront, run: Run) -> np.ndarray:
        return front.select(self.selection).labels

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("population_size", self.population_size)
        check_count("max_iter", self.max_iter, 0)
        check_count("n_iter_no_change", self.n_iter_no_change, 1, None)
        check_number("tol", self.tol)
        check_number("max_time", self.max_time, None)
        check_rule("selection", self.selection)
        check_count("n_clusters", self.n_clusters, 1, None)
        check_count("n_init", self.n_init)
        check_count("n_jobs", self.n_jobs, -(2**31), None)
        if self.n_jobs == 0:
            raise ValueError("n_jobs must not be 0; -1 means every core.")
        if self.callback is not None and not callable(self.callback):
            raise ValueError(f"callback must be callable; got {self.callback!r}.")

    @with_shared_docs
    def fit(self: Fitted, X: Any, y: Any = None) -> Fitted:
        """Search for the front of a graph, and pick a partition from it.

        Parameters
        ----------
        {fit_input}

        Returns
        -------
        self
        """
        self._check_parameters()
        watch = Watch(self.max_time)
        graph, index = self._read(X)
        if self.n_clusters is not None and self.n_clusters > graph.n_nodes:
            raise ValueError(
                f"n_clusters={self.n_clusters} is more than the graph's nodes "
                f"(n_samples={graph.n_nodes})."
            )
        seeds = self._seeds(self.n_init)
        self._check_memory(graph)
        warm_start = np.empty((0, graph.n_nodes), dtype=np.int32)
        if not isinstance(self.init, str):
            warm_start = as_population(self.init, graph.nodes, "init")
        searched, space = self._space(graph)
        results = self._search_all(searched, warm_start, seeds, watch.remaining())

        n_iter = max(n_iter for _, n_iter in results)
        population = results[0][0]
        if len(results) > 1:
            population = np.vstack([found for found, _ in results])
        del results
        n_threads = usable_threads(self.n_threads)
        front = ParetoFront._from_search(graph, population, space, n_threads)
        if self.n_clusters is None:
            labels = self._pick(
                front, Run(searched, seeds[0], n_threads, watch, warm_start)
            )
        else:
            labels = with_n_clusters(graph, front, self.n_clusters, seeds[0], watch)
        watch.check()
        self._keep(X, graph, index, labels)
        self.pareto_front_, self.n_iter_ = front, n_iter
        return self

    def _check_memory(self, graph: Graph) -> None:
        needs = {
            name: float(size) * graph.n_nodes
            for name, size in self._bytes_per_node().items()
        }
        engine = 100.0 * graph.n_nodes + 30.0 * graph.n_edges
        needs["n_threads"] = usable_threads(self.n_threads) * engine
        needs["n_init"] = 8.0 * (self.n_init - 1) * self.population_size * graph.n_nodes
        check_memory(needs)

    def _search_all(
        self, graph: CSRGraph, warm_start: np.ndarray, seeds: list[int], seconds: float
    ) -> list[tuple[np.ndarray, int]]:
        n_workers = min(joblib.effective_n_jobs(self.n_jobs), self.n_init)
        if n_workers == 1:
            return self._search_each(graph, warm_start, seeds, seconds)
        # One task a worker, so that each gets the graph once; and no fitted state.
        blank = type(self)(**self.get_params(deep=False))
        shares = np.array_split(np.array(seeds), n_workers)
        batches = joblib.Parallel(n_jobs=self.n_jobs)(
            joblib.delayed(blank._search_each)(
                graph, warm_start, share.tolist(), seconds
            )
            for share in shares
        )
        return [result for batch in batches for result in batch]

    def _search_each(
        self, graph: CSRGraph, warm_start: np.ndarray, seeds: list[int], seconds: float
    ) -> list[tuple[np.ndarray, int]]:
        deadline = time.monotonic() + seconds
        n_threads = usable_threads(self.n_threads)
        order = None
        if graph.n_nodes >= RENUMBER_FROM:
            order = _local_order(graph, n_threads, Watch(seconds))
            graph, warm_start = graph.renumbered(order), warm_start.take(order, axis=1)
        is_random = isinstance(self.init, str) and self.init == "random"
        results = []
        for done, seed in enumerate(seeds):
            watch = Watch((deadline - time.monotonic()) / (len(seeds) - done))
            population, n_iter = self._search(
                Run(graph, seed, n_threads, watch, warm_start, is_random)
            )
            for labels in population if order is not None else ():
                labels[order] = labels.copy()
            results.append((population, n_iter))
        return results

    def _search(self, run: Run) -> tuple[np.ndarray, int]:
        with self._progress(self.max_iter, "generation") as advance:
            search = self._start(run)
            record, record_generation, generation = search.progress(), 0, 0
            while not run.watch.check() and generation < self.max_iter:
                generation += 1
                search.step(generation)
                run.watch.check()
                advance()
                if self.callback and self.callback(
                    generation, search.objectives.copy()
                ):
                    break
                if (progress := search.progress()) > record + self.tol:
                    record, record_generation = progress, generation
                if generation - record_generation == self.n_iter_no_change:
                    break
            population = search.finish()
            run.watch.check()
        return population, generation


def _local_order(graph: CSRGraph, n_threads: int, watch: Watch) -> np.ndarray:
    """Order nodes by a first clustering, so that neighbours lie close in memory."""
    labels = np.arange(graph.n_nodes, dtype=np.int32)
    engine = Engine(graph, watch, refine=False, tol=1e-2, n_threads=n_threads)
    engine.run(labels, 1.0, 0)
    watch.check()
    # Within a community, by its smallest groups: those are what the engine walks.
    groups = engine.groupings()[:1]
    return np.lexsort([*groups, labels]).astype(np.int32)
