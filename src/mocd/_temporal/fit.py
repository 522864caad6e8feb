"""The fit of a network in time: choose the settings, search, and keep the unbeaten."""

from __future__ import annotations

from copy import copy
from functools import partial
from typing import NamedTuple

import numpy as np

from mocd._core import Effort, modularities, population_objectives
from mocd._fit import Running
from mocd._front import first_best
from mocd._temporal.front import TemporalFront
from mocd._temporal.multislice import COUPLINGS, WEAKEST
from mocd._temporal.search import TemporalSearch
from mocd._temporal.slices import Slices
from mocd._temporal.snapshots import Snapshots
from mocd._utils import check_memory, progress, spelled, usable_threads

# The peak of a fit, as measured.
BYTES_PER_EDGE, BYTES_PER_COPY = 130, 400


class TemporalResult(NamedTuple):
    front: TemporalFront
    resolution: float
    coupling: float


def fit_in_time(
    snapshots: Snapshots,
    *,
    resolution: float | None,
    coupling: float | None,
    running: Running,
) -> TemporalResult:
    """A resolution or coupling of None is chosen from the data."""
    slices = Slices.of(snapshots)
    for time, graph in snapshots.graphs.items():
        snapshots.graphs[time] = copy(graph)  # it leaves what was cached behind
    check_memory(
        {"the snapshots' size": _bytes_needed(slices)},
        remedy=f"Use fewer snapshots, as a longer {spelled('window')} gives them.",
    )
    running.check_threads(2 * len(slices.edges.weights))
    with progress(running.title, None, "run") as advance:
        search_of = partial(
            TemporalSearch,
            seed=running.seeds()[0],
            n_threads=usable_threads(running.n_threads),
            advance=advance,
        )
        period = slices.busiest_period(Effort.HELD_OUT_BUDGET // 2)
        resolution, coupling = search_of(period).settings(resolution, coupling)
        del period
        candidates = search_of(slices).candidates(resolution, coupling)
    front = _front_among(candidates, slices, snapshots, resolution, coupling)
    return TemporalResult(front, resolution, coupling)


def _bytes_needed(slices: Slices) -> float:
    return BYTES_PER_EDGE * len(slices.edges.weights) + BYTES_PER_COPY * slices.n_copies


def _front_among(
    candidates: np.ndarray,
    slices: Slices,
    snapshots: Snapshots,
    resolution: float,
    chosen: float,
) -> TemporalFront:
    """Keep the best candidate at each coupling, which no other can beat on both."""
    graph = slices.in_mean_weights(rounded=False).graph()
    values = modularities(population_objectives(graph, candidates), resolution)
    counts = np.array([slices.n_switches(labels) for labels in candidates])
    order = np.argsort(counts, kind="stable")  # of two that tie, the steadier wins

    def best_at(coupling: float) -> int:
        cost = 2 * max(coupling, WEAKEST) / graph.volume
        return int(order[first_best((values - cost * counts)[order])])

    coupling_of = {best_at(coupling): coupling for coupling in (*COUPLINGS, chosen)}
    rows = sorted(coupling_of, key=lambda row: coupling_of[row])
    return TemporalFront(
        labels=slices.labelled(candidates[rows]),
        coupling=np.array([coupling_of[row] for row in rows]),
        modularity=values[rows],
        switches=counts[rows] / max(len(slices.ties[0]), 1),
        nodes=snapshots.nodes,
        times=snapshots.times,
        pick=rows.index(best_at(chosen)),
        snapshots={
            time: (graph, snapshots.places[time])
            for time, graph in snapshots.graphs.items()
        },
    )
