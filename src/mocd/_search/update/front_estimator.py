"""Updates of a front search: the pick follows the graph, and the front waits."""

from __future__ import annotations

import time
from functools import cached_property
from typing import Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from mocd._front import Findings, ParetoFront, findings_of
from mocd._search.fitted import Given, labels_of, ranked_labels_of
from mocd._search.front_estimator import FrontEstimator
from mocd._search.update.estimator import Updatable
from mocd._search.update.record import Record
from mocd._views import Constraints


class UpdatableFront(Updatable, FrontEstimator):
    """Until its front is read, an updated model holds the graphs in `_unsearched`."""

    def _first_record(self) -> Record:
        findings = findings_of(self.pareto_front_)
        resolution = 1.0
        is_by_modularity = self.selection == "modularity" and self.n_clusters is None
        if not is_by_modularity or findings.judged is not findings.graph:
            resolution = _resolution_of(labels_of(self), findings)
        searched = findings.graph, findings.judged, findings.constraints
        return Record.of_fit(resolution, *searched, self.n_threads)

    def _forget_search(self, given: Given) -> None:
        for name in "pareto_front_", "n_iter_", "_history", "history_":
            self.__dict__.pop(name, None)
        self._unsearched: Any = given.graph, given.judged, tuple(given.constraints)

    def _keep(self, given: Given, labels: np.ndarray) -> None:
        super()._keep(given, labels)
        self.__dict__.pop("_unsearched", None)

    @cached_property
    def pareto_front_(self) -> ParetoFront:  # type: ignore[override]
        """The front. After an update it is searched when first read."""
        self._search_again()
        return vars(self)["pareto_front_"]

    @cached_property
    def n_iter_(self) -> int:  # type: ignore[override]
        """The generations of the search for the front."""
        self._search_again()
        return vars(self)["n_iter_"]

    def _search_again(self) -> None:
        check_is_fitted(self)
        graph, judged, constraints = self._unsearched
        given = Given(None, graph, Constraints(*constraints), judged)
        starts = ranked_labels_of(self)[None]
        self._keep_front(*self._find_front(given, starts, time.monotonic())[:2])
        del self._unsearched


def _resolution_of(labels: np.ndarray, findings: Findings) -> float:
    """Return the middle of the resolutions at which the pick, or its like, is best."""
    rows = np.flatnonzero(findings.n_clusters == labels.max() + 1)
    rows = rows[(findings.labels[rows] == labels).all(axis=1)]
    if not len(rows):
        return 1.0  # at which it was made, to meet n_clusters
    if findings.merits is not findings.main_merits:  # the pick is of the light part
        middle = float(findings.merits.main.resolutions_of(rows[0]))
        if np.isfinite(middle):
            return middle
    ranges, coarseness = findings.resolution_range, findings.f1_f2[:, 1]
    hull = np.flatnonzero(~np.isnan(ranges[:, 0]))
    low, high = ranges[hull[np.abs(coarseness[hull] - coarseness[rows[0]]).argmin()]]
    if low > 0 and np.isfinite(high):
        return float(np.sqrt(low * high))
    # An endless range has no middle: stay an octave from its end, and near 1.
    return float(np.clip(1, 2 * low, high / 2))
