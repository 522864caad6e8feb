"""``mocd score``: the measures of a partition."""

from __future__ import annotations

import sys
from argparse import Namespace

from mocd._front import MEASURES, measure
from mocd._graph import kinds_of, with_null_model
from mocd._labels import Missing
from mocd.cli._input import read_input, read_labels
from mocd.cli._summary import describe_graph
from mocd.cli._terminal import say


def score(arguments: Namespace) -> None:
    graph = read_input(arguments).graph
    labels = read_labels(
        arguments.labels, graph.nodes, arguments, Missing.REFUSED, sys.stderr
    )
    say(describe_graph(arguments.file, graph), sys.stderr)
    names = ["modularity"] if kinds_of(graph) else MEASURES
    graph = with_null_model(graph, arguments.null_model)
    (values,) = measure(graph, labels[None], names)
    lines = [f"{name:20}{value:.6g}" for name, value in zip(names, values, strict=True)]
    say([f"{'communities':20}{len(set(labels.tolist()))}", *lines], sys.stdout)
