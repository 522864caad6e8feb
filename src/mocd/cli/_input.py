"""The graph, and the labels, that the arguments name."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Hashable
from pathlib import Path
from typing import TextIO

import numpy as np

from mocd import Graph
from mocd._graph import Nodes, named
from mocd._labels import UNKNOWN, Missing
from mocd.cli._arguments import EXAMPLES, READING, UsageError
from mocd.cli._terminal import say
from mocd.io import Source, read_partition, read_source


def read_input(arguments: Namespace, is_written_again: bool = False) -> Source:
    nodes = getattr(arguments, "nodes", None)
    if arguments.file is None:
        import networkx

        if arguments.bipartite or arguments.layer is not None:
            raise UsageError("the examples have one mode and one layer")
        if nodes is not None:
            raise UsageError("--nodes describes the nodes of a FILE, not of an example")
        example = getattr(networkx, EXAMPLES[arguments.example])()
        graph = Graph(
            example,
            weight=arguments.weight and "weight",
            directed=arguments.directed,
            signed=arguments.signed,
        )
        return Source(named(graph, arguments.example))
    settings = {name: getattr(arguments, name) for name in READING}
    source = read_source(
        arguments.file, nodes, settings | {"verbatim": is_written_again}
    )
    return source if is_written_again else Source(source.graph)


def read_labels(
    name: str, nodes: Nodes, arguments: Namespace, missing: Missing, stream: TextIO
) -> np.ndarray:
    """Read a file of labels, and say which of its columns was taken."""
    labels, column = read_partition(Path(name), nodes, arguments.column, missing)
    if not (n_known := np.count_nonzero(labels != UNKNOWN)):
        raise ValueError(f"{name}: it holds no label.")
    found = f"{name}: labels of {n_known:,} nodes"
    if column is not None:
        say([f"{found}, from the column {column!r}"], stream)
    elif missing is Missing.KEPT:
        say([found], stream)
    return labels


def feature_names(given: str, graph: Graph) -> list[Hashable]:
    known = list(graph.attributes)
    if not known:
        raise ValueError(
            "--features needs attributes, and the nodes have none: see --nodes"
        )
    if given in known:
        return [given]
    return known if given == "all" else [name.strip() for name in given.split(",")]
