"""What the front searches share: the generation loop, restarts, and the pick."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

import joblib
import numpy as np

from mocd._core import CSRGraph, Deadline
from mocd._front import ObjectiveSpace, ParetoFront, Rule, check_rule, front_of_search
from mocd._graph import Graph, as_population, kernel_form
from mocd._search.estimator import CommunityEstimator
from mocd._search.exact_count import with_n_clusters
from mocd._search.footprint import copy_bytes, engine_bytes, local_workers
from mocd._search.locality import local_order
from mocd._search.search import Run, Search
from mocd._utils import (
    check_choice,
    check_count,
    check_memory,
    check_number,
    usable_threads,
    with_shared_docs,
)

# From this size the labels outgrow a core's cache, and renumbering pays for itself.
RENUMBER_FROM = 50_000

Fitted = TypeVar("Fitted", bound="FrontEstimator")


class FrontEstimator(CommunityEstimator, ABC):
    """An estimator whose `Search` returns a front."""

    _init_names: ClassVar[tuple[str, ...]]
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

    def _uses_engine(self) -> bool:
        return True

    def _space(self, graph: Graph) -> tuple[CSRGraph, ObjectiveSpace]:
        """Return the graph to search, and what the front is judged on."""
        return kernel_form(graph).searched, ObjectiveSpace()

    def _pick(self, front: ParetoFront, run: Run) -> np.ndarray:
        return front.select(self.selection).labels

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("population_size", self.population_size)
        if isinstance(self.init, str):
            check_choice("init", self.init, self._init_names)
        check_count("max_iter", self.max_iter, low=0)
        check_count("n_iter_no_change", self.n_iter_no_change, also=[None])
        check_number("tol", self.tol)
        check_number("max_time", self.max_time, also=[None])
        check_rule("selection", self.selection)
        check_count("n_clusters", self.n_clusters, also=[None])
        check_count("n_init", self.n_init)
        check_count("n_jobs", self.n_jobs, low=-(2**31), also=[None])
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
            The fitted estimator.

        Examples
        --------
        {example_model}
        >>> model.n_clusters_, len(model.pareto_front_) > 6
        (6, True)
        """
        self._check_parameters()
        deadline = Deadline(self.max_time)
        graph, index = self._read(X)
        if self.n_clusters is not None and self.n_clusters > graph.n_nodes:
            raise ValueError(
                f"n_clusters={self.n_clusters} is more than the graph's nodes "
                f"(n_samples={graph.n_nodes})."
            )
        seeds = self._seeds(self.n_init)
        warm_start = np.empty((0, graph.n_nodes), dtype=np.int32)
        if not isinstance(self.init, str):
            warm_start = as_population(self.init, graph.nodes, "init")
        searched, space = self._space(graph)
        check_memory(self._memory_needs(searched))
        results = self._search_all(searched, warm_start, seeds, deadline.remaining())

        n_iter = max(n_iter for _, n_iter in results)
        population = results[0][0]
        if len(results) > 1:
            population = np.vstack([found for found, _ in results])
        del results
        n_threads = usable_threads(self.n_threads)
        front = front_of_search(graph, population, space, n_threads)
        if self.n_clusters is None:
            labels = self._pick(
                front, Run(searched, seeds[0], n_threads, deadline, warm_start)
            )
        else:
            labels = with_n_clusters(graph, front, self.n_clusters, seeds[0], deadline)
        deadline.check()
        self._keep(X, graph, index, labels)
        self.pareto_front_, self.n_iter_ = front, n_iter
        return self

    def _memory_needs(self, graph: CSRGraph) -> dict[str, float]:
        """Return the bytes that a fit will take, by the parameter that drives them."""
        n_local, n_threads, overhead = local_workers(self._n_workers(), self.n_threads)
        needs = {
            name: float(size) * graph.n_nodes
            for name, size in self._bytes_per_node().items()
        }
        needs["n_threads"] = n_threads * engine_bytes(graph) * self._uses_engine()
        needs["the graph's size"] = copy_bytes(graph) * (graph.n_nodes >= RENUMBER_FROM)
        needs["n_jobs"] = (n_local - 1) * sum(needs.values()) + n_local * overhead
        needs["n_init"] = 4.0 * (self.n_init - 1) * self.population_size * graph.n_nodes
        return needs

    def _starts_at_random(self) -> bool:
        return isinstance(self.init, str) and self.init == "random"

    def _n_workers(self) -> int:
        return min(joblib.effective_n_jobs(self.n_jobs), self.n_init)

    def _search_all(
        self, graph: CSRGraph, warm_start: np.ndarray, seeds: list[int], seconds: float
    ) -> list[tuple[np.ndarray, int]]:
        n_workers = self._n_workers()
        if n_workers == 1:
            return self._search_each(graph, warm_start, seeds, seconds)
        # One task a worker, so that each gets the graph once; and no fitted state.
        blank = type(self)(**self.get_params(deep=False))
        shares = np.array_split(np.array(seeds), n_workers)
        batches = joblib.Parallel(n_jobs=self.n_jobs)(
            joblib.delayed(FrontEstimator._search_each)(
                blank, graph, warm_start, share.tolist(), seconds
            )
            for share in shares
        )
        return [result for batch in batches for result in batch]

    def _search_each(
        self, graph: CSRGraph, warm_start: np.ndarray, seeds: list[int], seconds: float
    ) -> list[tuple[np.ndarray, int]]:
        end_time = time.monotonic() + seconds
        n_threads = usable_threads(self.n_threads)
        order = None
        if graph.n_nodes >= RENUMBER_FROM:
            order = local_order(graph, n_threads, Deadline(seconds))
            graph, warm_start = graph.renumbered(order), warm_start.take(order, axis=1)
        is_random = self._starts_at_random()
        results = []
        for done, seed in enumerate(seeds):
            deadline = Deadline((end_time - time.monotonic()) / (len(seeds) - done))
            population, n_iter = self._search(
                Run(graph, seed, n_threads, deadline, warm_start, is_random)
            )
            for labels in population if order is not None else ():
                labels[order] = labels.copy()
            results.append((population, n_iter))
        return results

    def _search(self, run: Run) -> tuple[np.ndarray, int]:
        with self._progress(self.max_iter, "generation") as advance:
            search = self._start(run)
            record, record_generation, generation = search.progress(), 0, 0
            while not run.deadline.check() and generation < self.max_iter:
                generation += 1
                search.step(generation)
                run.deadline.check()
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
            run.deadline.check()
        return population, generation
