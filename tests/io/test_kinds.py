from io import StringIO

import networkx as nx
import pytest

from mocd import Graph, metrics, read_graph
from mocd.cli import main

ARCS = [[0, 2, 0], [-1, 0, 3], [0, 0, 0]]


@pytest.fixture
def read(tmp_path):
    def read(text, name="g.txt", **options):
        (tmp_path / name).write_text(text)
        return read_graph(tmp_path / name, **options)

    return read


def dense(graph):
    return graph.adjacency.toarray().tolist()


@pytest.mark.parametrize(
    "text",
    [
        "a b 2\nb a -1\nb c 3\n",
        "source;target;weight\na;b;2\nb;a;-1,0\nb;c;3e0\n",
        ",a,b,c\na,0,2,0\nb,-1,0,3\nc,0,0,0\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 2\n2 1 -1\n2 3 3\n",
        "*Vertices 3\n*Arcs\n1 2 2\n2 1 -1\n2 3 3\n",
    ],
)
def test_signed_arcs(read, text):
    assert dense(read(text, directed=True, signed=True)) == ARCS
    with pytest.raises(ValueError, match=r"line \d.*negative.*signed"):
        read(text, directed=True)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml])
def test_formats_with_attributes(tmp_path, write):
    graph = nx.DiGraph()
    graph.add_nodes_from("abc")
    for source, target, weight in ("a", "b", 2), ("b", "a", -1), ("b", "c", 3):
        graph.add_edge(source, target, weight=weight, tie=source)
    write(graph, tmp_path / "g")
    found = read_graph(tmp_path / "g", directed=True, signed=True, layer="tie")
    assert dense(found) == ARCS
    assert found.account["layers"] == ["a", "b"]

    write(nx.path_graph("axby"), tmp_path / "g")
    assert read_graph(tmp_path / "g", bipartite=True).nodes == list("abxy")
    assert read_graph(tmp_path / "g", directed=True).n_edges == 6
    write(nx.cycle_graph(3), tmp_path / "g")
    with pytest.raises(ValueError, match="not two-mode"):
        read_graph(tmp_path / "g", bipartite=True)


def test_edges_among_arcs_go_both_ways(read):
    graph = read("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", directed=True)
    assert dense(graph) == [[0, 1, 0], [0, 0, 1], [0, 1, 0]]


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("a x\na y\nb y\n", ["a", "b", "x", "y"]),
        ("1 1\n1 2\n2 2\n", ["left:1", "left:2", "right:1", "right:2"]),
        ("% bip\n1 1\n1 2\n2 2\n", ["left:1", "left:2", "right:1", "right:2"]),
        ("*Vertices 4 2\n*Edges\n1 3\n4 1\n2 4\n", [1, 2, 3, 4]),
        ("%%MatrixMarket matrix array real general\n2 2\n1\n0\n1\n1\n", [1, 2, 3, 4]),
    ],
)
def test_two_modes(read, text, nodes):
    graph = read(text, bipartite=True)
    assert list(graph.nodes) == nodes
    assert dense(graph) == dense(Graph.from_biadjacency([[1, 1], [0, 1]]))


@pytest.mark.parametrize(
    ("text", "layer"),
    [
        ("tie,from,to\nwork,a,b\nwork,b,c\nwork,c,d\nplay,a,b\n", "tie"),
        ("a b 1\nb c 1\nc d 1\na b 2\n", 2),
        ("1 a b 5\n1 b c 5\n1 c d 5\n2 a b 9\n", 0),
    ],
)
def test_a_column_of_layers(read, text, layer):
    value = metrics.modularity(read(text, layer=layer), [0, 0, 1, 1])
    assert value == pytest.approx((1 / 6 + 0) / 2)


def test_a_matrix_has_no_layers(read):
    with pytest.raises(ValueError, match="layer='tie' needs"):
        read(",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", layer="tie")


@pytest.mark.parametrize(
    "flags",
    ["--directed", "--signed", "--bipartite", "--layer t", "--null-model constant"],
)
def test_the_command_scores_what_it_found(tmp_path, monkeypatch, capsys, flags):
    monkeypatch.chdir(tmp_path)
    rows = [f"n{u},n{v},{u % 2}\n" for u, v in nx.ring_of_cliques(4, 5).edges]
    (tmp_path / "g.csv").write_text("source,target,t\n" + "".join(rows))
    outputs = ["-o", "p.csv", "--confidence"]
    outputs += ["--plot", "p.svg"] * (flags == "--bipartite")
    assert main(["detect", "g.csv", *outputs, *flags.split()]) == 0
    found = capsys.readouterr().out.split("modularity ")[1].split()[0]
    assert main(["score", "g.csv", "p.csv", *flags.split()]) == 0
    scored = capsys.readouterr().out.split("modularity ")[1].split()[0]
    assert float(scored) == pytest.approx(float(found), abs=1e-4)
    assert main(["detect", "g.csv", "--algorithm", "prism", *flags.split()]) > 0
    assert "hpmocd" in capsys.readouterr().err.lower()


def test_signs_that_name_the_layers_are_still_signs():
    text = "from,to,weight,sign\na,b,2,1\nb,c,3,-1\nc,a,1,1\n"
    graph = read_graph(StringIO(text), signed=True, layer="sign")
    assert graph.signed and graph.adjacency[1, 2] < 0


def test_the_warning_about_marks_names_the_weight_that_keeps_the_reading():
    text = "from,to,weight,tie\na,b,2,1\nb,c,3,0\nc,a,5,1\n"
    with pytest.warns(UserWarning, match="Set weight='weight' to confirm"):
        guessed = read_graph(StringIO(text))
    confirmed = read_graph(StringIO(text), weight="weight")
    assert guessed.adjacency.sum() == confirmed.adjacency.sum() == 14
