"""GraphML and GEXF output, as networkx, igraph and mocd itself read it back."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from mocd import HPMOCD, metrics, read_graph
from mocd.cli import main

from reference import planted

ODD = '</data> & "=1+1"\t\n<b>'
SUFFIXES = pytest.mark.parametrize("suffix", ["graphml", "gexf"])
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(source, suffix, *flags):
    assert main(["detect", source, "-o", f"out.{suffix}", *flags]) == 0
    return getattr(nx, f"read_{suffix}")(f"out.{suffix}")


def described(kind):
    graph = nx.relabel_nodes(kind(nx.ring_of_cliques(3, 4).edges), "id{}".format)
    for place, (_, data) in enumerate(graph.nodes(data=True)):
        data |= {"label": f"Node {place}", "zip": str(10 + place), ODD: f"{ODD}{place}"}
        data |= {"Age": 2**60 + place, "share": place / 7, "is_new": place < 3}
        data |= {"rare": "yes"} if place == 5 else {}
    for place, (*_, data) in enumerate(graph.edges(data=True)):
        data |= {"weight": 1.0 + place % 3, "since": 1990 + place, "note": ODD}
    return graph


@SUFFIXES
@pytest.mark.parametrize("source", ["graphml", "gexf"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_ids_attributes_and_direction_are_kept(kind, source, suffix):
    graph = described(kind)
    getattr(nx, f"write_{source}")(graph, f"in.{source}")
    back = written(f"in.{source}", suffix)
    assert list(back) == list(graph) and type(back) is kind
    assert all(back.nodes[n].items() >= graph.nodes[n].items() for n in graph)
    assert list(back.edges) == list(graph.edges)
    assert all(back.edges[e].items() >= graph.edges[e].items() for e in graph.edges)
    before, after = read_graph(f"in.{source}"), read_graph(f"out.{suffix}")
    assert (
        after.nodes == before.nodes and (after.adjacency != before.adjacency).nnz == 0
    )


def test_igraph_reads_it_whole():
    nx.write_graphml(graph := described(nx.DiGraph), "in.graphml")
    ours, back = written("in.graphml", "graphml"), igraph.Graph.Read("out.graphml")
    assert back.is_directed() and back.vs["id"] == list(graph)
    assert back.vs[ODD.replace("&", "&#38;")][0] == f"{ODD}0"  # igraph's own spelling
    for name in "zip", "share", "is_new", "community", "x", "color":
        assert back.vs[name] == [value for _, value in ours.nodes(data=name)]
    assert back.es["since"] == [value for *_, value in graph.edges(data="since")]


@SUFFIXES
def test_parallel_edges_stay_apart(suffix):
    graph = nx.MultiGraph([("a", "b", {"type": "kin"}), ("a", "b", {"type": "work"})])
    nx.write_graphml(graph, "in.graphml")
    assert written("in.graphml", suffix).number_of_edges() == 2
    assert read_graph(f"out.{suffix}", layer="type").account["layers"] == [
        "kin",
        "work",
    ]


def test_an_attribute_may_be_called_id_or_source():
    graph = nx.DiGraph([("a", "b", {"source": "a survey"})])
    nx.set_node_attributes(graph, {"a": "x1", "b": "x2"}, "id")
    nx.write_graphml(graph, "in.graphml")
    back = written("in.graphml", "graphml")
    assert list(back.edges(data="source")) == [("a", "b", "a survey")]
    assert list(back.nodes(data="id")) == [("a", "x1"), ("b", "x2")]


@SUFFIXES
def test_the_modes_are_kept_wherever_the_nodes_stood(suffix):
    graph = nx.Graph([("p1", "c1"), ("c1", "p2"), ("p3", "c2"), ("c2", "p4")])
    nx.set_node_attributes(graph, {node: node.upper() for node in graph}, "code")
    nx.write_graphml(graph, "in.graphml")
    back = written("in.graphml", suffix, "--bipartite")
    assert nx.utils.edges_equal(back.edges, graph.edges)
    for node, data in back.nodes(data=True):
        assert (data["bipartite"], data["code"]) == (node[0] == "c", node.upper())


@SUFFIXES
def test_a_table_keeps_its_layers_its_declared_direction_and_its_nodes(
    suffix, tmp_path
):
    rows = "a,b,2,Directed,kin\na,b,3,Directed,work\nb,c,1,Directed,work\n"
    (tmp_path / "g.csv").write_text(f"Source,Target,Weight,Type,tie\n{rows}")
    (tmp_path / "n.csv").write_text("id,age,born\na,31,1990-05-01\nc,58,\n")
    back = written("g.csv", suffix, "--layer", "tie", "--nodes", "n.csv")
    assert back.is_directed() and list(back.edges(data="weight in kin")) == [
        ("a", "b", 2),
        ("b", "c", None),
    ]
    assert back.size("weight") == 6
    assert [repr(age) for _, age in back.nodes(data="age")] == ["31", "None", "58"]
    assert back.nodes["a"]["born"] == "1990-05-01"


def test_scales_colours_and_places_make_a_picture():
    nx.write_graphml(graph := nx.les_miserables_graph(), "in.graphml")
    table = pd.DataFrame(dict(written("in.graphml", "graphml").nodes(data=True))).T
    front = HPMOCD(random_state=0).fit(graph).pareto_front_
    for member in front.scales():
        name = (
            "community"
            if member == front.select()
            else f"community_{member.n_clusters}"
        )
        assert table[name].tolist() == member.labels.tolist()
    assert table.groupby("community")["color"].nunique().max() == 1
    assert table["color"].nunique() == front.select().n_clusters
    drawn = written("in.graphml", "gexf").nodes["Valjean"]["viz"]
    own = table.loc["Valjean"]
    assert (drawn["position"]["x"], drawn["color"]["g"]) == (own["x"], own["g"])
    assert drawn["size"] == own["size"] == table["size"].max()


def test_in_a_large_graph_each_community_has_a_place_of_its_own():
    nx.write_edgelist(nx.Graph(planted(30, 40)[0]), "g.txt", data=False)
    table = pd.DataFrame(dict(written("g.txt", "graphml").nodes(data=True))).T
    spots = (table["x"] + 1j * table["y"]).to_numpy(complex)
    apart = abs(spots[:, None] - spots) + 1e9 * np.eye(len(spots))
    labels = table["community"].to_numpy()
    assert apart.min() > 0 and (labels[apart.argmin(axis=1)] == labels).mean() > 0.95


def test_attributes_of_the_same_names_are_not_lost():
    graph = nx.path_graph(3)
    for node, data in graph.nodes(data=True):
        data |= {"Community": "old", "color": "red", "x": 0.5 * node, "y": 7.0}
    nx.write_graphml(graph, "in.graphml")
    data = written("in.graphml", "graphml").nodes["2"]
    assert (data["input_Community"], data["input_color"]) == ("old", "red")
    assert (data["community"], data["x"], data["y"]) == (0, 1, 7)


@pytest.mark.parametrize("suffix", ["graphml", "gexf.gz"])
@pytest.mark.parametrize("source", ["in.graphml", "in.csv"])
def test_score_reads_it(capsys, source, suffix):
    graph = nx.relabel_nodes(
        described(nx.Graph), {"id1": " odd\x1b"} if "csv" in source else {}
    )
    nx.write_graphml(described(nx.Graph), "in.graphml")
    nx.to_pandas_edgelist(graph)[["source", "target"]].to_csv(
        "in.csv", index=False, quoting=1
    )
    assert main(["detect", source, "-o", f"out.{suffix}"]) == 0
    assert main(["score", source, f"out.{suffix}"]) == 0
    value = metrics.modularity(read := read_graph(source), HPMOCD().fit(read))
    assert f"modularity          {value:.6g}" in capsys.readouterr().out
    assert main(["score", source, f"out.{suffix}", "--column", "nothing"]) == 1
    assert "'community'" in capsys.readouterr().err


def test_score_takes_any_attribute(capsys):
    nx.write_graphml(nx.karate_club_graph(), "in.graphml")
    assert main(["score", "in.graphml", "in.graphml", "--column", "club"]) == 0
    assert "0.391438" in capsys.readouterr().out


def test_the_results_of_an_earlier_run_do_not_pass_for_the_new_ones():
    nx.write_graphml(nx.ring_of_cliques(4, 8), "in.graphml")
    first = written("in.graphml", "gexf", "--roles", "--confidence").nodes["8"]
    second = written("out.gexf", "graphml", "--clusters", "1").nodes["8"]
    assert not second.keys() & {"participation", "within_degree", "confidence"}
    assert second["input_participation"] == first["participation"]
    third = written("out.graphml", "gexf").nodes["8"]
    assert (third["input_community"], third["input2_community"]) == (
        first["community"],
        0,
    )
