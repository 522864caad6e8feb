"""What the front searches share: the generation loop, restarts, and the pick."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import joblib
import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from mocd._core import CSRGraph, Deadline
from mocd._front import (
    ObjectiveSpace,
    ParetoFront,
    Rule,
    check_rule,
    dominated_volume,
    front_of_search,
    worst_of,
)
from mocd._graph import Graph, Missing, as_population, kernel_form
from mocd._search.estimator import CommunityEstimator
from mocd._search.exact_count import with_n_clusters
from mocd._search.footprint import copy_bytes, engine_bytes, local_workers, model_bytes
from mocd._search.locality import local_order
from mocd._search.search import Outcome, Run, Search, Snapshot, Task, at_resolution_one
from mocd._utils import (
    check_choice,
    check_count,
    check_memory,
    check_number,
    usable_threads,
    warn,
    with_shared_docs,
)
from mocd._views import View, constrained, with_count

if TYPE_CHECKING:
    import pandas as pd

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
    _history: list[Snapshot]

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
        self._fit(X, None)
        return self

    def _fit(self, X: Any, fixed: Any) -> None:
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
            warm_start = as_population(self.init, graph.nodes, "init", Missing.ALONE)
        searched, space = self._space(graph)
        constraints = self._constraints(graph, fixed)
        view = constrained(View(searched), constraints)
        if self.n_clusters is not None:
            with_count(view.graph, self.n_clusters)  # refuse it before the search
        check_memory(self._memory_needs(view.graph))
        task = Task(view.graph, view.from_nodes(warm_start), space.source(graph))
        population, n_iter, history = _merged(
            self._search_all(task, seeds, deadline.remaining()), self.max_time
        )
        population = view.to_nodes(population)
        front = front_of_search(graph, population, space, self.n_threads, constraints)
        del population
        run = Run(
            view.graph, seeds[0], usable_threads(self.n_threads), deadline, task[1]
        )
        if self.n_clusters is None:
            labels = self._pick(front, run)
        else:
            if not constraints.are_given:  # an algorithm may weigh edges its own way
                view = View(kernel_form(graph).searched)
            labels = with_n_clusters(
                view, front.labels, self.n_clusters, run.seed, run.n_threads
            )
        deadline.check()
        history = [(*row[:2], space.reported(graph, row[2])) for row in history]
        self._keep(X, graph, index, labels)
        self.pareto_front_, self.n_iter_, self._history = front, n_iter, history
        self.__dict__.pop("history_", None)

    @cached_property
    def history_(self) -> pd.DataFrame:
        """The seconds, best modularity and hypervolume after each generation."""
        import pandas as pd

        check_is_fitted(self)
        corner = worst_of(self.pareto_front_)
        rows = [(*row[:2], dominated_volume(row[2], corner)) for row in self._history]
        columns = ["seconds", "modularity", "hypervolume"]
        return pd.DataFrame(rows, columns=columns).rename_axis("generation")

    def _memory_needs(self, graph: CSRGraph) -> dict[str, float]:
        """Return the bytes that a fit will take, by the parameter that drives them."""
        n_local, n_threads, overhead = local_workers(self._n_workers(), self.n_threads)
        needs = {
            name: float(size) * graph.n_nodes
            for name, size in self._bytes_per_node().items()
        }
        needs["n_threads"] = n_threads * engine_bytes(graph) * self._uses_engine()
        needs["the graph's size"] = copy_bytes(graph) * (graph.n_nodes >= RENUMBER_FROM)
        needs["the graph's size"] += model_bytes(graph)
        needs["n_jobs"] = (n_local - 1) * sum(needs.values()) + n_local * overhead
        needs["n_init"] = 4.0 * (self.n_init - 1) * self.population_size * graph.n_nodes
        return needs

    def _starts_at_random(self) -> bool:
        return isinstance(self.init, str) and self.init == "random"

    def _n_workers(self) -> int:
        return min(joblib.effective_n_jobs(self.n_jobs), self.n_init)

    def _search_all(
        self, task: Task, seeds: list[int], seconds: float
    ) -> list[Outcome]:
        n_workers = self._n_workers()
        if n_workers == 1:
            return self._search_each(task, seeds, seconds)
        # One task a worker, so that each gets the graph once; and no fitted state.
        blank = type(self)(**self.get_params(deep=False))
        shares = np.array_split(np.array(seeds, dtype=np.int64), n_workers)
        batches = joblib.Parallel(n_jobs=self.n_jobs)(
            joblib.delayed(FrontEstimator._search_each)(
                blank, task, share.tolist(), seconds
            )
            for share in shares
        )
        return [outcome for batch in batches for outcome in batch]

    def _search_each(
        self, task: Task, seeds: list[int], seconds: float
    ) -> list[Outcome]:
        end_time = time.monotonic() + seconds
        graph, warm_start, source = task
        n_threads, is_random = usable_threads(self.n_threads), self._starts_at_random()
        reserve = None
        if self.max_time is not None and not is_random:
            reserve = at_resolution_one(graph, seeds[0], n_threads)
        order = None
        if graph.n_nodes >= RENUMBER_FROM and source is None:
            order = local_order(graph, n_threads, Deadline(end_time - time.monotonic()))
            graph, warm_start = graph.renumbered(order), warm_start.take(order, axis=1)
        outcomes = []
        for done, seed in enumerate(seeds):
            deadline = Deadline((end_time - time.monotonic()) / (len(seeds) - done))
            run = Run(graph, seed, n_threads, deadline, warm_start, is_random, source)
            outcome = self._search(run)
            for labels in outcome.population if order is not None else ():
                labels[order] = labels.copy()
            if reserve is not None and deadline.check():
                outcome.population = np.vstack([outcome.population, reserve])
            outcomes.append(outcome)
        return outcomes

    def _search(self, run: Run) -> Outcome:
        start, history = time.monotonic(), []
        with self._progress(self.max_iter, "generation") as advance:
            search = self._start(run)
            is_seeded = not run.deadline.check()
            record, record_generation, generation = search.progress(), 0, 0
            history.append(search.snapshot(start))
            while not run.deadline.check() and generation < self.max_iter:
                generation += 1
                search.step(generation)
                run.deadline.check()
                history.append(search.snapshot(start))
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
        return Outcome(population, history, is_seeded)


def _merged(
    outcomes: list[Outcome], max_time: float | None
) -> tuple[np.ndarray, int, list[Snapshot]]:
    """Return all partitions, the most generations, and the first search's history."""
    if not all(outcome.is_seeded for outcome in outcomes):
        warn(
            f"max_time={max_time} ended the search before it was seeded, so the front "
            "lacks scales and the pick may be poor. Raise max_time.",
            ConvergenceWarning,
        )
    populations = [outcome.population for outcome in outcomes]
    population = np.vstack(populations) if len(outcomes) > 1 else populations[0]
    n_iter = max(len(outcome.history) for outcome in outcomes) - 1
    return population, n_iter, outcomes[0].history
