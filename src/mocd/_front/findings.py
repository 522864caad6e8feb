"""All that is known about a front. `ParetoFront` is its public face."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mocd._core import (
    Effort,
    components_of,
    modularities,
    population_objectives,
    sort_by_size,
    take_rows,
)
from mocd._front.geometry import best_distinct, resolution_ranges
from mocd._front.heavy_parts import beside_heavy_parts
from mocd._front.main_part import MainPart
from mocd._front.measures import loss_signs, unit_free
from mocd._front.merit import Merits
from mocd._front.objective_space import ObjectiveSpace
from mocd._front.planted_partition import description_savings
from mocd._front.resampling import confidence_of
from mocd._front.selection import RULES, Candidates, first_best
from mocd._graph import UNKNOWN, AbsentForm, Graph, kernel_form
from mocd._utils import check_count, draw_seeds, usable_threads
from mocd._views import Constraints


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


def threads_for(graph: Graph, n_threads: int | None) -> int:
    """Resolve ``n_threads`` for passes over a graph, which may keep only a few busy."""
    form = kernel_form(graph)
    n_entries = 0 if isinstance(form, AbsentForm) else form.exact.n_entries
    return Effort(graph.n_nodes, n_entries).busy_threads(usable_threads(n_threads))


def resampling_seeds(n_resamples: int, random_state: Any) -> list[int]:
    check_count("n_resamples", n_resamples)
    return draw_seeds("random_state", random_state, n_resamples)


def _unbeaten(
    population: np.ndarray,
    f1_f2: np.ndarray,
    losses: np.ndarray,
    keeps_ties: bool,
    n_threads: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows that no other beats, coarse to fine, and their labels by size."""
    rows = best_distinct(losses, population if keeps_ties else None)
    # f2 is the chance that two edge ends share a community: it measures coarseness.
    rows = rows[np.argsort(-f1_f2[rows, 1].round(12), kind="stable")]
    labels = take_rows(population, rows, n_threads)
    sort_by_size(labels, n_threads)
    return rows, labels


@dataclass(eq=False)
class Findings:
    """Mutually non-dominated partitions, coarse to fine, and how they were searched."""

    graph: Graph
    judged: Graph  # what was searched: it may have a layer for the nodes' features
    labels: np.ndarray
    f1_f2: np.ndarray
    objectives: np.ndarray  # in the caller's unit
    objective_names: tuple[str, ...]
    worst: np.ndarray  # a bound on the objectives
    constraints: Constraints
    n_threads: int | None  # as the caller gave it
    known_steadiness: np.ndarray | None = None  # where the members are too few to tell

    def __post_init__(self) -> None:
        self.n_clusters = self.labels.max(axis=1).astype(np.intp) + 1
        own = self.f1_f2
        if self.judged is not self.graph:
            own = population_objectives(kernel_form(self.graph).exact, self.labels)
        self.modularity = modularities(own, 1.0)
        for array in self.labels, self.objectives, self.n_clusters, self.modularity:
            read_only(array)

    @classmethod
    def among(
        cls,
        population: np.ndarray,
        graph: Graph,
        judged: Graph,
        space: ObjectiveSpace,
        constraints: Constraints,
        n_threads: int | None,
    ) -> Findings:
        """Keep the partitions that no other beats in this space."""
        threads = threads_for(judged, n_threads)
        f1_f2 = population_objectives(kernel_form(judged).exact, population, threads)
        losses = space.losses(graph, population, f1_f2, threads)
        rows, labels = _unbeaten(population, f1_f2, losses, space.keeps_ties, threads)
        losses = losses[rows]
        values = space.reported(graph, losses), space.names, space.worst(judged, losses)
        return cls(graph, judged, labels, f1_f2[rows], *values, constraints, n_threads)

    @classmethod
    def measured(
        cls,
        population: np.ndarray,
        f1_f2: np.ndarray,
        steadiness: np.ndarray,
        graph: Graph,
        n_threads: int | None,
    ) -> Findings:
        """Like `among`, for partitions that were measured elsewhere."""
        threads = threads_for(graph, n_threads)
        rows, labels = _unbeaten(population, f1_f2, f1_f2, False, threads)
        values = f1_f2[rows], f1_f2[rows], ObjectiveSpace.names, np.ones(2)
        return cls(
            graph, graph, labels, *values, Constraints(), n_threads, steadiness[rows]
        )

    def state(self) -> dict[str, Any]:
        """Return what a pickle holds, which is no private class."""
        state = {key: getattr(self, name) for name, key in _STORED.items()}
        state |= {name: vars(self)[name] for name in _CACHED if name in vars(self)}
        return state | {"_constraints": tuple(self.constraints)}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Findings:
        constraints = Constraints(*state.get("_constraints", ()))
        if (is_fixed := state.get("_is_fixed")) is not None:  # format 1 had only a mask
            constraints = Constraints(np.where(is_fixed, state["labels"][0], UNKNOWN))
        stored: Any = {name: state.get(key) for name, key in _STORED.items()}
        stored["judged"] = stored["judged"] or stored["graph"]
        findings = cls(**stored, constraints=constraints)
        vars(findings).update({n: read_only(state[n]) for n in _CACHED if n in state})
        return findings

    @cached_property
    def resolution_range(self) -> np.ndarray:
        return read_only(resolution_ranges(self.f1_f2))

    @cached_property
    def saving(self) -> np.ndarray:
        return read_only(description_savings(self.judged, self.labels, self.f1_f2))

    @cached_property
    def extreme_sizes(self) -> np.ndarray:
        """Each member's smallest community, and its largest."""
        return np.array([np.bincount(labels)[[-1, 0]] for labels in self.labels])

    @cached_property
    def main(self) -> MainPart:
        n_threads = threads_for(self.judged, self.n_threads)
        return MainPart.of(
            self.judged, self.labels, self.f1_f2, n_threads, self.constraints
        )

    @cached_property
    def main_merits(self) -> Merits:
        return Merits(self.main, self.known_steadiness)

    @cached_property
    def merits(self) -> Merits:
        """Those that decide the default pick."""
        return beside_heavy_parts(self.main_merits)

    def confidence(
        self, labels: np.ndarray, n_resamples: int, random_state: Any
    ) -> np.ndarray:
        """Return the confidence in any partition of the graph."""
        return confidence_of(
            self.main, labels, resampling_seeds(n_resamples, random_state)
        )

    def rows_of_size(self, min_size: int | None, max_size: int | None) -> np.ndarray:
        check_count("min_size", min_size, low=0, also=[None])
        check_count("max_size", max_size, also=[None])
        if min_size is None and max_size is None:
            return np.arange(len(self.labels))
        smallest, largest = self.extreme_sizes.T
        could_reach = np.ones(1, dtype=bool)
        if not isinstance(form := kernel_form(self.graph), AbsentForm):
            components = components_of(form.exact)
            could_reach = (np.bincount(components) >= (min_size or 0))[components]
        if could_reach.any() and not could_reach.all():
            sizes = (np.bincount(row)[row[could_reach]] for row in self.labels)
            smallest = np.array([each.min() for each in sizes])
        fits = (smallest >= (min_size or 0)) & (largest <= (max_size or np.inf))
        if not fits.any():
            raise ValueError(
                f"No member has min_size={min_size} and max_size={max_size}: smallest "
                f"communities have up to {smallest.max()} nodes, and largest ones at "
                f"least {largest.min()}."
            )
        return np.flatnonzero(fits)

    def nearest_in_count(self, rows: np.ndarray, count: int) -> np.ndarray:
        distances = np.abs(self.n_clusters[rows] - count)
        if distances.all():  # tiny components may account for the difference
            own = np.abs(self.main.n_clusters[rows] - count)
            distances = np.minimum(distances, own)
        return rows[distances == distances.min()]

    def best_of(self, rows: np.ndarray, rule: str, resolution: float | None) -> int:
        """Return the position among these rows of the one that the rule picks."""
        if resolution is not None:
            return first_best(modularities(self.f1_f2[rows], resolution))
        if rule == "modularity":
            return first_best(self.modularity[rows])
        if rule == "auto":
            return self.merits.best(rows)
        if rule in RULES:
            main = self.main
            return RULES[rule](Candidates(main.objectives[rows], main.savings[rows]))
        losses = unit_free(self.graph, self.labels, [rule]) * loss_signs([rule])
        return first_best(-losses[rows, 0])


# Fields, by their keys in a pickle; and what was computed from them, if it is there.
_STORED = {
    "graph": "_graph",
    "judged": "_judged",
    "labels": "labels",
    "f1_f2": "_f1_f2",
    "objectives": "objectives",
    "objective_names": "objective_names",
    "worst": "_worst",
    "n_threads": "_n_threads",
    "known_steadiness": "_steadiness",
}
_CACHED = "resolution_range", "saving"
