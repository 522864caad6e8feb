"""A front as seen on the graph without its tiny components.

Isolated pairs and triangles are communities at every scale, so they say nothing about
which scale is right. Left in, they would still shift every figure that a rule reads.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mocd._core import (
    CSRGraph,
    Effort,
    adjusted_rand,
    components_of,
    population_objectives,
)
from mocd._front.geometry import resolution_ranges
from mocd._front.planted_partition import (
    fitted_resolution,
    label_costs,
    negative_share_of,
    savings_of,
    unsigned,
)
from mocd._graph import AbsentForm, Graph, KernelForm, LayeredForm, kernel_form
from mocd._views import Constraints

COARSEST_OCTAVE = -10  # ranges end here, since the last reaches down to 0


def main_nodes(components: np.ndarray) -> np.ndarray:
    """List the nodes whose component is larger than the root of the largest one."""
    sizes = np.bincount(components)
    is_main = (sizes > np.sqrt(sizes.max())) | (sizes == sizes.max())
    return np.flatnonzero(is_main[components])


@dataclass(eq=False)
class MainPart:
    """``labels`` cover every node; the other figures are those of ``nodes`` alone."""

    whole: KernelForm | LayeredForm
    labels: np.ndarray
    nodes: np.ndarray
    constraints: Constraints
    n_threads: int
    whole_objectives: np.ndarray | None = None  # if given, they say which are the best

    @classmethod
    def of(
        cls,
        graph: Graph,
        labels: np.ndarray,
        f1_f2: np.ndarray,
        n_threads: int,
        constraints: Constraints,
    ) -> MainPart:
        whole, nodes = kernel_form(graph), np.arange(graph.n_nodes)
        if not isinstance(whole, AbsentForm):  # of which no component is known
            nodes = main_nodes(components_of(whole.exact, n_threads))
        return cls(whole, labels, nodes, constraints, n_threads, f1_f2)

    def on(self, nodes: np.ndarray, labels: np.ndarray | None = None) -> MainPart:
        """Return these partitions, or others, as seen on some nodes alone."""
        labels = self.labels if labels is None else labels
        return MainPart(self.whole, labels, nodes, self.constraints, self.n_threads)

    @cached_property
    def form(self) -> KernelForm | LayeredForm:
        is_whole = len(self.nodes) == self.labels.shape[1]
        return self.whole if is_whole else self.whole.restricted(self.nodes)

    @cached_property
    def objectives(self) -> np.ndarray:
        if self.form is self.whole and self.whole_objectives is not None:
            return self.whole_objectives
        own = self.labels.take(self.nodes, axis=1)
        for row in np.flatnonzero(own.max(axis=1) >= len(self.nodes)):
            own[row] = self.own_labels(self.labels[row])
        return population_objectives(self.graph, own, self.n_threads)

    @cached_property
    def _hull(self) -> np.ndarray:
        """The members that are the best at some resolution, from coarse to fine."""
        f1_f2 = self.whole_objectives
        if f1_f2 is None:  # of members that are equal on these nodes, the first counts
            f1_f2 = self.objectives.round(12)
        hull = np.flatnonzero(~np.isnan(resolution_ranges(f1_f2)[:, 0]))
        return hull[np.argsort(-f1_f2[hull, 1].round(12), kind="stable")]

    @property
    def graph(self) -> CSRGraph:
        return self.form.exact

    @property
    def negative_share(self) -> float:
        return negative_share_of(self.form)

    def own_labels(self, labels: np.ndarray) -> np.ndarray:
        """Return a partition of the whole graph as one of ``graph``."""
        labels = labels[self.nodes]
        return (np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - 1)[labels]

    @cached_property
    def n_clusters(self) -> np.ndarray:
        return np.array([self.own_labels(row).max() + 1 for row in self.labels])

    def agreement(self, firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        """Return the adjusted Rand index of each pair of members, on a fixed sample."""
        count = len(self.labels)
        keys = np.minimum(firsts, seconds) * count + np.maximum(firsts, seconds)
        pairs, places = np.unique(keys.ravel(), return_inverse=True)
        if not len(pairs):
            return np.empty(keys.shape)
        values = adjusted_rand(self._sample, *np.divmod(pairs, count), self.n_threads)
        return values[places].reshape(keys.shape)

    @cached_property
    def _sample(self) -> np.ndarray:
        nodes, size = self.nodes, Effort(len(self.nodes), 0).n_sampled_nodes
        if size < len(nodes):
            nodes = np.sort(np.random.default_rng(0).choice(nodes, size, replace=False))
        return self.labels.take(nodes, axis=1)

    def resolutions_of(self, rows: Any) -> np.ndarray:
        """Return the middle of these members' ranges, as resolutions of the whole."""
        middles = np.exp2(self.octave_ranges[:, rows].mean(axis=0))
        degrees = np.asarray(self.whole.exact.degrees)
        return middles * degrees.sum() / (degrees[self.nodes].sum() or 1)

    @cached_property
    def felt_octaves(self) -> np.ndarray:
        """`octave_ranges`, where negative edges count as a resolution of their own."""
        share = self.negative_share
        return np.log2(np.exp2(self.octave_ranges) + share / max(1 - share, 1e-9))

    @cached_property
    def octave_ranges(self) -> np.ndarray:
        """The log2 of each member's lowest, and of its highest resolution; or NaN.

        A front may cover a few scales only. Nothing is known beyond its ends, so the
        finest member reaches a little past the resolution that fits it, and a coarsest
        one that still cuts edges reaches down to a sixth of its highest.
        """
        ranges = np.full((len(self.labels), 2), np.nan)
        ranges[self._hull] = resolution_ranges(self.objectives[self._hull])
        plain = unsigned(self.negative_share, self.objectives)
        for row in np.flatnonzero(np.isinf(ranges[:, 1])):
            fitted = fitted_resolution(*plain[row])
            ranges[row, 1] = max(ranges[row, 0], self._beyond(int(row), fitted or 0))
        is_open = (ranges[:, 0] == 0) & (self.objectives[:, 0] > 1e-12)
        is_open &= not self.negative_share  # else cuts gain at 0
        ranges[is_open, 0] = ranges[is_open, 1] / 6
        # A member that only tiny components set apart lies where its neighbours meet.
        reached = 0.0
        for own in self._hull:
            if np.isnan(ranges[own, 0]):
                ranges[own] = reached
            reached = ranges[own, 1]
        return np.log2(np.maximum(ranges.T, 2.0**COARSEST_OCTAVE))

    def _beyond(self, row: int, fitted: float) -> float:
        """Go halfway, in octaves, to where singletons would surely beat the member."""
        if not fitted or isinstance(self.form, AbsentForm):
            return fitted
        singletons = np.arange(self.graph.n_nodes, dtype=np.int32)[None]
        cut, gain = (
            population_objectives(self.graph, singletons, self.n_threads)[0]
            - self.objectives[row]
        )
        return max(fitted, np.sqrt(fitted * cut / -gain)) if cut > 0 > gain else fitted

    @cached_property
    def _costs(self) -> np.ndarray:
        return label_costs(self.labels, self.nodes, self.n_threads)

    def _savings(self, n_edges: float) -> np.ndarray:
        return savings_of(
            n_edges, unsigned(self.negative_share, self.objectives), self._costs
        )

    @cached_property
    def savings(self) -> np.ndarray:
        """The description length that each member saves."""
        return self._savings(self.form.n_observed)

    @cached_property
    def evidence(self) -> np.ndarray:
        """The savings, or 0, where uneven weights count as fewer edges (Kish 1965).

        A few heavy edges are easily kept inside communities, even in a random graph.
        """
        n_edges, weights = float(self.form.n_observed), np.abs(self.graph.weights)
        if len(weights):
            weights /= weights.max()
            n_edges *= weights.mean() ** 2 / np.square(weights).mean()
        return self._savings(n_edges).clip(0)
