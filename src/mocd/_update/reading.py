"""The new state of a graph, read as the fit read the first."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from mocd._fit import Layout, Problem, Reading, Result
from mocd._graph import Graph, kinds_of
from mocd._utils import warn


def problem_after(
    result: Result, X: Any, features: Any, reading: Reading, n_clusters: int | None
) -> Problem:
    """Its constraints are still to be carried over, which needs the nodes matched."""
    assert result.record is not None
    weight, kinds = result.feature_use.weight, result.record.kinds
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
    if not isinstance(X, Graph):  # another library's graph is of the fitted kind
        reading = replace(
            reading,
            signed=result.layout.is_signed or reading.signed,
            directed="directed" in (kinds or ()) or reading.directed,
        )
    problem = Problem.of(
        X,
        reading,
        n_clusters=n_clusters,
        features=features if weight else None,
        feature_use=result.feature_use,
    )
    _check_same_kind(kinds_of(problem.graph), kinds, result.layout)
    result.layout.warn_if_aliases_differ(problem.graph)
    return replace(problem, feature_use=result.feature_use)


def _check_same_kind(
    kinds: list[str], fitted: list[str] | None, layout: Layout
) -> None:
    if fitted is None:  # an old pickle knows only these two
        known = {"signed": layout.is_signed, "two-mode": layout.n_rows is not None}
        fitted = [kind for kind in known if known[kind]]
        fitted += [kind for kind in kinds if kind not in known]
    if set(kinds) != set(fitted):
        old, new = (" and ".join(each) or "plain" for each in (fitted, kinds))
        raise ValueError(
            f"The fitted graph was {old}, and this one is {new}. update needs the "
            "same kind of graph; for another, use fit."
        )
