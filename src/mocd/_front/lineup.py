"""A partition and a few other scales beside it, as they are drawn or written out."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mocd._front.front import ParetoFront, findings_of
from mocd._front.measures import measure
from mocd._front.merit import STEADY
from mocd._front.scales import other_scales
from mocd._graph import largest_first, named_labels

N_SHORTLISTED = 3  # beside the pick, as `ParetoFront.scales` has them by default
CLEARLY_STEADY = (1 + STEADY) / 2  # halfway from what says nothing to no change at all


class Scale(NamedTuple):
    labels: np.ndarray  # from 0, largest first
    names: list[str]  # what the caller calls each community
    modularity: float = np.nan
    resolutions: tuple[float, float] = np.nan, np.nan
    is_steady: bool = False
    is_shortlisted: bool = True

    @classmethod
    def of(cls, labels: Any, nodes: Any) -> Scale:
        """After an update, or in an AnnData, numbers need not follow the sizes."""
        numbers, names = named_labels(labels, nodes)
        ranked = largest_first(numbers)
        places = np.empty(len(names), dtype=np.intp)
        places[ranked] = numbers
        return cls(ranked, list(map(str, names[places])))


def lineup(front: ParetoFront, picked: Any, n_others: int) -> list[Scale]:
    """Return the pick, which need not be a member, and then others, coarse to fine."""
    graph, merits = findings_of(front).graph, findings_of(front).merits
    own = Scale.of(picked, graph.nodes)
    shortlist = other_scales(merits, own.labels, N_SHORTLISTED)

    def facts(row: int) -> tuple[float, tuple[float, float], bool]:
        # Fragments are steady too, but they save nothing.
        is_steady = front.steadiness[row] >= CLEARLY_STEADY and front.saving[row] > 0
        return front[row].modularity, front[row].resolution_range, bool(is_steady)

    for row in np.flatnonzero(front.n_clusters == len(own.names)).tolist():
        if np.array_equal(front.labels[row], own.labels):
            own = Scale(own.labels, own.names, *facts(row))
            break
    else:
        value = measure(graph, own.labels[None], ["modularity"])[0, 0]
        own = own._replace(modularity=float(value))
    others = []
    for row in other_scales(merits, own.labels, n_others):
        names = list(map(str, range(front.n_clusters[row])))
        others.append(Scale(front.labels[row], names, *facts(row), row in shortlist))
    return [own, *others]


def coarse_to_fine(picked: Scale, *others: Scale) -> tuple[list[Scale], int]:
    """Return all scales, and the position of the pick."""
    scales = sorted([picked, *others], key=lambda scale: len(scale.names))
    return scales, next(i for i, scale in enumerate(scales) if scale is picked)
