"""Which estimator offers what.

This one table gives the refusals, the table in the manual, and the cases of a test.
"""

from __future__ import annotations

from functools import wraps
from typing import Any, NamedTuple, TypeVar

from mocd._graph import Graph, kinds_of
from mocd._utils import can_be_set, spelled

Class = TypeVar("Class", bound=type)
Offered = tuple[str, ...]

ESTIMATORS = (
    "HPMOCD",
    "Louvain",
    "PRISM",
    "MOCDPSO",
    "ReducedCostSearch",
    "TemporalHPMOCD",
    "DaskHPMOCD",
)
_ON_ENGINE: Offered = "HPMOCD", "Louvain"
_FRONTS: Offered = "HPMOCD", "PRISM", "MOCDPSO"
_ONE_GRAPH: Offered = *_ON_ENGINE, "PRISM", "MOCDPSO", "ReducedCostSearch"
_TIME: Offered = ("TemporalHPMOCD",)
_DASK: Offered = ("DaskHPMOCD",)


class Capability(NamedTuple):
    words: str
    estimators: Offered
    names: tuple[str, ...] = ()  # of parameters, methods and attributes that ask for it
    if_in_memory: Offered = ()  # these offer it only if the graph turns out to fit


CAPABILITIES = {
    "directed": Capability("directed graphs", _ON_ENGINE + _TIME, ("directed",)),
    "signed": Capability("signed graphs", _ON_ENGINE + _TIME, ("signed",)),
    "two-mode": Capability("two-mode graphs", _ON_ENGINE + _TIME),
    "multilayer": Capability("multilayer graphs", _ON_ENGINE),
    "rows": Capability(
        "other data than a graph as X, such as rows of measurements",
        _ONE_GRAPH,
        ("affinity", "n_neighbors", "metric"),
    ),
    "attributes": Capability("a table of nodes for the report", _ONE_GRAPH + _TIME),
    "features": Capability(
        "features of nodes", _ON_ENGINE, ("features", "feature_weight")
    ),
    "null_model": Capability("another null model", _ON_ENGINE, ("null_model",)),
    "fixed": Capability("fixed nodes", _ON_ENGINE, ("fixed",)),
    "sizes": Capability(
        "limits on sizes", _ON_ENGINE, ("min_community_size", "max_community_size")
    ),
    "n_clusters": Capability(
        "an exact number of communities", _FRONTS + _DASK, ("n_clusters",)
    ),
    "resolution": Capability(
        "a search at one resolution", _ON_ENGINE + _TIME, ("resolution",)
    ),
    "duals": Capability("duals", ("ReducedCostSearch",), ("duals",)),
    "pairs": Capability(
        "pairs that must be together or apart",
        ("ReducedCostSearch",),
        ("together", "apart"),
    ),
    "init": Capability("a start of your own", _ONE_GRAPH, ("init",)),
    "n_init": Capability(
        "several searches in one front", _FRONTS, ("n_init", "n_jobs")
    ),
    "max_time": Capability("a limit on time", _ONE_GRAPH, ("max_time",)),
    "nodes_": Capability("the names of the nodes", ESTIMATORS, ("nodes_",)),
    "to_frame": Capability(
        "a table of the nodes' communities", ESTIMATORS, ("to_frame",)
    ),
    "resolution_": Capability(
        "the resolution of its result",
        (*_ON_ENGINE, "PRISM", "MOCDPSO", *_TIME, *_DASK),
        ("resolution_",),
    ),
    "front": Capability("a front", _FRONTS + _TIME + _DASK, ("pareto_front_",)),
    "at": Capability(
        "the model at another member of its front", _FRONTS + _TIME + _DASK, ("at",)
    ),
    "like": Capability("a pick by rule or by labels", _FRONTS + _DASK, ("selection",)),
    "hierarchy": Capability("a hierarchy of scales", _FRONTS, if_in_memory=_DASK),
    "confidence": Capability(
        "each node's confidence and role", _ONE_GRAPH, if_in_memory=_DASK
    ),
    "report": Capability("a report or picture", _ONE_GRAPH + _TIME, if_in_memory=_DASK),
    "predict": Capability("labels for new rows", _ONE_GRAPH, ("predict", "score")),
    "transform": Capability(
        "shares and scores for new rows",
        _ONE_GRAPH,
        ("transform", "fit_transform", "score_samples"),
    ),
    "update": Capability("updates", _ON_ENGINE, ("update",)),
}
_ASKED_BY = {name: key for key, each in CAPABILITIES.items() for name in each.names}


def name_in_table(cls: type) -> str:
    """Return the name of an estimator's class; a caller's subclass goes by ours."""
    names = (base.__name__ for base in cls.__mro__ if base.__name__ in ESTIMATORS)
    return next(names, cls.__name__)


def offers(estimator: str, capability: str) -> bool:
    return estimator in CAPABILITIES[capability].estimators


def refusal(estimator: str, capability: str, asked_by: str = "") -> str:
    """Say that the estimator lacks this, and which have it."""
    words, able, _, _ = CAPABILITIES[capability]
    others = [spelled(name) for name in able if can_be_set(name)][:2]
    return (
        f"{spelled(estimator)} does not offer {words}"
        + (f" ({asked_by})" if asked_by else "")
        + f". Use {' or '.join(others)} in place of {spelled(estimator)}."
    )


def check_kinds(estimator: str, graph: Graph) -> None:
    for kind in kinds_of(graph):
        if not offers(estimator, kind):
            raise ValueError(refusal(estimator, kind))


def with_refusals(cls: Class) -> Class:
    """Let an estimator name another, where Python would only say that it lacks a name.

    The errors stay of the types that Python and scikit-learn raise.
    """
    lacking = {
        name: key for name, key in _ASKED_BY.items() if not offers(cls.__name__, key)
    }

    def refusing_keywords(method: Any, error: type[Exception]) -> Any:
        @wraps(method)
        def checked(self: Any, /, *arguments: Any, **keywords: Any) -> Any:
            for name in keywords:
                # A caller's subclass may have such a parameter of its own.
                if name in lacking and (error is TypeError or name not in vars(self)):
                    raise error(refusal(cls.__name__, lacking[name], name))
            return method(self, *arguments, **keywords)

        return checked

    def missing_attribute(self: Any, name: str) -> Any:
        if name in lacking:
            raise AttributeError(refusal(cls.__name__, lacking[name], name))
        # A caller's mixin may know the name. Otherwise, this raises the usual error.
        later = super(cls, self)
        if hasattr(later, "__getattr__"):
            return later.__getattr__(name)
        return object.__getattribute__(self, name)

    errors = {"__init__": TypeError, "fit": TypeError, "set_params": ValueError}
    for name, error in errors.items():
        setattr(cls, name, refusing_keywords(getattr(cls, name), error))
    cls.__getattr__ = missing_attribute  # type: ignore[attr-defined]
    return cls
