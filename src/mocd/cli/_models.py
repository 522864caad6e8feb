"""The estimator that the flags of ``mocd detect`` ask for."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

import mocd
from mocd._fit import offers, refusal
from mocd._utils import spelled
from mocd.cli._arguments import ALGORITHMS, UsageError, is_given
from mocd.cli._flags import COMPANIONS, NEEDS, flag_of


def estimator_name(arguments: Namespace) -> str:
    if arguments.dask:
        return "DaskHPMOCD"
    if arguments.time is not None:
        return "TemporalHPMOCD"
    return ALGORITHMS[arguments.algorithm]


def check_companions(arguments: Namespace) -> None:
    for option, needed in COMPANIONS.items():
        is_lacking = needed in arguments and not is_given(arguments, needed)
        if is_lacking and is_given(arguments, option):
            raise UsageError(f"{flag_of(option)} needs {flag_of(needed)}")


def check_flags(
    arguments: Namespace, estimator: str, unreadable: Sequence[str] = ()
) -> None:
    """Refuse what the estimator does not offer, or its reader does not take."""
    for option in unreadable:
        if is_given(arguments, option):
            raise UsageError(f"{flag_of(option)} cannot go with {spelled(estimator)}")
    for option, capability in NEEDS.items():
        if is_given(arguments, option) and not offers(estimator, capability):
            raise UsageError(refusal(estimator, capability, flag_of(option)))


def model_for(arguments: Namespace) -> Any:
    """Each estimator takes those of the flags for which it has a parameter."""
    model = getattr(mocd, estimator_name(arguments))()
    resolution = arguments.resolution
    given = {
        "random_state": arguments.seed,
        "n_threads": arguments.threads,
        "verbose": sys.stderr is not None and sys.stderr.isatty(),
        "null_model": arguments.null_model,
        "feature_weight": arguments.feature_weight,
        "n_clusters": arguments.clusters,
        "max_time": arguments.max_time,
        "coupling": arguments.coupling,
        "client": arguments.scheduler,
        "max_edges_in_memory": arguments.max_edges,
        "resolution": resolution,
    }
    if resolution:
        given["resolutions"] = resolution / 2, resolution, resolution * 2
    known = [name for name in model.get_params() if given.get(name) is not None]
    return model.set_params(**{name: given[name] for name in known})


def at_asked_resolution(model: Any, arguments: Namespace) -> Any:
    """An estimator that cannot search one resolution picks it from its front."""
    if arguments.resolution is None or offers(estimator_name(arguments), "resolution"):
        return model
    return model.at(arguments.resolution)
