"""``mocd detect``: read, fit, write and summarise."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from mocd._front import Rule, data_of
from mocd._graph import Nodes
from mocd._labels import Missing
from mocd._utils import thread_limit
from mocd.cli._contents import planned_outputs
from mocd.cli._input import attribute_names, read_labels
from mocd.cli._models import (
    at_asked_resolution,
    check_companions,
    check_flags,
    estimator_name,
    model_for,
)
from mocd.cli._one_graph import ONE_GRAPH
from mocd.cli._outputs import check_outputs, summary_stream, write_all
from mocd.cli._route import Input, Route
from mocd.cli._summary import describe_graph
from mocd.cli._temporal import IN_TIME
from mocd.cli._terminal import say


def detect(arguments: Namespace) -> None:
    route = _route_for(arguments)
    check_companions(arguments)
    check_flags(arguments, estimator_name(arguments), route.unreadable)
    model = model_for(arguments)
    outputs = planned_outputs(arguments, route.partition_formats)
    tables = [name for name in (arguments.like, arguments.nodes) if name is not None]
    check_outputs(outputs, [*route.files(arguments), *tables])
    stream = summary_stream(outputs)

    with thread_limit(arguments.threads):
        given = route.read(arguments, outputs)
        if given.source is not None:
            say(describe_graph(arguments.file or arguments.example, given.X), stream)
        _fit(model, given, arguments, stream)
        model = at_asked_resolution(model, arguments)
        presentation = route.present(given, model, arguments)
        write_all(outputs, lambda each: presentation.content(each.flag, each.format))
    say(presentation.summary(), stream)


def _route_for(arguments: Namespace) -> Route:
    if arguments.dask:
        from mocd.cli._dask import ON_CLUSTER  # it needs pandas at once

        return ON_CLUSTER
    return ONE_GRAPH if arguments.time is None else IN_TIME


def _fit(model: Any, given: Input, arguments: Namespace, stream: TextIO) -> None:
    if arguments.like is not None:
        model.set_params(selection=_rule_of_like(given, arguments, stream))
    if arguments.features:
        model.fit(given.X, features=attribute_names("features", arguments, given.X))
        say([f"Features have the weight {model.feature_weight_:.2f}."], stream)
    else:
        model.fit(given.X)


def _rule_of_like(given: Input, arguments: Namespace, stream: TextIO) -> Rule:
    """Read the labels before the fit, unless only that finds out the nodes."""

    def labels_for(nodes: Nodes) -> np.ndarray:
        return read_labels(arguments.like, nodes, arguments, Missing.KEPT, stream)

    if given.source is None:
        Path(arguments.like).stat()
        return lambda front: front.select(like=labels_for(data_of(front).nodes))
    known = labels_for(given.source.graph.nodes)
    return lambda front: front.select(like=known)
