"""What a front's members are judged on, and the geometry of those values."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from mocd._core.objectives import modularities, population_objectives
from mocd._core.pareto import non_dominated_sort
from mocd._graph import Graph
from mocd._measures import loss_signs, unit_free, with_unit


class CutAndBalance:
    """f1 and f2, whose front holds the optimum of every resolution."""

    names: tuple[str, ...] = ("f1", "f2")

    def losses(
        self, graph: Graph, population: np.ndarray, n_threads: int
    ) -> np.ndarray:
        """Return values to minimise, which do not depend on the weights' unit."""
        return population_objectives(graph._exact, population, n_threads)

    def reported(self, graph: Graph, losses: np.ndarray) -> np.ndarray:
        return losses

    def worst(self, graph: Graph) -> np.ndarray:
        """Return a point that no partition of the graph is worse than."""
        return np.ones(2)


class Modularities(CutAndBalance):
    """-Q at each resolution, on a reweighted copy of the graph."""

    def __init__(self, reweighted: Graph, resolutions: np.ndarray) -> None:
        self.reweighted = reweighted
        self.resolutions = resolutions
        self.names = tuple(f"-Q({resolution:.12g})" for resolution in resolutions)

    def losses(
        self, graph: Graph, population: np.ndarray, n_threads: int
    ) -> np.ndarray:
        f1_f2 = super().losses(self.reweighted, population, n_threads)
        return -modularities(f1_f2, self.resolutions)

    def worst(self, graph: Graph) -> np.ndarray:
        return self.resolutions.copy()


@dataclass
class NamedMeasures(CutAndBalance):
    """Partition measures, each negated if higher is better."""

    names: tuple[str, ...]

    def losses(
        self, graph: Graph, population: np.ndarray, n_threads: int
    ) -> np.ndarray:
        return unit_free(graph, population, self.names, n_threads) * loss_signs(
            self.names
        )

    def reported(self, graph: Graph, losses: np.ndarray) -> np.ndarray:
        return with_unit(graph, losses, self.names)

    def worst(self, graph: Graph) -> np.ndarray:
        volume = graph._exact.volume * graph._unit
        lightest = graph._weights.min() / graph._unit
        bounds = {
            "modularity": 0.5,
            "modularity_density": volume,
            "min_max_cut": graph._exact.volume / lightest / 2,
            "silhouette": 1.0,
            "conductance": graph.n_nodes,
            "expansion": volume,
            "normalized_cut": 2 * graph.n_nodes,
        }
        return np.array([bounds.get(name, 0.0) for name in self.names], dtype=float)


def best_distinct(losses: np.ndarray) -> np.ndarray:
    """Return the non-dominated rows, the first of any that tie within rounding."""
    sizes = np.abs(losses, out=np.zeros_like(losses), where=np.isfinite(losses))
    rounded = np.round(losses / np.maximum(sizes.max(axis=0), 1), 12) + 0.0
    points, rows = np.unique(rounded, axis=0, return_index=True)
    return np.sort(rows[non_dominated_sort(points) == 0])


def resolution_ranges(objectives: np.ndarray) -> np.ndarray:
    """Return from which to which resolution each (f1, f2) row has the best modularity.

    Rows that are never the best get NaN. The others form the lower convex hull.
    """
    f1, f2 = objectives.T.tolist()
    hull: list[int] = []
    starts: list[float] = []
    for row in np.lexsort((f2, f1)).tolist():
        if hull and f2[row] >= f2[hull[-1]]:
            continue
        start = 0.0
        while hull:
            start = (f1[row] - f1[hull[-1]]) / (f2[hull[-1]] - f2[row])
            if start > starts[-1]:
                break
            del hull[-1], starts[-1]
        hull.append(row)
        starts.append(start)
    ranges = np.full((len(objectives), 2), np.nan)
    ranges[hull] = np.column_stack([starts, [*starts[1:], np.inf]])
    return ranges


def as_points(values: Any, name: str) -> np.ndarray:
    points = np.asarray(values, dtype=float)
    if points.ndim != 2 or points.size == 0 or not np.isfinite(points).all():
        raise ValueError(
            f"{name} must be a finite array of shape (n_members, n_objectives)."
        )
    return points


def dominated_volume(points: np.ndarray, reference: Any) -> float:
    import moocore

    corner = np.asarray(reference, dtype=float)
    if corner.shape != points.shape[1:] or not np.isfinite(corner).all():
        raise ValueError(
            f"reference must be {points.shape[1]} finite numbers; got {reference!r}."
        )
    return float(moocore.hypervolume(np.array(points), ref=corner))
