"""The table of nodes joins to the caller's own."""

import pickle
from io import StringIO

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.exceptions import NotFittedError

from mocd import (
    HPMOCD,
    Graph,
    Louvain,
    TemporalHPMOCD,
    metrics,
    read_graph,
    read_snapshots,
    update_hierarchy,
)

IDS = {
    "text": ["ann", "bob", "O'Hara, Eve", "left:x"],
    "whole": ["1", "2", "30", "400"],
    "padded": ["007", "010", "+3", "0"],
    "negative": ["-1", "-20", "3", "4"],
    "long": [str(2**62 + i) for i in range(4)],
    "unsigned": [str(2**63 + i) for i in range(4)],
    "huge": [str(10**30 + i) for i in range(4)],
    "decimal": ["1.5", "2.25", "3.5", "4.5"],
    "mixed": ["1", "a", "007", "b"],
}
ENDS = "source", "target"


def csv_of(sources, targets, **more):
    return pd.DataFrame({"source": sources, "target": targets, **more}).to_csv(
        index=False
    )


def fitted(graph):
    return pickle.loads(pickle.dumps(Louvain(random_state=0).fit(graph)))


def communities_of_ends(edges, table, *more):
    """Join both ends, and lose or repeat no row."""
    found = []
    for mode, end in enumerate(ENDS):
        nodes = table[table["mode"] == mode] if "mode" in table else table
        keys = {"left_on": [end, *more], "right_on": ["node", *more]}
        joined = edges.merge(nodes, how="left", validate="many_to_one", **keys)
        assert joined["community"].notna().all()
        found.append(joined["community"].tolist())
    return found


@pytest.mark.parametrize("kind", IDS)
def test_ids_of_a_file_are_as_pandas_reads_them(kind):
    a, b, c, d = IDS[kind]
    text = csv_of([a, b, c, d], [b, a, d, c], weight=[1, 2, 3, 4])
    table = fitted(read_graph(StringIO(text))).to_frame()
    edges = pd.read_csv(StringIO(text))
    assert table.columns.tolist() == ["node", "community"]
    assert table["node"].dtype == edges["source"].dtype
    assert communities_of_ends(edges, table) == [[0, 0, 1, 1]] * 2


@settings(max_examples=60)
@given(*[st.sampled_from(list(IDS))] * 2, st.booleans())
def test_each_mode_has_its_own_type_and_may_share_ids(first, second, is_timed):
    text = csv_of(IDS[first], IDS[second][::-1], time=[2020, 2020, 2021, 2021])
    how = {"source": "source", "target": "target", "weight": None, "bipartite": True}
    if is_timed:
        snapshots = read_snapshots(StringIO(text), "time", **how)
        table = TemporalHPMOCD(1, resolution=1).fit(snapshots).to_frame()
    else:
        table = fitted(read_graph(StringIO(text), **how)).to_frame()
    assert table.columns.tolist() == ["node", "community", "mode"] + ["time"] * is_timed
    edges = pd.read_csv(StringIO(text))
    sources, targets = communities_of_ends(edges, table, *["time"] * is_timed)
    assert sources == targets and len(set(sources)) == 4 and len(table) == 8


def test_numbered_users_and_titles_need_not_be_called_two_modes():
    text = csv_of([1, 1, 2], ["Dune", "1984", "Up"])
    table = fitted(read_graph(StringIO(text))).to_frame()
    assert table["node"].tolist() == [1, "Dune", "1984", 2, "Up"]
    assert communities_of_ends(pd.read_csv(StringIO(text)), table) == [[0, 0, 1]] * 2


def test_padded_ids_are_understood_as_the_table_gives_them():
    ring = nx.ring_of_cliques(4, 5)
    rows = (f"{100 - 5 * u:05},{100 - 5 * v:05}" for u, v in ring.edges)
    graph = read_graph(StringIO("\n".join(["source,target", *rows])))
    model = HPMOCD(random_state=0).fit(graph)
    labels = model.to_frame().set_index("node")["community"].sort_index()
    assert metrics.modularity(graph, labels) == pytest.approx(model.modularity_)
    assert graph.subgraph([100, 95]).nodes == ["00100", "00095"]
    pinned = HPMOCD(random_state=0).fit(graph, fixed={100: "a", 50: "a"}).to_frame()
    assert pinned.query("node in (100, 50)")["community"].nunique() == 1
    table = model.pareto_front_.hierarchy().astype({"node": int})
    assert not update_hierarchy(table, graph, graph)["change"].any()
    with pytest.raises(ValueError, match="7"):
        Graph.from_edges([("007", "07")]).subgraph([7])
    with pytest.raises(ValueError, match="7"):
        Graph.from_edges([("007", "008")]).subgraph(["7"])


def test_ids_that_pandas_would_confuse_stay_text():
    text = csv_of(["007", "7"], ["1", "2"])
    with pytest.warns(UserWarning, match="both '007' and '7' as 7.*dtype=str"):
        table = fitted(read_graph(StringIO(text))).to_frame()
    edges = pd.read_csv(StringIO(text), dtype=str)
    assert communities_of_ends(edges, table) == [[0, 1]] * 2


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("ids", [[1, 2, 3], ["1", "2", "3"], ["007", "7", "8"]])
def test_a_table_in_memory_keeps_its_types(ids, bipartite):
    edges = pd.DataFrame({"source": ids[:2], "target": ids[1:], "time": [5, 6]})
    graph = Graph.from_edges(edges[[*ENDS]], bipartite=bipartite)
    snapshots = read_snapshots(edges, "time", bipartite=bipartite)
    for model in fitted(Graph(graph)), TemporalHPMOCD(1, resolution=1).fit(snapshots):
        assert set(model.to_frame()["node"]) == set(ids)


@pytest.mark.parametrize("ids", [[5, 6], ["5", "6"], [0, 1]])
def test_a_biadjacency_table_has_its_index_and_its_columns(ids):
    matrix = pd.DataFrame(np.eye(2), ids, ids)
    graph = Graph.from_biadjacency(matrix)
    expected = {"node": ids * 2, "community": [0, 1] * 2, "mode": [0, 0, 1, 1]}
    model = Louvain(affinity="biadjacency").fit(matrix)
    assert model.to_frame().to_dict("list") == expected
    in_time = TemporalHPMOCD(1, resolution=1).fit([graph]).to_frame()
    assert in_time.to_dict("list") == expected | {"time": [0] * 4}


def test_modes_that_share_an_id_only_at_different_times():
    days = [Graph.from_edges([pair], bipartite=True) for pair in [(1, 2), (2, 3)]]
    with pytest.warns(UserWarning, match="No two snapshots share"):
        table = TemporalHPMOCD(1, resolution=1).fit(days).to_frame()
    rows = table[["node", "mode", "time"]].values.tolist()
    assert rows == [[1, 0, 0], [2, 1, 0], [2, 0, 1], [3, 1, 1]]


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(["1", "2", "3", "4"]),
        pd.Index([9, 7, 8, 0]),
        pd.RangeIndex(10, 18, 2),
        pd.date_range("2020", periods=4, tz="UTC"),
        pd.Index([(0, "a"), (0, "b"), (1, "a"), (1, "b")], tupleize_cols=False),
    ],
)
def test_rows_of_a_table_go_by_its_index(index):
    rows = pd.DataFrame({"x": [1, 2, 11, 12]}, index)
    model = Louvain(affinity="nearest_neighbors", n_neighbors=1).fit(rows)
    joined = rows.join(model.to_frame().set_index("node"))
    assert joined["community"].tolist() == [0, 0, 1, 1]


def test_updates_layers_and_other_scales_keep_the_ids_of_a_file():
    old, new = (
        read_graph(StringIO(csv_of(*e))) for e in [([1], [2]), ([1, 3], [2, 4])]
    )
    model = HPMOCD(resolution=1, random_state=0).fit(old).update(new)
    expected = {"node": [1, 2, 3, 4], "community": [0, 0, 1, 1]}
    for each in model, model.at(1), fitted(Graph.from_layers([old, new])):
        assert each.to_frame().to_dict("list") == expected


def test_new_names_keep_their_type_and_leave_no_trace_of_the_old():
    graph = read_graph(StringIO(csv_of(["ann"], ["bob"])))
    model = fitted(Graph(graph, nodes=["1", "2"]))
    assert model.to_frame()["node"].tolist() == ["1", "2"]
    assert b"bob" not in pickle.dumps(model)


def test_dates_join_to_parsed_dates():
    text = csv_of([1, 2, 1], [2, 3, 2], time=["2020-01-01", "2020-01-01", "2020-01-05"])
    model = TemporalHPMOCD(1, resolution=0.1).fit(
        read_snapshots(StringIO(text), "time")
    )
    edges, table = pd.read_csv(StringIO(text), parse_dates=["time"]), model.to_frame()
    assert communities_of_ends(edges, table, "time") == [[0, 0, 0]] * 2
    assert len(table) == 5 and "labels_" not in vars(model)


def test_the_table_is_the_callers_own():
    model = Louvain(random_state=0).fit(nx.path_graph(["1", "2"]))
    table = model.to_frame()
    table.loc[0, "community"] = 9
    assert model.to_frame().to_dict("list") == {"node": ["1", "2"], "community": [0, 0]}
    for unfitted in Louvain(), TemporalHPMOCD():
        with pytest.raises(NotFittedError):
            unfitted.to_frame()


@pytest.mark.parametrize("kind", [str, int])
def test_the_ids_of_a_parquet_file_keep_their_type(tmp_path, kind):
    pytest.importorskip("pyarrow")
    edges = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 1]}).astype(kind)
    edges.to_parquet(tmp_path / "edges.parquet")
    nodes = Louvain().fit(read_graph(tmp_path / "edges.parquet")).to_frame()["node"]
    assert sorted(nodes) == edges["source"].tolist()
