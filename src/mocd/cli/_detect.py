"""``mocd detect``: find the communities of a graph, and write them."""

from __future__ import annotations

import sys
from argparse import Namespace
from typing import Any

import mocd
from mocd._graph import Missing
from mocd._search import FrontEstimator
from mocd._utils import thread_limit
from mocd.cli._arguments import ALGORITHMS, UsageError, is_given
from mocd.cli._input import feature_names, read_input, read_labels
from mocd.cli._outputs import check_outputs, summary_stream
from mocd.cli._results import GRAPHS, Result, planned_outputs, write_all
from mocd.cli._summary import (
    describe_graph,
    describe_partition,
    describe_scales,
    headline_of,
)
from mocd.cli._temporal import detect_in_time
from mocd.cli._terminal import say

# Options that mean nothing without another.
_COMPANIONS = {
    "confidence": "output",
    "roles": "output",
    "max_leaf": "hierarchy",
    "column": "like",
    "feature_weight": "features",
} | dict.fromkeys(["window", "date_format", "coupling", "events"], "time")
_COMPANIONS |= dict.fromkeys(["scheduler", "max_edges"], "dask")


def _model(arguments: Namespace) -> Any:
    resolution = arguments.resolution
    settings: dict[str, Any] = {
        "random_state": arguments.seed,
        "n_threads": arguments.threads,
        "verbose": sys.stderr.isatty(),
    }
    search = getattr(mocd, ALGORITHMS[arguments.algorithm])
    if "null_model" in search().get_params():
        settings["null_model"] = arguments.null_model
    elif arguments.null_model != "degree":
        raise UsageError("--null-model needs the algorithm hpmocd or louvain")
    if arguments.features and "feature_weight" not in search().get_params():
        raise UsageError("--features needs the algorithm hpmocd or louvain")
    if arguments.feature_weight is not None:
        settings["feature_weight"] = arguments.feature_weight
    if not issubclass(search, FrontEstimator):
        for option in "clusters", "max_time", "front", "report", "like", "hierarchy":
            if is_given(arguments, option):
                flag = option.replace("_", "-")
                raise UsageError(
                    f"--{flag} needs a front, and {arguments.algorithm} gives none: "
                    "leave out --algorithm"
                )
        return search(1.0 if resolution is None else resolution, **settings)
    if resolution is not None:
        settings["selection"] = lambda front: front.select(resolution=resolution)
        if arguments.algorithm == "prism" and resolution > 0:
            settings["resolutions"] = resolution / 2, resolution, resolution * 2
    return search(
        n_clusters=arguments.clusters, max_time=arguments.max_time, **settings
    )


def _check_companions(arguments: Namespace) -> None:
    for option, needed in _COMPANIONS.items():
        if is_given(arguments, option) and not is_given(arguments, needed):
            flag = "-o" if needed == "output" else f"--{needed}"
            raise UsageError(f"--{option.replace('_', '-')} needs {flag}")


def detect(arguments: Namespace) -> None:
    _check_companions(arguments)
    if arguments.dask:
        from mocd.cli._dask import detect_on_dask  # it needs pandas at once

        detect_on_dask(arguments)
        return
    if arguments.time is not None:
        detect_in_time(arguments)
        return
    model = _model(arguments)
    outputs = planned_outputs(arguments)
    check_outputs(
        outputs, list(filter(None, [arguments.file, arguments.like, arguments.nodes]))
    )
    stream = summary_stream(outputs)

    with thread_limit(arguments.threads):
        source = read_input(arguments, any(o.format in GRAPHS for o in outputs))
        graph = source.graph
        say(describe_graph(arguments.file or arguments.example, graph), stream)
        if arguments.like is not None:
            known = read_labels(arguments.like, graph, arguments, Missing.KEPT, stream)
            model.set_params(selection=lambda front: front.select(like=known))
        if arguments.features:
            model.fit(graph, features=feature_names(arguments.features, graph))
            say([f"Features have the weight {model.feature_weight_:.2f}."], stream)
        else:
            model.fit(graph)
        write_all(outputs, Result(source, model, arguments))

    say([headline_of(model), *describe_partition(graph, model.labels_)], stream)
    if hasattr(model, "pareto_front_"):
        say(describe_scales(model.pareto_front_, model.labels_), stream)
