"""Every scale and a pick, for a graph whose edges lie on a Dask cluster."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin, clone
from sklearn.utils.validation import check_is_fitted

from mocd._core import Effort
from mocd._dask.cluster import check_installed, cluster_for
from mocd._dask.level import Level, finest_level
from mocd._dask.parts import Parts, parts_of
from mocd._dask.search import DistributedSearch, graph_of
from mocd._front import Findings, ParetoFront, Rule, check_rule
from mocd._graph import Graph, Nodes, communities_of, without_edges
from mocd._hpmocd import HPMOCD
from mocd._utils import (
    check_count,
    check_running,
    checked_state,
    draw_seeds,
    memory_limit,
    progress,
    public,
    usable_threads,
    with_format,
)

# An ordinary search may take this share of the machine, at these bytes as measured.
MEMORY_SHARE, BYTES_PER_EDGE, BYTES_PER_NODE = 0.5, 140, 600


@public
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
    pareto_front_ : ParetoFront
        The non-dominated partitions, with their exact objectives on the whole graph.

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
        super().__setstate__(checked_state(state, type(self)))

    def __labels__(self) -> tuple[Nodes, np.ndarray]:
        check_is_fitted(self)
        return self.pareto_front_.__labels__()[0], self.labels_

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
        check_running(self.n_threads, self.verbose, self.weight)
        check_installed()
        seed = draw_seeds("random_state", self.random_state, 1)[0]
        columns = self.source, self.target, self.weight
        parts = X if isinstance(X, Parts) else parts_of(X, *columns)
        title = type(self).__name__ if self.verbose else None
        with (
            progress(title, None, "pass") as advance,
            cluster_for(
                self.client, usable_threads(self.n_threads), advance
            ) as cluster,
        ):
            level, names = finest_level(cluster, parts)
            front = self._front_of(level, _as_nodes(names), seed)
        pick = front.select(self.selection)
        self.pareto_front_, self.nodes_, self.labels_ = front, names, pick.labels.copy()
        self.n_clusters_, self.modularity_ = pick.n_clusters, pick.modularity
        self.__dict__.pop("communities_", None)
        return self

    def _front_of(self, level: Level, nodes: Nodes, seed: int) -> ParetoFront:
        def fit(graph: Graph) -> ParetoFront:
            model = HPMOCD(random_state=seed % 2**32, n_threads=self.n_threads)
            return model.fit(graph).pareto_front_

        whole, contracted = self._edges_allowed(level.n_nodes)
        if level.n_entries <= 2 * whole:
            graph = graph_of(level, whole, seed, level.loops())
            graph.nodes = nodes
            return fit(graph)
        found, steadiness = DistributedSearch(level, contracted, seed).members(fit)
        extremes = (
            np.zeros(level.n_nodes, np.int32),
            np.arange(level.n_nodes, dtype=np.int32),
        )
        population = np.vstack([found, *extremes])
        steadiness = np.append(steadiness, [0, 0])
        del found
        graph = without_edges(nodes, level.n_entries // 2, level.n_loops, level.degrees)
        objectives = level.objectives(population)
        return ParetoFront(
            graph,
            Findings.measured(
                population, objectives, steadiness, graph, self.n_threads
            ),
        )

    def _edges_allowed(self, n_nodes: int) -> tuple[int, int]:
        """Return the most edges to fetch of the whole graph, and of a contraction."""
        if self.max_edges_in_memory != "auto":
            return int(self.max_edges_in_memory), int(self.max_edges_in_memory)
        room = MEMORY_SHARE * min(memory_limit(), 2**62)
        whole = max(room - BYTES_PER_NODE * n_nodes, 0) // BYTES_PER_EDGE
        contracted = min(room // BYTES_PER_EDGE, Effort.FETCHED_BUDGET // 2)
        return int(whole), int(contracted)

    @cached_property
    def communities_(self) -> list[set[Hashable]]:
        """The communities as sets of the caller's own nodes, largest first."""
        nodes, labels = self.__labels__()
        return communities_of(labels, nodes)


def _as_nodes(names: np.ndarray) -> Nodes:
    """A range spares an object for each node."""
    if names.dtype != object and int(names[-1]) - int(names[0]) == len(names) - 1:
        return range(int(names[0]), int(names[-1]) + 1)
    return names.tolist()
