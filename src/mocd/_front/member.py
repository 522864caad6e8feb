"""One partition of a front."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Protocol

import numpy as np

from mocd._labels import Partition, as_partition, communities_of
from mocd._utils import Pickled, public


class Front(Protocol):
    """What a member reads of the front that holds it."""

    labels: np.ndarray
    objectives: np.ndarray
    n_clusters: np.ndarray
    modularity: np.ndarray

    @property
    def resolution_range(self) -> np.ndarray: ...
    @property
    def saving(self) -> np.ndarray: ...


@public
class Member(Pickled):
    """One partition of a :class:`ParetoFront`, with its row of each attribute.

    Index a front, or call :meth:`ParetoFront.select`, to get one.

    Parameters
    ----------
    front : ParetoFront
        The front that holds it.
    index : int
        Its position there.

    Attributes
    ----------
    index : int
        Its position in the front.
    labels : ndarray of shape (n_nodes,)
        The community of each node, numbered from 0, largest first.
    objectives : ndarray of shape (n_objectives,)
        All are minimised.
    n_clusters : int
        The number of communities.
    modularity : float
        On the caller's graph and weights, at resolution 1.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import ParetoFront
    >>> member = ParetoFront(nx.path_graph("abcd"), [[0, 0, 1, 1]])[0]
    >>> member.n_clusters, sorted(member.communities[0])
    (2, ['a', 'b'])
    """

    def __init__(self, front: Front, index: int) -> None:
        self._front = front
        self.index = int(index)
        self.labels: np.ndarray = front.labels[index]
        self.objectives: np.ndarray = front.objectives[index]
        self.n_clusters = int(front.n_clusters[index])
        self.modularity = float(front.modularity[index])

    @property
    def resolution_range(self) -> tuple[float, float]:
        """From which to which resolution it is the front's best; NaN if at none."""
        low, high = self._front.resolution_range[self.index].tolist()
        return low, high

    @property
    def saving(self) -> float:
        """The description length that it saves, in nats."""
        return float(self._front.saving[self.index])

    @property
    def communities(self) -> list[set[Hashable]]:
        """The communities as sets of the caller's own nodes, largest first."""
        return communities_of(self.labels, _member_as_partition(self).nodes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Member):
            return NotImplemented
        return front_holding(other) is self._front and other.index == self.index

    def __hash__(self) -> int:
        return hash((id(self._front), self.index))

    def __repr__(self) -> str:
        return (
            f"<Member {self.index}: {self.n_clusters:,} communities, modularity "
            f"{self.modularity:.4f}>"
        )


def front_holding(member: Member) -> Any:
    return member._front  # noqa: SLF001


@as_partition.register
def _member_as_partition(member: Member) -> Partition:
    of_front = as_partition(front_holding(member))
    assert of_front is not None
    return of_front._replace(labels=member.labels)
