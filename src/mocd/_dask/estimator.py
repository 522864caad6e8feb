"""Every scale and a pick, for a graph whose edges lie on a Dask cluster."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sklearn.base import BaseEstimator, ClusterMixin, clone
from sklearn.utils.validation import check_is_fitted

from mocd._core import Effort
from mocd._dask.cluster import check_installed
from mocd._dask.fit import ClusterResult, ClusterSettings, fit_on_cluster
from mocd._dask.parts import Parts, parts_of
from mocd._fit import (
    Running,
    replace_attributes,
    resolution_of_pick,
    with_refusals,
)
from mocd._front import Member, Rule, check_rule, data_of, member_at
from mocd._labels import Partition, Reader, as_partition, communities_of
from mocd._utils import (
    check_count,
    check_running,
    checked_state,
    default_parameters,
    memory_limit,
    public,
    with_format,
    with_shared_docs,
)

if TYPE_CHECKING:
    import pandas as pd

# An ordinary search may take this share of the machine, at these bytes as measured.
MEMORY_SHARE, BYTES_PER_EDGE, BYTES_PER_NODE = 0.5, 140, 600


@public
@with_refusals
class DaskHPMOCD(ClusterMixin, BaseEstimator):
    """The best partitions at every scale of a graph that is too large for memory.

    The edges stay on the workers, and this process keeps a few numbers for each node.
    See :ref:`dask`.

    Parameters
    ----------
    client : distributed.Client, str or None, default=None
        The cluster, or its scheduler's address. None takes the current client, or else
        starts a local cluster and closes it. A pickle keeps an address, but no client.
    source, target : hashable, default="source" and "target"
        The columns of each edge's ends, which hold whole numbers or text.
    weight : hashable or None, default="weight"
        The column of weights. The default may be absent. None gives each row weight 1.
    max_edges_in_memory : int or "auto", default="auto"
        A graph of no more edges gets the ordinary search, and a larger one is
        contracted to about so many. "auto" fills up to half of this machine's memory
        with the first, and gives the second at most 8 million.
    selection : str or callable, default="auto"
        How ``labels_`` is picked from the front: see :meth:`ParetoFront.select`.
    n_clusters : int or None, default=None
        Give ``labels_`` exactly this many communities, in place of ``selection``.
    random_state : int, RandomState, Generator or None, default=None
        The same seed gives the same result on any workers, and for any order and
        division of the rows.
    n_threads : int or None, default=None
        Of this process, and of the local cluster. None means every usable core.
    verbose : bool, default=False
        Show a progress bar, which counts the passes over the edges.

    Attributes
    ----------
    labels_ : ndarray of shape (n_nodes,)
        The community of each node, numbered from 0, largest first.
    nodes_ : ndarray of shape (n_nodes,)
        The name of each node, in ascending order.
    n_clusters_ : int
        The number of communities.
    modularity_ : float
        Of ``labels_``, on the whole graph, at resolution 1.
    resolution_ : float
        The middle of the resolutions at which the pick is the best, as in ``HPMOCD``.
    pareto_front_ : ParetoFront
        The non-dominated partitions, with their exact objectives on the whole graph.

    Notes
    -----
    To size a cluster, count bytes as follows. These are estimates from the arrays that
    a fit holds.

    - The client needs about 150 for each node, 60 more for a name that is text, and 100
      for each edge that is allowed in memory.
    - The workers together hold 10 for each edge, or 24 if weights are not small whole
      numbers, and up to as much again for the contractions. What does not fit goes to
      disk, where sorting needs 16 to 32 for each edge too.
    - Each worker needs 250 MB for its libraries and 40 bytes for each node, within the
      80% of its limit at which Dask pauses it. To read a part, it needs 2.5 times that
      part's size in pandas. Large parts are read a few at a time, unless the table is
      persisted or its parts share work.

    The worker of a local fit gets 80% of the free memory. It never pauses, since it
    shares its process with your own data. After an error or Ctrl-C, a fit frees what it
    held on the cluster.

    Communities are connected. To keep ``n_clusters``, a whole component of the graph
    may lie apart from the rest of its community.

    Examples
    --------
    >>> import dask.dataframe as dd
    >>> import networkx as nx
    >>> from mocd import DaskHPMOCD
    >>> edges = dd.from_pandas(nx.to_pandas_edgelist(nx.ring_of_cliques(6, 5)), 2)
    >>> DaskHPMOCD(random_state=0).fit(edges).n_clusters_
    6
    """

    def __init__(
        self,
        client: Any = None,
        *,
        source: Hashable = "source",
        target: Hashable = "target",
        weight: Hashable | None = "weight",
        max_edges_in_memory: int | str = "auto",
        selection: Rule = "auto",
        n_clusters: int | None = None,
        random_state: Any = None,
        n_threads: int | None = None,
        verbose: bool | int = False,
    ) -> None:
        self.client = client
        self.source = source
        self.target = target
        self.weight = weight
        self.max_edges_in_memory = max_edges_in_memory
        self.selection = selection
        self.n_clusters = n_clusters
        self.random_state = random_state
        self.n_threads = n_threads
        self.verbose = verbose

    def __sklearn_clone__(self) -> DaskHPMOCD:
        """A client cannot be copied, so the clone shares it."""
        settings = self.get_params(deep=False)
        client = settings.pop("client")
        return type(self)(client, **clone(settings, safe=False))

    def __getstate__(self) -> dict[str, Any]:
        address = self.client if isinstance(self.client, str) else None
        return with_format(super().__getstate__() | {"client": address})

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = default_parameters(type(self)) | checked_state(state, type(self))
        if "labels_" in state and "resolution_" not in state:  # up to format 3
            state["resolution_"] = resolution_of_pick(
                state["pareto_front_"], state["labels_"], state["selection"], None
            )
        if "pareto_front_" in state:
            data_of(state["pareto_front_"]).reader = Reader(state["weight"])
        super().__setstate__(state)

    def fit(self, X: Any, y: Any = None) -> DaskHPMOCD:
        """Search for the front of a graph, and pick a partition from it.

        Parameters
        ----------
        X : dask.dataframe.DataFrame
            A row for each undirected edge, in any order. Rows of one pair add up.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted estimator.

        Examples
        --------
        >>> import dask.dataframe as dd
        >>> from mocd import DaskHPMOCD
        >>> edges = dd.from_dict({"source": ["b", "d"], "target": ["a", "c"]}, 1)
        >>> DaskHPMOCD().fit(edges).nodes_.tolist()
        ['a', 'b', 'c', 'd']
        """
        check_count("max_edges_in_memory", self.max_edges_in_memory, also=["auto"])
        check_rule("selection", self.selection)
        check_count("n_clusters", self.n_clusters, also=[None])
        check_running(self.n_threads, self.verbose, self.weight)
        check_installed()
        parts = X
        if not isinstance(X, Parts):
            parts = parts_of(X, self.source, self.target, self.weight)
        settings = ClusterSettings(
            client=self.client,
            edges_allowed=self._edges_allowed,
            selection=self.selection,
            weight=self.weight,
            n_clusters=self.n_clusters,
        )
        return self._store(fit_on_cluster(parts, settings, Running.of(self)))

    def _edges_allowed(self, n_nodes: int) -> tuple[int, int]:
        """Return the most edges to fetch of the whole graph, and of a contraction."""
        if self.max_edges_in_memory != "auto":
            return int(self.max_edges_in_memory), int(self.max_edges_in_memory)
        room = MEMORY_SHARE * memory_limit()
        whole = max(room - BYTES_PER_NODE * n_nodes, 0) // BYTES_PER_EDGE
        contracted = min(room // BYTES_PER_EDGE, Effort.FETCHED_BUDGET // 2)
        return int(whole), int(contracted)

    def _store(self, result: ClusterResult) -> DaskHPMOCD:
        self.pareto_front_, self.nodes_ = result.front, result.names
        self.labels_, self.n_clusters_ = result.labels, int(result.labels.max()) + 1
        self.modularity_, self.resolution_ = result.modularity, result.resolution
        replace_attributes(self, {"communities_": None})
        return self

    @with_shared_docs
    def at(self, member_or_resolution: Member | float) -> DaskHPMOCD:
        """Return this model at another scale. It needs no cluster.

        {at}

        Examples
        --------
        >>> import dask.dataframe as dd
        >>> from mocd import DaskHPMOCD
        >>> edges = dd.from_dict({{"source": [0, 1, 2], "target": [1, 2, 3]}}, 1)
        >>> DaskHPMOCD(random_state=0).fit(edges).at(0).labels_.tolist()
        [0, 0, 0, 0]
        """
        check_is_fitted(self)
        front = self.pareto_front_
        member, resolution = member_at(front, member_or_resolution)
        result = ClusterResult(
            self.nodes_, front, member.labels.copy(), member.modularity, resolution
        )
        return clone(self).set_params(n_clusters=None)._store(result)  # noqa: SLF001

    def to_frame(self) -> pd.DataFrame:
        """Return a table of the nodes, to join to your own. See :ref:`joining`.

        Returns
        -------
        pandas.DataFrame
            A row for each node, with its id as ``node``, and its ``community``.

        Examples
        --------
        >>> import dask.dataframe as dd
        >>> from mocd import DaskHPMOCD
        >>> edges = dd.from_dict({"source": [7, 30], "target": [8, 40]}, 1)
        >>> DaskHPMOCD().fit(edges).to_frame().to_dict("list")
        {'node': [7, 8, 30, 40], 'community': [0, 0, 1, 1]}
        """
        import pandas as pd

        check_is_fitted(self)
        return pd.DataFrame({"node": self.nodes_, "community": self.labels_})

    @cached_property
    def communities_(self) -> list[set[Hashable]]:
        """The communities as sets of the caller's own nodes, largest first."""
        partition = _model_as_partition(self)
        return communities_of(partition.labels, partition.nodes)


@as_partition.register
def _model_as_partition(model: DaskHPMOCD) -> Partition:
    check_is_fitted(model)
    reader = data_of(model.pareto_front_).reader or Reader(model.weight)
    return Partition(model.nodes_.tolist(), model.labels_, reader)
