"""Tables whose first column numbers the rows, or sorts them into kinds."""

from io import StringIO

import networkx as nx
import pandas as pd
import pytest

from mocd import Graph, read_graph

TIES = [(u + 1, v + 101) for u, v in nx.karate_club_graph().edges]


def table(header, row):
    rows = [
        row.format(i=i + 1, kind="xy"[i % 2], u=u, v=v) for i, (u, v) in enumerate(TIES)
    ]
    return StringIO("\n".join([header, *rows]).strip())


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("id,customer_id,product_id", "{i},{u},{v}"),
        ("id,customer,product,weight", "{i},{u},{v},2"),
        ("kind,caller,callee,weight", "{kind},{u},{v},2"),
        ("kind,regulator,gene,weight", "{kind},n{u},m{v},2"),
        ("", "{kind},{u},{v},2,7"),
    ],
)
def test_the_ends_follow_the_key(header, row):
    graphs = [read_graph(table(header, row))]
    graphs += [Graph.from_edges(pd.read_csv(table(header, row)))] if header else []
    for graph in graphs:
        assert (graph.n_nodes, graph.n_edges) == (51, 78)


def test_doubt_about_a_table_in_memory_is_a_warning():
    rows = [(1 + i // 30, u, v - 100) for i, (u, v) in enumerate(TIES)]
    with pytest.warns(UserWarning, match="first two columns were taken"):
        Graph.from_edges(pd.DataFrame(rows, columns=["wave", "ego", "alter"]))
