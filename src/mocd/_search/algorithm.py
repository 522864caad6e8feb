"""All that a fit needs to know of a front search."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from mocd._core import CSRGraph, Effort
from mocd._front import F1_AND_F2, Member, ObjectiveSpace
from mocd._graph import Graph, kernel_form
from mocd._search.search import Run, Search
from mocd._utils import usable_threads


def plain_space(graph: Graph) -> tuple[CSRGraph, ObjectiveSpace]:
    return kernel_form(graph).searched, F1_AND_F2


@dataclass(frozen=True)
class Algorithm:
    """It holds settings, and no estimator, so workers can be sent a copy."""

    start: Callable[[Run], Search]  # seeds one search
    population_size: int = 1
    starts_at_random: bool = False
    uses_engine: bool = True
    has_thread_for_each_member: bool = False
    # Its own memory, by the parameter that drives it.
    bytes_per_node: Mapping[str, int] = field(default_factory=dict)
    # Returns the graph to search, and what the front is judged on.
    space: Callable[[Graph], tuple[CSRGraph, ObjectiveSpace]] = plain_space
    # Returns better labels than those of the member that was picked on this graph.
    final_climb: Callable[[Member, Graph, Run], np.ndarray] | None = None

    def threads_on(self, graph: CSRGraph, n_threads: int | None) -> int:
        """Resolve ``n_threads``, to no more than the search can keep busy."""
        n_busy = Effort.of(graph).busy_threads(sys.maxsize)
        n_members = self.population_size if self.has_thread_for_each_member else 1
        return min(usable_threads(n_threads), max(n_busy, n_members))
