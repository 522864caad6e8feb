"""The choice of resolution and coupling, and the search of all edges."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial

import numpy as np

from mocd._core import Effort, modularities, population_objectives
from mocd._front import findings_of, fitted_resolution, unsigned
from mocd._graph import LayeredEdges
from mocd._hpmocd import HPMOCD
from mocd._temporal.multislice import COUPLINGS, Multislice
from mocd._temporal.slices import Slices

N_PARTS, N_FOLDS = 5, 3  # each fold holds out one part of the edges
N_FRESH_RUNS = 4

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
        self._n_at_once = n_threads if effort.has_tasks_for_threads else 1
        parts = np.resize(np.arange(N_PARTS, dtype=np.int8), n_edges)
        self._parts = np.random.default_rng(seed).permutation(parts)
        self._is_cancelled = False

    def resolution(self) -> float:
        """Take that of the summed graph's pick, unless the sum blurs the communities.

        It does if they change so much that a search of the snapshots foretells held-out
        edges twice as well. The resolution that fits those communities is then taken.
        """
        summed = HPMOCD(max_iter=0, random_state=self._seed % 2**32)
        summed.set_params(n_threads=self._n_threads).fit(self.slices.summed())
        merits = findings_of(summed.pareto_front_).merits
        octave = merits.main.octave_ranges[:, merits.pick].mean()
        own = float(2**octave) if summed.modularity_ > 0 and octave == octave else 1.0
        if len(self._parts) < N_PARTS:
            return own
        search = self._search(self.edges.where(self._parts != 0), 1.0, 0)
        lasting = summed.labels_[self.slices.nodes]
        lasting = np.unique(lasting, return_inverse=True)[1].astype(np.int32)
        held_out = self.edges.where(self._parts == 0).graph()
        pair = np.array([lasting, search.improved(None, 1.0, n_runs=2)])
        objectives = population_objectives(held_out, pair)
        in_sum, in_snapshots = modularities(objectives, 1.0)
        if in_snapshots <= 2 * max(in_sum, 0):
            return own
        return fitted_resolution(*unsigned(held_out, objectives)[1]) or 1.0

    def coupling(self, resolution: float) -> float:
        """Return the strongest of those that best foretell held-out edges.

        Less than a standard error is no reason to let more nodes switch.
        """
        if len(self._parts) < N_PARTS or not len(self.slices.ties[0]):
            return float(COUPLINGS[-1])
        folds = [partial(self._held_out, resolution, fold) for fold in range(N_FOLDS)]
        scores, variances = np.split(np.sum(self._run_all(folds), axis=0), [1])
        best = scores.argmax()
        is_as_good = scores[0] >= scores.max() - np.sqrt(variances[best]) - 1e-9
        return float(COUPLINGS[is_as_good].max())

    def _held_out(self, resolution: float, fold: int) -> np.ndarray:
        """Return each coupling's modularity, above the variances of their differences.

        Only the edges that lie inside under one and not the other add to a variance.
        """
        search = self._search(self.edges.where(self._parts != fold), resolution, fold)
        rungs = search.ladder(COUPLINGS)
        del search
        edges = self.edges.where(self._parts == fold)
        scores = modularities(population_objectives(edges.graph(), rungs), resolution)
        squares = np.square(edges.weights / np.abs(edges.weights).sum())
        is_inside = [rung[edges.sources] == rung[edges.targets] for rung in rungs]
        variances = [[squares[a != b].sum() for a in is_inside] for b in is_inside]
        return np.vstack([scores, variances])

    def candidates(self, resolution: float, coupling: float) -> np.ndarray:
        """Search all edges: along the ladder, and afresh at the chosen coupling."""

        def climb() -> np.ndarray:
            search = self._search(self.edges, resolution, N_FOLDS)
            couplings = np.union1d(COUPLINGS, [coupling])
            rungs = search.ladder(couplings)
            row = np.searchsorted(couplings, coupling)
            # What a stronger coupling has joined often stays the better start.
            above = search.improved(rungs[min(row + 1, len(rungs) - 1)], coupling, 2)
            rungs[row] = search.improved(rungs[row], coupling)
            return np.vstack([rungs, above])

        def afresh() -> np.ndarray:
            search = self._search(self.edges, resolution, N_FOLDS + 1)
            return np.array(
                [search.improved(None, coupling, N_FRESH_RUNS) for _ in "ab"]
            )

        return np.vstack(self._run_all([climb, afresh]))

    def _search(self, edges: LayeredEdges, resolution: float, task: int) -> Multislice:
        shares = self._n_threads // self._n_at_once
        settings = resolution, self._seed + task, shares, self._after_run
        return Multislice(self.slices, edges, *settings)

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
