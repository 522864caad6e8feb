"""What every estimator shares before its search: its parameters, and reading X."""

from __future__ import annotations

import inspect
from collections.abc import Hashable, Mapping
from copy import deepcopy
from typing import Any, ClassVar, TypeVar

import numpy as np
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from mocd._features import FeatureUse, with_features
from mocd._graph import (
    Graph,
    as_graph,
    check_kind,
    is_graph_object,
    is_instance,
    n_rows_of,
    plain_form,
    warn_if_distances,
    with_null_model,
)
from mocd._neighbors import Neighbors
from mocd._search.fitted import Fitted, Given
from mocd._search.neighbors import neighbor_graph
from mocd._utils import (
    check_choice,
    check_count,
    check_number,
    check_running,
    draw_seeds,
    warn,
    with_shared_docs,
)
from mocd._views import Constraints, check_sizes

Self = TypeVar("Self", bound="CommunityEstimator")

AFFINITIES = (
    "precomputed",
    "nearest_neighbors",
    "precomputed_nearest_neighbors",
    "biadjacency",
)


class CommunityEstimator(Fitted):
    """A ``fit`` checks with `_read`, makes a view, searches it, and calls `_keep`."""

    _takes_every_kind: ClassVar[bool] = False
    _published: ClassVar[dict[str, Any]] = {}  # where the source is not the default
    min_community_size: int | None = None
    max_community_size: int | None = None
    metric: Any
    random_state: Any
    verbose: bool | int

    @classmethod
    def published(cls: type[Self], **overrides: Any) -> Self:
        """Return an estimator that searches as the algorithm's source describes.

        The algorithm's page in the manual lists what still differs.

        Parameters
        ----------
        **overrides : dict
            Parameters of the estimator, which take the place of the preset's.

        Returns
        -------
        estimator
            Not yet fitted. The preset is in its ordinary parameters.

        Examples
        --------
        >>> from mocd import HPMOCD
        >>> model = HPMOCD.published(max_iter=50)
        >>> model.init, model.max_iter
        ('random', 50)
        """
        return cls(**cls._published | overrides)

    def __sklearn_clone__(self: Self) -> Self:
        """A model in ``init`` stands for its labels, which a clone of it would lose."""
        twin: Self = super().__sklearn_clone__()
        init = getattr(self, "init", None)
        starts = init if isinstance(init, list | tuple) else [init]
        if any(isinstance(start, Fitted) for start in starts):
            twin.set_params(init=deepcopy(init))
        return twin

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        takes_graph = self.affinity != "nearest_neighbors"
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = takes_graph and self.affinity != "biadjacency"
        tags.input_tags.positive_only = takes_graph and not self.signed
        return tags

    def _check_parameters(self) -> None:
        check_choice("affinity", self.affinity, AFFINITIES)
        check_kind(self.directed, self.signed)
        check_sizes(self.min_community_size, self.max_community_size)
        weight = getattr(self, "feature_weight", "auto")
        check_number("feature_weight", weight, high=1, also=["auto"])
        check_count("n_neighbors", self.n_neighbors)
        if not callable(self.metric) and not isinstance(self.metric, str):
            raise ValueError(f"metric must be a name or callable; got {self.metric!r}.")
        if self.metric == "precomputed":
            raise ValueError(
                "metric='precomputed' is affinity='precomputed_nearest_neighbors' here."
            )
        check_running(self.n_threads, self.verbose, self.weight)

    def _warn_if_in_place_of_y(self, y: Any) -> None:
        """Pipelines pass their targets on. Anything else was meant for the search."""
        is_text = isinstance(y, list) and all(isinstance(name, str) for name in y)
        is_names = is_text and 0 < len(y) == len(set(y))  # of attributes, not classes
        is_table = len(getattr(y, "shape", ())) > 1 or isinstance(y, Mapping)
        if is_names or is_table or isinstance(y, str):
            keywords = [*inspect.signature(self.fit).parameters][2:]
            advice = " or ".join(f"{keyword}=" for keyword in keywords)
            warn(
                "The second argument of fit is y, which is ignored."
                + (f" To use it, name it: {advice}." if advice else "")
            )

    def _warn_of_idle_parameters(self, X: Any, features: Any) -> None:
        if features is None and getattr(self, "feature_weight", 0) not in ("auto", 0):
            warn("feature_weight is ignored, since fit was given no features.")
        if self.metric != "euclidean" and self.affinity != "nearest_neighbors":
            warn("metric is ignored: it is only for affinity='nearest_neighbors'.")
        is_graph = isinstance(X, Graph) or is_graph_object(X)
        if self.weight not in ("weight", None) and not is_graph:
            warn("weight is ignored, since the edges of a matrix have no attributes.")

    @with_shared_docs
    def fit_predict(self, X: Any, y: Any = None, **kwargs: Any) -> np.ndarray:
        """Fit, and return the community of each node.

        Parameters
        ----------
        {fit_input}
        **kwargs : dict
            Further arguments of ``fit``.

        Returns
        -------
        ndarray of shape (n_nodes,)
            The same as ``labels_``.

        Examples
        --------
        >>> import networkx as nx
        >>> from mocd import Louvain
        >>> Louvain(random_state=0).fit_predict(nx.barbell_graph(3, 0)).tolist()
        [0, 0, 0, 1, 1, 1]
        """
        self._warn_if_in_place_of_y(y)
        return self.fit(X, **kwargs).labels_

    def _title(self) -> str | None:
        """That of the progress bar, if there is to be one."""
        return type(self).__name__ if self.verbose else None

    def _seeds(self, count: int = 1) -> list[int]:
        return draw_seeds("random_state", self.random_state, count)

    def _read(
        self,
        X: Any,
        fixed: Any = None,
        features: Any = None,
        use: FeatureUse | None = None,
    ) -> Given:
        """Check the parameters and the input. ``use`` overrules ``feature_weight``."""
        self._check_parameters()
        if use is None:
            self._warn_of_idle_parameters(X, features)
        graph, found = self._graph_and_neighbors(X, self.weight)
        if not self._takes_every_kind:
            plain_form(graph, type(self).__name__)
        graph = with_null_model(graph, self.null_model)
        sizes = self.min_community_size, self.max_community_size
        constraints = Constraints.read(graph, fixed, *sizes)
        judged, used = graph, FeatureUse(0.0)
        if features is not None:
            judged, used = with_features(
                graph,
                features,
                use or FeatureUse(self.feature_weight),
                n_neighbors=self.n_neighbors,
                n_threads=self.n_threads,
                title=self._title(),
            )
            judged = with_null_model(judged, self.null_model) if used.weight else graph
        given = Given(X, graph, constraints, judged, used)
        if found is None:
            return given
        # Equal rows are searched as one node, unless that would leave too few.
        n_clusters, n_points = getattr(self, "n_clusters", None), found.points.max() + 1
        joins = self._takes_every_kind and (n_clusters or 1) <= n_points < graph.n_nodes
        points = found.points if joins else None
        return given._replace(row_index=found.row_index, points=points)

    def __read__(self, X: Any, weight: Hashable | None) -> Graph:
        """Return the graph that ``fit`` made of X. Only another weight overrules."""
        check_is_fitted(self)
        weight = self.weight if weight == "weight" else weight
        is_graph = isinstance(X, Graph) or is_graph_object(X)
        if self.affinity == "nearest_neighbors" and not is_graph:
            # X may be the rows, or a graph of them.
            is_square = np.shape(X) == (len(self._nodes),) * 2
            is_graph = is_square and len(self._nodes) != self.n_features_in_
        if is_graph or self.affinity == "precomputed":
            return self._as_fitted(X, weight)
        graph = self._graph_and_neighbors(X, weight)[0]
        if self.affinity == "nearest_neighbors" and is_instance(
            X, "pandas", "DataFrame"
        ):
            rows = X.set_axis(graph.attributes.index).rename_axis("node")
            return Graph(graph, attributes=rows)
        return graph

    def _graph_and_neighbors(
        self, X: Any, weight: Hashable | None
    ) -> tuple[Graph, Neighbors | None]:
        found, kind = None, {"directed": self.directed, "signed": self.signed}
        if self.affinity == "biadjacency" and not isinstance(X, Graph):
            X = Graph.from_biadjacency(X, signed=self.signed)
        elif self.affinity == "biadjacency" and n_rows_of(X) is None:
            raise ValueError("X is a graph of one mode: use affinity='precomputed'.")
        elif self.affinity.endswith("nearest_neighbors"):
            X, found = neighbor_graph(X, self)
        graph = as_graph(X, weight, self.n_threads, **kind)
        warn_if_distances(X)
        return graph, found
