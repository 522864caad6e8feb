"""The base of the estimators of one graph: it holds parameters, and stores a result."""

from __future__ import annotations

import inspect
from collections.abc import Hashable, Mapping
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from sklearn.base import (
    BaseEstimator,
    ClassNamePrefixFeaturesOutMixin,
    ClusterMixin,
    TransformerMixin,
)
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from mocd._features import FeatureUse
from mocd._fit.attributes import labels_of, ranked, replace_attributes
from mocd._fit.capabilities import name_in_table, offers
from mocd._fit.contender import contender_of
from mocd._fit.links import Links, excess_inside, heaviest_community, shares_of_weight
from mocd._fit.new_rows import links_of_rows, scores_of_rows
from mocd._fit.node_table import node_table
from mocd._fit.pickles import entries_of, take_result
from mocd._fit.problem import Problem
from mocd._fit.reading import Reading
from mocd._fit.result import Result
from mocd._fit.settings import Running
from mocd._front import Contender, FrontData, ParetoFront, as_contender, front_of
from mocd._labels import Partition, as_partition, communities_of, numbered
from mocd._utils import (
    check_memory,
    check_number,
    check_running,
    checked_state,
    default_parameters,
    warn,
    with_format,
    with_shared_docs,
)
from mocd._views import check_sizes

if TYPE_CHECKING:
    import pandas as pd

Self = TypeVar("Self", bound="CommunityEstimator")

_COMPUTED_LATE = "communities_", "history_", "hierarchy_"  # and cached when first read


class CommunityEstimator(
    ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator
):
    """Nothing changes before `_store`, so a failed fit leaves the last one whole."""

    _published: ClassVar[dict[str, Any]] = {}  # where the source is not the default
    _joins_equal_rows: ClassVar[bool] = False  # it needs a search of contracted graphs
    _result: Result

    # An estimator that lacks one of these parameters behaves as with this value.
    affinity: str = "precomputed"
    n_neighbors: int = 15
    metric: Any = "euclidean"
    weight: Hashable | None = "weight"
    directed: bool | None = None
    signed: bool | None = None
    null_model: str = "degree"
    min_community_size: int | None = None
    max_community_size: int | None = None
    random_state: Any = None
    n_threads: int | None = None
    verbose: bool | int = False

    @classmethod
    def published(cls: type[Self], **overrides: Any) -> Self:
        """Return an estimator that searches as the algorithm's source describes.

        The manual's page on the searches lists what still differs. The presets of
        ``HPMOCD`` and ``MOCDPSO`` use the weights of edges, which their papers do not.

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
        if any(isinstance(start, BaseEstimator) for start in starts):
            twin.set_params(init=deepcopy(init))
        return twin

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        takes_graph = self.affinity != "nearest_neighbors"
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = takes_graph and self.affinity != "biadjacency"
        tags.input_tags.positive_only = takes_graph and not self.signed
        return tags

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        if (result := state.pop("_result", None)) is not None:
            state |= entries_of(result)
        return with_format(state)

    def __setstate__(self, state: dict[str, Any]) -> None:
        defaults = default_parameters(type(self))
        state = defaults | checked_state(state, type(self))
        if "_nodes" in state:  # it was fitted
            for name in defaults:  # since they say how X was read
                setattr(self, name, state[name])
            result = take_result(state, self._reading())
            # An old pickle lacks some attributes.
            fitted = self._attributes_of(result).items()
            state = {name: each for name, each in fitted if each is not None} | state
        super().__setstate__(state)

    def _check_parameters(self) -> None:
        self._reading().check()
        check_sizes(self.min_community_size, self.max_community_size)
        check_number("feature_weight", self._feature_weight(), high=1, also=["auto"])
        check_running(self.n_threads, self.verbose, self.weight)

    def _feature_weight(self) -> float | str:
        return getattr(self, "feature_weight", "auto")

    def _reading(self) -> Reading:
        return Reading(
            estimator=name_in_table(type(self)),
            affinity=self.affinity,
            n_neighbors=self.n_neighbors,
            metric=self.metric,
            weight=self.weight,
            directed=self.directed,
            signed=self.signed,
            null_model=self.null_model,
            joins_equal_rows=self._joins_equal_rows,
            running=Running.of(self),
        )

    def _problem(
        self,
        X: Any,
        y: Any,
        *,
        fixed: Any = None,
        features: Any = None,
        n_clusters: int | None = None,
    ) -> Problem:
        """Check what ``fit`` was given, and warn of whatever will have no effect."""
        reading, feature_weight = self._reading(), self._feature_weight()
        self._warn_if_in_place_of_y(y)
        reading.warn_if_idle(X)
        if features is None and feature_weight not in ("auto", 0):
            warn("feature_weight is ignored, since fit was given no features.")
        problem = Problem.of(
            X,
            reading,
            fixed=fixed,
            smallest=self.min_community_size,
            largest=self.max_community_size,
            n_clusters=n_clusters,
            features=features,
            feature_use=FeatureUse(feature_weight),
        )
        reading.running.check_threads(2 * problem.searched.n_edges)
        return problem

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

    def _store(self: Self, result: Result) -> Self:
        """Replace all fitted state."""
        outdated = dict.fromkeys(_COMPUTED_LATE)
        replace_attributes(self, outdated | self._attributes_of(result))
        return self

    def _attributes_of(self, result: Result) -> dict[str, Any]:
        attributes = result.attributes() | {"_result": result}
        if offers(name_in_table(type(self)), "features"):
            attributes["feature_weight_"] = result.feature_use.weight
        return attributes

    def _stored(self) -> Result:
        """Return the result, with the labels that the caller may have assigned."""
        check_is_fitted(self)
        return replace(self._result, labels=labels_of(self))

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

    @cached_property
    def communities_(self) -> list[set[Hashable]]:
        """The communities as sets of the caller's own nodes, by ascending number.

        After a fit, that is largest first.
        """
        result = self._stored()
        return communities_of(numbered(result.labels), result.layout.nodes)

    @with_shared_docs
    def to_frame(self) -> pd.DataFrame:
        """Return a table of the nodes, to join to your own. See :ref:`joining`.

        Returns
        -------
        pandas.DataFrame
            A row for each node, with its id as ``node``, and its ``community``. A
            two-mode graph adds ``mode``, which is 0 for the first and 1 for the second.

        Examples
        --------
        {example_model}
        >>> model.to_frame().loc[7].to_dict()
        {{'node': 7, 'community': 1}}
        """
        result = self._stored()
        return node_table(result.labels, result.layout)

    @with_shared_docs
    def predict(self, X: Any) -> np.ndarray:
        """Put each new row in the community that it has most weight to.

        Parameters
        ----------
        X : array or sparse matrix of shape (n_new, n_features)
            Weights to the fitted nodes; or features, or distances, as in ``fit``. A
            graph of the fitted nodes will do too. A table's columns, and a graph's
            nodes, are matched by name.

        Returns
        -------
        ndarray of shape (n_new,)
            Labels as in ``labels_``, and -1 for a row that no community attracts.

        Examples
        --------
        {example_model}
        >>> model.predict([[0] * 28 + [1, 1], [0] * 30]).tolist()
        [5, -1]
        """
        return heaviest_community(self._links(X).pulling, self._labels_of_columns())

    @with_shared_docs
    def transform(self, X: Any) -> np.ndarray:
        """Return each new row's share of weight to each community.

        Parameters
        ----------
        X : array or sparse matrix of shape (n_new, n_features)
            As in ``predict``.

        Returns
        -------
        ndarray of shape (n_new, n_clusters)
            The columns are the communities, by ascending number. A row sums to 1, or
            is all zeros if no community attracts it. One that repels it has share 0.

        Examples
        --------
        {example_model}
        >>> model.transform([[3] + [0] * 28 + [1]]).tolist()
        [[0.75, 0.0, 0.0, 0.0, 0.0, 0.25]]
        """
        links = self._links(X).pulling
        numbers = np.unique(labels_of(self))  # an update may leave gaps
        check_memory(
            {"the table's size": 8.0 * links.shape[0] * len(numbers)},
            remedy="Transform fewer rows at a time, or use fewer communities.",
        )
        shares = shares_of_weight(links, self._labels_of_columns())
        table = np.zeros((links.shape[0], len(numbers)))
        table[shares.row, np.searchsorted(numbers, shares.col)] = shares.data
        return table

    @with_shared_docs
    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the names of the columns of ``transform``.

        Parameters
        ----------
        input_features : array-like of str, optional
            Only checked against the names that ``fit`` saw.

        Returns
        -------
        ndarray of shape (n_clusters,)
            The estimator's name in lower case, and each community's number.

        Examples
        --------
        {example_model}
        >>> model.get_feature_names_out()[:2].tolist()
        ['hpmocd0', 'hpmocd1']
        """
        names = super().get_feature_names_out(input_features)
        return names[np.unique(labels_of(self))]

    @property
    def _n_features_out(self) -> int:
        """scikit-learn makes a name for every number below this."""
        return int(labels_of(self).max()) + 1

    @with_shared_docs
    def score_samples(self, X: Any) -> np.ndarray:
        """Return how well each new row fits in. Lower is stranger.

        See :ref:`strange-rows`.

        Parameters
        ----------
        X : array or sparse matrix of shape (n_new, n_features)
            As in ``predict``.

        Returns
        -------
        ndarray of shape (n_new,)
            For features, minus the row's mean distance to its neighbours, divided by
            their mean distance to their own: about -1 is ordinary. For distances, minus
            the first mean alone. For weights, the largest share of ``transform``.

        Notes
        -----
        For features, the divisor is at least the median of all rows, so a row just
        beside a very tight cluster is not strange. With the Euclidean or cosine metric
        and up to 200 columns, a step counts more in a direction in which neighbours
        seldom differ. The neighbours' own neighbours are searched too, so this takes
        longer than ``predict``.

        Examples
        --------
        {example_model}
        >>> model.score_samples([[1] * 5 + [0] * 25, [1] * 10 + [0] * 20]).tolist()
        [1.0, 0.5]
        """
        check_is_fitted(self)
        labels, layout = self._labels_of_columns(), self._result.layout
        return scores_of_rows(X, labels, layout, self._reading(), self._check_rows)

    @with_shared_docs
    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """Return the modularity of the edges from new rows to the fitted nodes.

        It is the share of their weight that stays inside the predicted communities,
        less the share that chance would put there. Model selection uses it when no
        ``scoring`` is given.

        Parameters
        ----------
        X : array or sparse matrix of shape (n_new, n_features)
            As in ``predict``.
        y : None
            Ignored.
        sample_weight : array of shape (n_new,), optional
            How many times the edges of each row count.

        Returns
        -------
        float
            Higher is better.

        Examples
        --------
        {example_model}
        >>> round(model.score(graph), 3)
        0.742
        """
        links = self._links(X)
        return excess_inside(
            links if sample_weight is None else links.weighted(sample_weight),
            self._labels_of_columns(),
            self._result.expected_shares,
            is_even=self.null_model == "constant",
        )

    def _links(self, X: Any) -> Links:
        check_is_fitted(self)
        return links_of_rows(X, self._result.layout, self._reading(), self._check_rows)

    def _check_rows(self, X: Any, **options: Any) -> Any:
        return validate_data(self, X, reset=False, **options)

    def _labels_of_columns(self) -> np.ndarray:
        return labels_of(self)[self._result.layout.first_column :]


def result_of(model: CommunityEstimator) -> Result:
    """The one way in for the rest of the package."""
    return model._stored()  # noqa: SLF001


@as_partition.register
def _model_as_partition(model: CommunityEstimator) -> Partition:
    result = result_of(model)
    layout = result.layout
    return Partition(layout.nodes, result.labels, layout.reader, layout.n_rows)


@as_contender.register
def _model_as_contender(model: CommunityEstimator) -> Contender:
    check_is_fitted(model)
    front = getattr(model, "pareto_front_", None)  # which an update searches only now
    return contender_of(result_of(model), front)


def front_of_one(model: CommunityEstimator) -> ParetoFront:
    """Return a front that holds only the model's partition, on its graph."""
    result = result_of(model)
    if result.graph is None:
        raise ValueError(
            f"A {type(model).__name__} that was pickled or copied holds no graph. Pass "
            "ParetoFront(graph, [model]) in its place, with a Graph that is of the "
            "kind, and has the weights, that the model was fitted on."
        )
    return front_of(FrontData.among(ranked(result.labels)[None], result.graph))
