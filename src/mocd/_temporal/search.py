"""The choice of resolution and coupling, and the search of all edges."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy.spatial.distance import pdist, squareform

from mocd._core import Effort, modularities, population_objectives
from mocd._front import (
    as_main_part,
    data_of,
    first_best,
    fitted_resolution,
    middle_resolutions,
    unsigned,
)
from mocd._graph import LayeredEdges
from mocd._hpmocd import HPMOCD
from mocd._temporal.multislice import COUPLINGS, FIRST_COUPLING, Multislice
from mocd._temporal.slices import Slices

N_PARTS, N_FOLDS = 5, 3  # each fold holds out one part of the edges
N_FRESH_STARTS, N_FRESH_RUNS = 2, 2

Task = Callable[[], np.ndarray]


class TemporalSearch:
    """Small graphs run several ladders at once, and large ones share each run."""

    def __init__(
        self, slices: Slices, seed: int, n_threads: int, advance: Callable[[], object]
    ) -> None:
        self.slices, self.edges = slices, slices.in_mean_weights(rounded=True)
        self._seed, self._n_threads, self._advance = seed, n_threads, advance
        n_edges = len(self.edges.weights)
        effort = Effort(slices.n_copies, 2 * (n_edges + len(slices.ties[0])))
        self._n_at_once = effort.n_engines(n_threads)
        parts = np.resize(np.arange(N_PARTS, dtype=np.int8), n_edges)
        self._parts = np.random.default_rng(seed).permutation(parts)
        self._is_cancelled = False

    def settings(
        self, resolution: float | None, coupling: float | None
    ) -> tuple[float, float]:
        """Choose what is None, by how well it foretells held-out edges.

        The summed graph sets the scale at which they are scored. But the sum hides
        communities that change, and ties make a split cost more, so the resolution that
        fits the snapshots is taken unless it is clearly worse. At that resolution, the
        strongest coupling within a standard error of the best is taken.
        """
        can_hold_out = len(self._parts) >= N_PARTS and len(self.slices.ties[0]) > 0
        resolutions = [self._resolution_of_sum() if resolution is None else resolution]
        if resolution is None and can_hold_out:
            resolutions += self._fitted_resolutions()
        couplings = COUPLINGS if coupling is None else np.array([coupling])
        # For each resolution in turn, from the strongest coupling down.
        choices = [
            (each, float(strength))
            for each in resolutions
            for strength in couplings[::-1]
        ]
        if len(choices) == 1 or not can_hold_out:
            return choices[0]
        folds = self._run_all(
            [
                partial(self._held_out, resolutions, couplings, fold)
                for fold in range(N_FOLDS)
            ]
        )
        scores, *variances = np.array(folds).sum(axis=0)
        errors = np.sqrt(variances) + 1e-9  # of the difference between two choices
        return choices[_preferred(scores, errors, n_couplings=len(couplings))]

    def _resolution_of_sum(self) -> float:
        """Return the middle of the range in which the default pick is the best."""
        summed = HPMOCD(
            max_iter=0, random_state=self._seed % 2**32, n_threads=self._n_threads
        ).fit(self.slices.summed())
        merits = data_of(summed.pareto_front_).merits
        middle = float(middle_resolutions(as_main_part(merits.main), merits.pick))
        return middle if summed.modularity_ > 0 and np.isfinite(middle) else 1.0

    def _fitted_resolutions(self) -> list[float]:
        """List the one that fits a first search's communities, if it finds any."""
        search = self._search(self.edges.where(self._parts != 0), 0)
        labels = search.improved(None, 1.0, FIRST_COUPLING)
        held_out = self.edges.where(self._parts == 0).graph()
        objectives = population_objectives(held_out, labels[None])
        objectives = unsigned(held_out.null_model.negative_share, objectives)
        fitted = fitted_resolution(*objectives[0])
        return [] if fitted is None else [float(fitted)]

    def _held_out(
        self, resolutions: list[float], couplings: np.ndarray, fold: int
    ) -> np.ndarray:
        """Return each choice's modularity, above the variances of their differences.

        Only the edges that lie inside under one and not the other add to a variance.
        """
        search = self._search(self.edges.where(self._parts != fold), fold)
        rungs = np.vstack([search.ladder(r, couplings)[::-1] for r in resolutions])
        del search
        edges = self.edges.where(self._parts == fold)
        objectives = population_objectives(edges.graph(), rungs)
        is_inside = rungs[:, edges.sources] == rungs[:, edges.targets]
        is_open = is_inside.any(axis=0) & ~is_inside.all(axis=0)
        shares = is_inside[:, is_open] * edges.weights[is_open]
        shares /= np.abs(edges.weights).sum()
        variances = squareform(pdist(shares, "sqeuclidean"))
        return np.vstack([modularities(objectives, resolutions[0]), variances])

    def candidates(self, resolution: float, coupling: float) -> np.ndarray:
        """Search all edges: along the ladder, and afresh at the chosen coupling."""

        def climb() -> np.ndarray:
            search = self._search(self.edges, N_FOLDS)
            couplings = np.union1d(COUPLINGS, [coupling])
            rungs = search.ladder(resolution, couplings)
            row = int(np.searchsorted(couplings, coupling))
            # What a stronger coupling has joined is often the better start.
            stronger = rungs[min(row + 1, len(rungs) - 1)]
            above = search.improved(stronger, resolution, coupling, n_runs=2)
            rungs[row] = search.improved(rungs[row], resolution, coupling)
            return np.vstack([rungs, above])

        def afresh() -> np.ndarray:
            search = self._search(self.edges, N_FOLDS + 1)
            found = [
                search.improved(None, resolution, coupling, n_runs=N_FRESH_RUNS)
                for _ in range(N_FRESH_STARTS)
            ]
            return np.array(found)

        return np.vstack(self._run_all([climb, afresh]))

    def _search(self, edges: LayeredEdges, task: int) -> Multislice:
        n_threads = self._n_threads // self._n_at_once
        return Multislice(
            self.slices, edges, self._seed + task, n_threads, self._after_run
        )

    def _after_run(self) -> None:
        if self._is_cancelled:
            raise CancelledError
        self._advance()

    def _run_all(self, tasks: list[Task]) -> list[np.ndarray]:
        if self._n_at_once == 1:
            return [task() for task in tasks]
        with ThreadPoolExecutor(self._n_at_once) as pool:
            try:
                return list(pool.map(lambda task: task(), tasks))
            except BaseException:  # only this thread hears Ctrl-C
                self._is_cancelled = True
                raise


def _preferred(scores: np.ndarray, errors: np.ndarray, n_couplings: int) -> int:
    """Return the place of the choice to take. The last resolution is the fitted one."""
    best = first_best(scores)
    best_fitted = len(scores) - n_couplings + first_best(scores[-n_couplings:])
    if scores[best_fitted] >= scores[best] - 2 * errors[best, best_fitted]:
        best = best_fitted
    is_as_good = scores >= scores[best] - errors[best]
    strongest = best - best % n_couplings  # at the same resolution
    return strongest + int(is_as_good[strongest:].argmax())
