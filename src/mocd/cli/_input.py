"""The graph that the arguments name."""

from __future__ import annotations

from argparse import Namespace

from mocd import Graph, read_graph
from mocd.cli._arguments import EXAMPLES, READING, UsageError


def read_input(arguments: Namespace) -> Graph:
    if arguments.file is None:
        import networkx

        if arguments.bipartite or arguments.layer is not None:
            raise UsageError("the examples have one mode and one layer")
        example = getattr(networkx, EXAMPLES[arguments.example])()
        return Graph(
            example,
            weight=arguments.weight and "weight",
            directed=arguments.directed,
            signed=arguments.signed,
        )
    return read_graph(
        arguments.file, **{name: vars(arguments)[name] for name in READING}
    )
