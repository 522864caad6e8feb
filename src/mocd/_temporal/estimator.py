"""Communities that keep their numbers through the snapshots of a network."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin, clone
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from mocd._fit import Running, replace_attributes, with_refusals
from mocd._graph import as_graph, check_kind
from mocd._temporal.copies import Copies
from mocd._temporal.events import events_of
from mocd._temporal.fit import TemporalResult, fit_in_time
from mocd._temporal.front import TemporalMember, copies_of, with_pick
from mocd._temporal.node_table import node_table
from mocd._temporal.snapshots import as_snapshots
from mocd._utils import (
    check_number,
    check_running,
    checked_state,
    public,
    with_format,
    with_shared_docs,
)

if TYPE_CHECKING:
    import pandas as pd

_MOST_CELLS_SHOWN = 10**7


@public
@with_refusals
@with_shared_docs
class TemporalHPMOCD(ClusterMixin, BaseEstimator):
    """Communities of a network in time, each of which keeps its number.

    See :ref:`temporal`.

    Parameters
    ----------
    coupling : "auto" or float, default="auto"
        What it costs a node to switch communities, in edges of mean weight. "auto"
        takes the one that best foretells edges that were held out.
    resolution : "auto" or float, default="auto"
        Larger values give smaller communities. "auto" takes it from the data.
    {kind_parameters}
    weight : hashable, callable or None, default="weight"
        The edge attribute to use, or a function of an edge's two ends and its
        attributes. None gives every pair weight 1.
    random_state : int, RandomState, Generator or None, default=None
        The same seed gives the same result on any number of threads.
    n_threads : int or None, default=None
        None or -1 means every usable core.
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    labels_ : ndarray of shape (n_snapshots, n_nodes)
        The community of each node at each time, and -1 where it has no edge. They are
        numbered from 0, the oldest first, and among those the largest. The table is
        made when it is first read, and takes four bytes a cell.
    nodes_, times_ : list
        The name of each column of ``labels_``, and of each row.
    coupling_, resolution_ : float
        Those that were used.
    n_clusters_ : int
        The number of communities of all times.
    modularity_ : float
        The mean over the snapshots, by their weight, at ``resolution_``.
    pareto_front_ : TemporalFront
        The histories that weaker and stronger couplings give.

    Notes
    -----
    A snapshot counts by the weight of its edges, and chance is judged within each. A
    node pays the coupling if it is in another community than when it was last seen.

    Two resolutions are tried. One is that of the default pick on the sum of all
    snapshots. The other fits the communities of a first search in time, since the sum
    hides those that change much. Then, three times, a fifth of the edges is held out,
    and the rest is searched at nine couplings from 1/4 to 64. The second resolution is
    taken unless it foretells the held-out edges worse by two standard errors. So is the
    strongest coupling within one standard error of the best.

    References
    ----------
    Mucha, Richardson, Macon, Porter and Onnela, "Community structure in time-dependent,
    multiscale, and multiplex networks", Science 328, 2010.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import TemporalHPMOCD
    >>> apart = nx.ring_of_cliques(4, 8)
    >>> joined = nx.compose(apart, nx.complete_graph(16))
    >>> model = TemporalHPMOCD(random_state=0).fit([apart] * 4 + [joined] * 4)
    >>> model.events_[["time", "event", "size"]].values.tolist()
    [[4, 'merge', 16]]
    """

    def __init__(
        self,
        coupling: float | str = "auto",
        *,
        resolution: float | str = "auto",
        directed: bool | None = None,
        signed: bool | None = None,
        weight: Hashable | None = "weight",
        random_state: Any = None,
        n_threads: int | None = None,
        verbose: bool | int = False,
    ) -> None:
        self.coupling = coupling
        self.resolution = resolution
        self.directed = directed
        self.signed = signed
        self.weight = weight
        self.random_state = random_state
        self.n_threads = n_threads
        self.verbose = verbose

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        tags.input_tags.positive_only = not self.signed
        return tags

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        state.pop("events_", None)  # a table may not open in another pandas
        if "labels_" in state and self._picked().are_spread_in(state["labels_"]):
            del state["labels_"]  # the front has them in less room
        return with_format(state)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(checked_state(state, type(self)))

    def __dir__(self) -> list[str]:
        """Leave out a large table that is not made yet: notebooks read all listed."""
        names = set(object.__dir__(self))
        n_cells = len(getattr(self, "times_", ())) * len(getattr(self, "nodes_", ()))
        if n_cells > _MOST_CELLS_SHOWN and "labels_" not in vars(self):
            names.remove("labels_")
        return [name for name in names if hasattr(self, name)]

    def _check_parameters(self) -> None:
        check_number("coupling", self.coupling, also=["auto"])
        check_number("resolution", self.resolution, also=["auto"])
        check_kind(self.directed, self.signed)
        check_running(self.n_threads, self.verbose, self.weight)

    def fit(self, X: Any, y: Any = None) -> TemporalHPMOCD:
        """Find the communities of all snapshots at once.

        Parameters
        ----------
        X : dict or list of graphs, or array of shape (n_snapshots, n_nodes, n_nodes)
            The snapshots, as :func:`read_snapshots` gives them, or any graphs in the
            order of time. Nodes match by name, and may come and go.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted estimator.

        Examples
        --------
        >>> import networkx as nx
        >>> from mocd import TemporalHPMOCD
        >>> days = [nx.complete_graph("abc"), nx.complete_graph("bcd")]
        >>> TemporalHPMOCD(random_state=0).fit(days).labels_.tolist()
        [[0, 0, 0, -1], [-1, 0, 0, 0]]
        """
        self._check_parameters()
        read = partial(
            as_graph,
            weight=self.weight,
            n_threads=self.n_threads,
            directed=self.directed,
            signed=self.signed,
        )
        result = fit_in_time(
            as_snapshots(X, read),
            resolution=None if self.resolution == "auto" else float(self.resolution),
            coupling=None if self.coupling == "auto" else float(self.coupling),
            running=Running.of(self),
        )
        return self._store(result)

    def _store(self, result: TemporalResult) -> TemporalHPMOCD:
        pick = result.front.select()
        self.pareto_front_ = result.front
        self.nodes_, self.times_ = result.front.nodes, result.front.times
        self.resolution_, self.coupling_ = result.resolution, result.coupling
        self.n_clusters_, self.modularity_ = pick.n_clusters, pick.modularity
        replace_attributes(self, {"labels_": None, "events_": None})
        return self

    def at(self, member_or_resolution: TemporalMember) -> TemporalHPMOCD:
        """Return this model with another history of its front, without a new search.

        Parameters
        ----------
        member_or_resolution : TemporalMember
            A member of ``pareto_front_``. A resolution is refused, since the members
            differ only in their coupling.

        Returns
        -------
        TemporalHPMOCD
            A fitted copy, whose ``labels_`` and ``events_`` are those of the member.

        Examples
        --------
        >>> import networkx as nx
        >>> from mocd import TemporalHPMOCD
        >>> model = TemporalHPMOCD(random_state=0).fit([nx.barbell_graph(4, 0)] * 3)
        >>> model.at(model.pareto_front_.select(max_switches=0)).n_clusters_
        2
        """
        check_is_fitted(self)
        front = with_pick(self.pareto_front_, member_or_resolution)
        chosen = {"resolution": self.resolution_, "coupling": front.select().coupling}
        twin = clone(self).set_params(**chosen)
        return twin._store(TemporalResult(front, **chosen))  # noqa: SLF001

    def to_frame(self) -> pd.DataFrame:
        """Return a table of the nodes, to join to your own. See :ref:`joining`.

        Returns
        -------
        pandas.DataFrame
            A row for each node at each time at which it has an edge, with the columns
            ``node``, ``community``, ``mode`` if there are two, and ``time``.

        Examples
        --------
        >>> import networkx as nx
        >>> from mocd import TemporalHPMOCD
        >>> days = {2020: nx.path_graph("ab"), 2021: nx.path_graph("bc")}
        >>> TemporalHPMOCD(1, random_state=0).fit(days).to_frame()[1:3]
          node  community  time
        1    b          0  2020
        2    b          0  2021
        """
        return node_table(self._copies(), self.pareto_front_)

    def _picked(self) -> Copies:
        check_is_fitted(self)
        return copies_of(self.pareto_front_.select())

    def _copies(self) -> Copies:
        """Return the labels, which the caller may have assigned or edited."""
        return Copies.of(self.labels_) if "labels_" in vars(self) else self._picked()

    @cached_property
    def labels_(self) -> np.ndarray:
        """The table of snapshots by nodes. It is made when it is first read."""
        return self._picked().spread()

    @cached_property
    def events_(self) -> pd.DataFrame:
        """The births, deaths, merges and splits, in order. See :ref:`events`."""
        return events_of(self._copies(), self.times_)
