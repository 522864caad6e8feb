"""Any models of one graph, judged on the same objectives and the same corner."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from mocd._core import modularities, population_objectives
from mocd._front import (
    F1_AND_F2,
    Contender,
    as_contender,
    best_distinct,
    measure,
    volume_within,
    warn_if_beyond,
)
from mocd._graph import Graph, kernel_form
from mocd._utils import warn
from mocd.metrics._objectives import Objective, Objectives
from mocd.metrics._same_graph import has_weights, labels_in_order_of

if TYPE_CHECKING:
    import pandas as pd

Quality = tuple[float, float, float]  # the first three columns
_COLUMNS = ["hypervolume", "modularity", "members", "evaluations", "seconds"]


def compare_fronts(
    models: Mapping[Hashable, Any], objectives: Sequence[Objective] | None = None
) -> pd.DataFrame:
    """Judge models of one graph on the same objectives, and from the same corner.

    Each model's front and ``labels_`` are measured again, whatever it searched for.
    The corner depends only on the graph and the objectives. See :ref:`comparing`.

    Parameters
    ----------
    models : dict
        Fitted estimators, fronts or members, by name. A list of them is judged as one,
        and its costs add up.
    objectives : sequence, optional
        Two or more, as ``MOCDPSO`` takes them. The default is f1 and f2, which every
        kind of graph has.

    Returns
    -------
    pandas.DataFrame
        A row for each name: the ``hypervolume``, the best ``modularity``, the number of
        ``members`` that no other of that row beats, and the ``evaluations`` and
        ``seconds`` of the whole fit. What is not known is NaN.

    Notes
    -----
    The costs are NaN for a bare front, for a model that was updated or that an earlier
    version pickled, and for ``ReducedCostSearch`` and ``DaskHPMOCD``. A fit that
    ignored the weights is judged with those of the others, with a warning.

    A model that holds no graph, such as a pickled ``Louvain``, is judged on that of
    another, and refused if its modularity differs there. If no model holds the graph,
    the table has only what the fits measured, ``objectives`` cannot be chosen, and
    different graphs may go unnoticed. Add ``ParetoFront(graph, [model])`` to supply it.

    An objective of your own that fails for both one community and single nodes has no
    corner, so its hypervolume is NaN.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import HPMOCD, Louvain, metrics
    >>> graph = nx.ring_of_cliques(6, 5)
    >>> front, one = (kind(random_state=0).fit(graph) for kind in (HPMOCD, Louvain))
    >>> table = metrics.compare_fronts({"front": front, "one": one})
    >>> table["hypervolume"].round(1).to_dict()
    {'front': 0.8, 'one': 0.8}
    """
    import pandas as pd

    if not isinstance(models, Mapping) or not models:
        raise ValueError(
            "models must be a dict of one or more fitted models, by name; got "
            f"{reprlib.repr(models)}."
        )
    objectives = _checked(objectives)
    entries = {name: _contenders(name, given) for name, given in models.items()}
    # All go by the first that holds its graph, with its weights if any fit used them.
    first_name, first = min(
        ((name, each) for name, runs in entries.items() for each in runs),
        key=lambda pair: (pair[1].graph is None, not has_weights(pair[1].graph)),
    )
    populations = [
        np.vstack(
            [labels_in_order_of(first, run, _pair(first_name, name)) for run in runs]
        )
        for name, runs in entries.items()
    ]
    if has_weights(first.graph):
        _warn_of_ignored_weights(entries)
    if first.graph is not None:
        figures = _measured(first.graph, populations, objectives)
    elif objectives is None:
        figures = list(map(_as_fitted, entries.values()))
    else:
        raise ValueError(
            "These objectives need the graph, and none of the models holds it. Add "
            "one that does, such as ParetoFront(graph, [model])."
        )
    costs = map(_total_cost, entries.values())
    rows = [(*own, *cost) for own, cost in zip(figures, costs, strict=True)]
    names = pd.Index(list(models), name="model", tupleize_cols=False)
    return pd.DataFrame(rows, index=names, columns=_COLUMNS)


def _checked(objectives: Any) -> Sequence[Objective] | None:
    """Return None for f1 and f2, which a front's ``objective_names`` may spell out."""
    is_listed = isinstance(objectives, list | tuple)
    if objectives is None or is_listed and tuple(objectives) == F1_AND_F2.names:
        return None
    Objectives.check(objectives)
    return objectives


def _warn_of_ignored_weights(entries: dict[Hashable, list[Contender]]) -> None:
    names = [
        name
        for name, runs in entries.items()
        if any(run.graph is not None and not has_weights(run.graph) for run in runs)
    ]
    if names:
        warn(
            f"{names} ignored the weights of the edges, and are judged with them. For "
            "a fair comparison, fit all with the same weight."
        )


def _pair(first: Hashable, other: Hashable) -> str:
    return f"The models in {first!r}" if first == other else f"{first!r} and {other!r}"


def _contenders(name: Hashable, given: Any) -> list[Contender]:
    from sklearn.exceptions import NotFittedError

    contenders = []
    for each in given if isinstance(given, list | tuple) and given else [given]:
        try:
            contender = as_contender(each)
        except NotFittedError:
            raise NotFittedError(f"{name!r} is not fitted. Call fit first.") from None
        if contender is None:
            raise ValueError(
                f"{name!r} must be a fitted model or a front of one graph, and not of "
                f"a network in time; got {type(each).__name__}. For labels from "
                "elsewhere, pass ParetoFront(graph, [labels])."
            )
        contenders.append(contender)
    return contenders


def _measured(
    graph: Graph, populations: list[np.ndarray], objectives: Sequence[Objective] | None
) -> list[Quality]:
    chosen = None if objectives is None else Objectives(objectives, graph)
    space = chosen or F1_AND_F2
    corner = space.worst(graph)
    figures: list[Quality] = []
    fronts = []
    for population in populations:
        losses = f1_f2 = population_objectives(kernel_form(graph).exact, population)
        if chosen is not None:
            values = measure(graph, population, chosen.measures)
            losses = chosen.complete(population, values)
        fronts.append(front := losses[best_distinct(losses)])
        modularity = float(modularities(f1_f2, 1.0).max())
        figures.append((volume_within(front, corner), modularity, len(front)))
    warn_if_beyond(np.vstack(fronts), corner, space.names)
    return figures


def _as_fitted(runs: list[Contender]) -> Quality:
    """Go by what the fits measured, where no model holds the graph."""
    modularity = np.concatenate([run.modularity for run in runs])
    f2 = np.concatenate([run.f2 for run in runs])
    if np.isnan(f2).any():
        return np.nan, modularity.max(), 1 if len(f2) == 1 else np.nan
    losses = np.column_stack([1 - modularity - f2, f2])
    front = losses[best_distinct(losses)]
    return volume_within(front, np.ones(2)), modularity.max(), len(front)


def _total_cost(runs: list[Contender]) -> tuple[float, float]:
    costs = [run.cost or (np.nan, np.nan) for run in runs]
    return sum(cost[0] for cost in costs), sum(cost[1] for cost in costs)
