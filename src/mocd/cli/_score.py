"""``mocd score``: the measures of a partition."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path

from mocd._front import MEASURES, measure
from mocd._graph import kinds_of, with_null_model
from mocd.cli._input import read_input
from mocd.cli._summary import (
    describe_graph,
)
from mocd.cli._terminal import say
from mocd.io import read_partition


def score(arguments: Namespace) -> None:
    graph = read_input(arguments)
    labels, column = read_partition(
        Path(arguments.labels), graph.nodes, arguments.column
    )
    names = ["modularity"] if kinds_of(graph) else MEASURES
    values = measure(with_null_model(graph, arguments.null_model), labels[None], names)[
        0
    ]
    say(describe_graph(arguments.file, graph), sys.stderr)
    if column is not None:
        say([f"{arguments.labels}: communities from the column {column!r}"], sys.stderr)
    lines = [f"{name:20}{value:.6g}" for name, value in zip(names, values, strict=True)]
    say([f"{'communities':20}{len(set(labels.tolist()))}", *lines], sys.stdout)
