"""``update``: read the graph, find what changed, revise there, and keep the numbers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, TypeVar

import numpy as np
from sklearn.utils.validation import check_is_fitted

from mocd._features import FeatureUse
from mocd._graph import STRANGER, Graph, kernel_form, kinds_of
from mocd._search.estimator import CommunityEstimator
from mocd._search.fitted import Given, labels_of, modularity_of
from mocd._search.footprint import engine_bytes, model_bytes
from mocd._search.update.checksums import checksums_of
from mocd._search.update.record import Record
from mocd._search.update.revision import Revision
from mocd._search.update.succession import (
    Succession,
    differing_numbers,
    inherited_numbers,
)
from mocd._utils import check_memory, usable_threads, warn, with_shared_docs

Self = TypeVar("Self", bound="Updatable")


class Updatable(CommunityEstimator, ABC):
    """An estimator whose partition can follow its graph."""

    @abstractmethod
    def _first_record(self) -> Record:
        """Return what can be known of a fit that stored no record."""

    @abstractmethod
    def _forget_search(self, given: Given) -> None:
        """Drop what describes the fit's search, since the graph is now another."""

    def _keep(self, given: Given, labels: np.ndarray) -> None:
        super()._keep(given, labels)
        for name in "_record", "changed_", "resolution_":
            self.__dict__.pop(name, None)

    @with_shared_docs
    def update(self: Self, X: Any, *, features: Any = None) -> Self:
        """Follow the graph to a new state, at the same scale and with the same numbers.

        Only the surroundings of changed edges are searched, and the fit's constraints
        still hold. If it fails, the model stays as it was. See :ref:`updating`.

        Parameters
        ----------
        X : graph, or array of shape (n_nodes, n_features)
            The whole new graph, as in ``fit``. Its nodes match the old ones by name,
            and some may be new or gone.
        features : array, sparse matrix, table, or names of attributes, default=None
            Those of the new graph's nodes, if the fit used any. They count by
            ``feature_weight_``.

        Returns
        -------
        self
            With new ``labels_``, whose numbers may have gaps, and with ``changed_``.

        Examples
        --------
        {example_model}
        >>> graph.add_edges_from([("new", 7), ("new", 8)])
        >>> model.update(graph).changed_.tolist(), int(model.labels_[-1])
        ([1], 1)
        """
        check_is_fitted(self)
        before = dict(vars(self))
        try:
            self._update(X, features)
        except BaseException:
            self.__dict__ = before
            raise
        return self

    def _update(self, X: Any, features: Any) -> None:
        stored = vars(self).get("_record")
        record = Record(**stored) if stored else self._first_record()
        given = self._read_like_fit(X, features, record)
        n_rows = len(self.row_labels_) if hasattr(self, "row_labels_") else None
        succession = Succession(self._nodes, n_rows, given.graph)
        given = given._replace(constraints=record.constraints(succession))

        checksums = checksums_of(given.judged, self.n_threads)
        is_changed = self._changed_nodes(given, record, succession, checksums)
        n_changes = is_changed.astype(np.int32)
        if record.n_changes is not None:
            n_changes += succession.carried(record.n_changes, 0)

        before = labels_of(self)
        n_numbers = max(record.n_numbers, int(before.max()) + 1)
        old = succession.carried(before, STRANGER)
        labels = _start_from(old, n_numbers)
        is_alike = len(old) == len(before) and not is_changed.any()
        if not is_alike:
            revision = self._revision(given, record.resolution)
            labels, is_reviewed = revision.run(labels, is_changed, n_changes)
            n_changes[is_reviewed] = 0
        numbers = inherited_numbers(old, labels, n_numbers)

        if not (is_alike and succession.is_same):
            self._forget_search(given)
        self._keep_numbered(given, labels, numbers)
        self.changed_ = differing_numbers(before, labels_of(self), succession)
        self.resolution_ = record.resolution
        self._record = Record(
            record.resolution,
            kinds_of(given.graph),
            checksums,
            *given.constraints,
            n_changes,
            max(n_numbers, int(numbers.max()) + 1),
        )._asdict()

    def _read_like_fit(self, X: Any, features: Any, record: Record) -> Given:
        """Read any other library's graph as the kind that was fitted."""
        weight = getattr(self, "feature_weight_", 0.0)
        if weight and features is None:
            raise ValueError(
                f"The fit used features (feature_weight_={weight:.3g}), so update "
                "needs those of the new graph: update(X, features=...)."
            )
        if features is not None and not weight:
            warn(
                "features are ignored, since the fit used none (feature_weight_=0). "
                "To use them, fit again."
            )
        reader = type(self).__new__(type(self))
        reader.__dict__.update(vars(self))
        if not isinstance(X, Graph):
            reader.signed = self._is_signed or self.signed
            reader.directed = "directed" in (record.kinds or ()) or self.directed
        use = FeatureUse(weight, self._features_reweight)
        given = reader._read(X, None, features if weight else None, use)  # noqa: SLF001
        self._check_kind(kinds_of(given.graph), record.kinds)
        self._check_aliases(given.graph)
        return given._replace(feature_use=use)

    def _check_kind(self, kinds: list[str], fitted: list[str] | None) -> None:
        if fitted is None:  # an old pickle knows only these two
            known = {
                "signed": self._is_signed,
                "two-mode": hasattr(self, "row_labels_"),
            }
            fitted = [kind for kind in known if known[kind]]
            fitted += [kind for kind in kinds if kind not in known]
        if set(kinds) != set(fitted):
            old, new = (" and ".join(each) or "plain" for each in (fitted, kinds))
            raise ValueError(
                f"The fitted graph was {old}, and this one is {new}. update needs the "
                "same kind of graph; for another, use fit."
            )

    def _changed_nodes(
        self,
        given: Given,
        record: Record,
        succession: Succession,
        checksums: np.ndarray,
    ) -> np.ndarray:
        """Return a mask of the nodes that are new, or whose edges are not as before."""
        if record.checksums is None:
            is_alike = succession.is_same and self._measures_as_before(given.graph)
            return np.full(len(checksums), not is_alike)
        if succession.is_same:
            return checksums != record.checksums
        places = succession.places
        by_old_places = checksums_of(given.judged, self.n_threads, places)
        return (by_old_places != record.checksums[places]) | (places == STRANGER)

    def _measures_as_before(self, graph: Graph) -> bool:
        labels = np.array(labels_of(self), np.int32)
        now, then = [modularity_of(graph, labels, self.n_threads)], [self.modularity_]
        # Old pickles hold other chances for the other kinds, and the oldest have none.
        if not kinds_of(graph) and hasattr(self, "_chances"):
            now += list(kernel_form(graph).chances(labels)[0, 0])
            then += list(self._chances[0, 0])
        return np.allclose(now, then, rtol=0, atol=1e-12)

    def _revision(self, given: Given, resolution: float) -> Revision:
        searched = kernel_form(given.judged).searched
        check_memory(
            {"the graph's size": engine_bytes(searched) + model_bytes(searched)}
        )
        view = given.view_of(searched)
        count, n_threads = (
            getattr(self, "n_clusters", None),
            usable_threads(self.n_threads),
        )
        _, smallest, largest = given.constraints
        is_tight = count is not None or None not in (smallest, largest)
        return Revision(view, resolution, count, is_tight, self._seeds()[0], n_threads)


def _start_from(old: np.ndarray, n_numbers: int) -> np.ndarray:
    """Return labels that count from 0, with each new node alone."""
    is_used = np.zeros(n_numbers + 1, dtype=bool)
    is_used[old] = True
    ranks = np.cumsum(is_used, dtype=np.int32) - 1
    labels, new = ranks.take(old), np.flatnonzero(old == STRANGER)
    labels[new] = ranks[-1] + np.arange(len(new))
    return labels
