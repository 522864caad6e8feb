"""What the front searches share: their parameters, and the steps of a fit."""

from __future__ import annotations

import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from mocd._core import CSRGraph, Deadline, Effort
from mocd._front import (
    Findings,
    ObjectiveSpace,
    ParetoFront,
    Rule,
    check_rule,
    dominated_volume,
    findings_of,
    scales_of_light_part,
    threads_for,
)
from mocd._graph import Graph, Missing, as_population, kernel_form, n_rows_of
from mocd._search.estimator import CommunityEstimator
from mocd._search.exact_count import with_n_clusters
from mocd._search.fitted import Given
from mocd._search.footprint import copy_bytes, engine_bytes, local_workers, model_bytes
from mocd._search.generations import Generations
from mocd._search.restarts import Restarts, n_workers_for
from mocd._search.search import Outcome, Run, Search, Snapshot
from mocd._utils import (
    check_choice,
    check_count,
    check_memory,
    check_number,
    usable_threads,
    warn,
    with_shared_docs,
)
from mocd._views import Grouped, Renumbered, View, with_count

if TYPE_CHECKING:
    import pandas as pd

Self = TypeVar("Self", bound="FrontEstimator")
History = tuple[int, list[Snapshot]]  # the most generations, and the first search's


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

    def _most_threads(self, graph: CSRGraph) -> int:
        """Return how many the search can keep busy: a member each, or a part."""
        return max(self.population_size, Effort.of(graph).busy_threads(sys.maxsize))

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
    def fit(self: Self, X: Any, y: Any = None) -> Self:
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
        self._warn_if_in_place_of_y(y)
        self._fit(X)
        return self

    def _fit(self, X: Any, fixed: Any = None, features: Any = None) -> None:
        began, given = time.monotonic(), self._read(X, fixed, features)
        front, history, view, run = self._find_front(
            given, self._starts(given.graph), began
        )
        labels = self._picked(front, view, run)
        run.deadline.check()
        self._keep(given, labels)
        self._keep_front(front, history)
        if (
            self.n_clusters
            and (count := len(np.unique(self.labels_))) < self.n_clusters
        ):
            warn(
                f"n_clusters={self.n_clusters} counts the communities of rows and "
                f"columns together. Some hold only columns, so labels_ has {count}."
            )

    def _find_front(
        self, given: Given, starts: np.ndarray, began: float
    ) -> tuple[ParetoFront, History, View, Run]:
        """Return the front and its history, with what is needed to pick from it."""
        seeds = self._seeds(self.n_init)
        seconds = self.max_time and self.max_time - (time.monotonic() - began)
        deadline = Deadline(seconds)

        searched, space = self._space(given.judged)
        view = given.view_of(searched)
        self._check_demands(given.graph, view)

        front, outcome = self._search(given, view, space, starts, seeds, deadline)

        n_threads = min(usable_threads(self.n_threads), self._most_threads(view.graph))
        run = Run(view.graph, seeds[0], n_threads, deadline, starts)
        deadline.check()
        snapshots = [
            (*row[:2], space.reported(given.graph, row[2])) for row in outcome.history
        ]
        return front, (outcome.n_generations, snapshots), view, run

    def _keep_front(self, front: ParetoFront, history: History) -> None:
        self.pareto_front_ = front
        self.n_iter_, self._history = history
        self.__dict__.pop("history_", None)

    def _starts(self, graph: Graph) -> np.ndarray:
        """Return the caller's own partitions, of which there may be none."""
        if isinstance(self.init, str):
            return np.empty((0, graph.n_nodes), dtype=np.int32)
        return as_population(
            self.init, graph.nodes, "init", Missing.ALONE, n_rows_of(graph)
        )

    def _check_demands(self, graph: Graph, view: View) -> None:
        """Refuse now what would fail after the search, or in it."""
        if self.n_clusters is not None and self.n_clusters > graph.n_nodes:
            raise ValueError(
                f"n_clusters={self.n_clusters} is more than the graph's nodes "
                f"(n_samples={graph.n_nodes})."
            )
        if self.n_clusters is not None:
            with_count(view.graph, self.n_clusters)
        check_memory(self._memory_needs(view.graph))

    def _search(
        self,
        given: Given,
        view: View,
        space: ObjectiveSpace,
        starts: np.ndarray,
        seeds: list[int],
        deadline: Deadline,
    ) -> tuple[ParetoFront, Outcome]:
        source = space.source(given.graph)
        is_plain = type(space) is ObjectiveSpace and not isinstance(view, Grouped)
        if Effort.of(view.graph).renumbers and source is None:
            view = Renumbered(view, threads_for(given.judged, self.n_threads), deadline)
        start = view.from_nodes(starts), self._starts_at_random()
        threads = self.n_threads, self._most_threads(view.graph)
        restarts = Restarts(self._generations(), view.graph, *start, source, *threads)
        outcome = restarts.run(seeds, deadline.remaining(), self.n_jobs)
        if not outcome.is_seeded:
            warn(
                f"max_time={self.max_time} ended the search before it was seeded, so "
                "the front lacks scales and the pick may be poor. Raise max_time.",
                ConvergenceWarning,
            )
        population = view.to_nodes(outcome.population)
        del view, restarts, outcome.population  # before the members are copied
        among = partial(
            Findings.among,
            graph=given.graph,
            judged=given.judged,
            space=space,
            constraints=given.constraints,
            n_threads=self.n_threads,
        )
        findings = among(population)
        if is_plain and self._uses_engine():
            further = scales_of_light_part(findings.main_merits, seeds[0], deadline)
            if len(further):
                findings = among(np.vstack([findings.labels, further]))
        return ParetoFront(given.graph, findings), outcome

    def _generations(self) -> Generations:
        blank = type(self)(
            **self.get_params(deep=False)
        )  # workers need no fitted state
        stops = self.max_iter, self.n_iter_no_change, self.tol, self.callback
        return Generations(blank._start, *stops, self._title())  # noqa: SLF001

    def _picked(self, front: ParetoFront, view: View, run: Run) -> np.ndarray:
        if self.n_clusters is None:
            return self._pick(front, run)
        findings = findings_of(front)
        if findings.judged is not findings.graph:
            # The count names a scale. Modularity at resolution 1 would even out sizes.
            rows = np.flatnonzero(front.n_clusters == self.n_clusters)
            if len(rows):
                steadiest = rows[np.nan_to_num(front.steadiness[rows]).argmax()]
                return front.labels[steadiest].copy()
        if not isinstance(view, Grouped):  # an algorithm may weigh edges its way
            view = View(kernel_form(findings.judged).searched)
        count = self.n_clusters
        return with_n_clusters(view, front.labels, count, run.seed, run.n_threads)

    @cached_property
    def history_(self) -> pd.DataFrame:
        """The seconds, best modularity and hypervolume after each generation."""
        import pandas as pd

        check_is_fitted(self)
        corner = findings_of(self.pareto_front_).worst
        rows = [(*row[:2], dominated_volume(row[2], corner)) for row in self._history]
        columns = ["seconds", "modularity", "hypervolume"]
        return pd.DataFrame(rows, columns=columns).rename_axis("generation")

    def _memory_needs(self, graph: CSRGraph) -> dict[str, float]:
        """Return the bytes that a fit will take, by the parameter that drives them."""
        n_local, n_threads, overhead = local_workers(
            n_workers_for(self.n_jobs, self.n_init), self.n_threads
        )
        needs = {
            name: float(size) * graph.n_nodes
            for name, size in self._bytes_per_node().items()
        }
        effort, engine = Effort.of(graph), engine_bytes(graph) * self._uses_engine()
        needs["n_threads"] = (effort.n_engines(n_threads) - 1) * engine
        needs["the graph's size"] = (
            engine + copy_bytes(graph) * effort.renumbers + model_bytes(graph)
        )
        needs["n_jobs"] = (n_local - 1) * sum(needs.values()) + n_local * overhead
        needs["n_init"] = 4.0 * (self.n_init - 1) * self.population_size * graph.n_nodes
        return needs

    def _starts_at_random(self) -> bool:
        return isinstance(self.init, str) and self.init == "random"
