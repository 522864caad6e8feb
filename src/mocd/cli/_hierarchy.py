"""``mocd update-hierarchy``, and the table that it shares with ``--hierarchy``."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from mocd._update import update_hierarchy
from mocd._utils import counted
from mocd.cli._contents import DELIMITERS, TABLES, as_text
from mocd.cli._input import options_of, read_input
from mocd.cli._outputs import Output, check_outputs, summary_stream, write_all
from mocd.cli._summary import describe_graph
from mocd.cli._terminal import say
from mocd.io import read_hierarchy, table_as_csv

if TYPE_CHECKING:
    import pandas as pd


def update(arguments: Namespace) -> None:
    outputs = [Output("-o", name, TABLES) for name in arguments.output or ["-"]]
    check_outputs(outputs, [arguments.table, arguments.old, arguments.new])
    stream, graphs = summary_stream(outputs), []
    for name in arguments.old, arguments.new:
        graphs.append(read_input(Namespace(**vars(arguments), file=name)).graph)
        say(describe_graph(name, graphs[-1]), stream)
    old_graph, new_graph = graphs
    old = read_hierarchy(Path(arguments.table), old_graph.nodes, options_of(arguments))
    new = update_hierarchy(
        old, old_graph, new_graph, arguments.max_leaf, arguments.seed
    )
    write_all(outputs, lambda each: hierarchy_as_text(new, each.format))
    say([_summary(old, new)], stream)


def hierarchy_as_text(table: pd.DataFrame, format: str) -> str:
    nodes, rest = table["node"].astype(str), table.drop(columns="node")
    if format == "json":
        return as_text(table.assign(node=nodes), format)
    return table_as_csv(nodes.tolist(), dict(rest.items()), DELIMITERS[format])


def _summary(old: pd.DataFrame, new: pd.DataFrame) -> str:
    change = new.groupby("cluster")["change"].first()
    known = set(old["cluster"].astype(float))
    n_new, n_gone = (~change.index.isin(known)).sum(), len(known - set(change.index))
    largest = new.loc[new["is_final_cluster"], "cluster"].value_counts().max()
    return (
        f"Of {counted(len(change), 'cluster')}, {(change > 0).sum() - n_new:,} changed "
        f"and {n_new:,} began; {n_gone:,} ended. The largest final cluster has "
        f"{counted(largest, 'node')}."
    )
