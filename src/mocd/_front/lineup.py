"""A partition and a few other scales beside it, as they are drawn or written out."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mocd._front.front import ParetoFront, data_of
from mocd._front.measures import measure
from mocd._front.merit import STEADY
from mocd._front.remote_graph import with_edges
from mocd._front.scales import other_scales
from mocd._labels import largest_first, named_labels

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
    data = data_of(front)
    own = Scale.of(picked, data.graph.nodes)
    if (row := data.row_of(own.labels)) is not None:
        own = _scale_of(front, row)._replace(names=own.names)
    else:
        value = measure(with_edges(data.graph), own.labels[None], ["modularity"])[0, 0]
        own = own._replace(modularity=float(value))
    shortlisted = other_scales(data.merits, own.labels, N_SHORTLISTED)
    others = [
        _scale_of(front, row)._replace(is_shortlisted=row in shortlisted)
        for row in other_scales(data.merits, own.labels, n_others)
    ]
    return [own, *others]


def _scale_of(front: ParetoFront, row: int) -> Scale:
    member = front[row]
    return Scale(
        labels=member.labels,
        names=list(map(str, range(member.n_clusters))),
        modularity=member.modularity,
        resolutions=member.resolution_range,
        # Fragments are steady too, but they save nothing.
        is_steady=bool(front.steadiness[row] >= CLEARLY_STEADY and member.saving > 0),
    )


def coarse_to_fine(picked: Scale, *others: Scale) -> tuple[list[Scale], int]:
    """Return all scales, and the position of the pick."""
    scales = sorted([picked, *others], key=lambda scale: len(scale.names))
    return scales, next(i for i, scale in enumerate(scales) if scale is picked)
