"""Files that are easily misread, in each format."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from mocd import Graph, read_graph
from mocd.io._formats.parquet import as_text
from mocd.io._process import run_within

from reference import edges_of

MATRIX = pd.DataFrame(
    [[0, 1, 0, 2], [1, 0, 3, 0], [0, 3, 0, 1], [2, 0, 1, 0]], list("abcd"), list("abcd")
)
SQUARE = edges_of(Graph(MATRIX))


def written(write, *arguments, **options):
    write(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


def pairs(**weights):
    return {frozenset(ends): weight for ends, weight in weights.items()}


@pytest.mark.parametrize("signs", [("1", "-1"), ("+", "-"), ("positive", "negative")])
def test_a_column_of_signs(read, signs):
    text = "from,to,weight,sign\na,b,2,{}\nb,c,3,{}\n".format(*signs)
    assert edges_of(read(text, signed=True)) == pairs(ab=2, bc=-3)
    frame = pd.read_csv(io.StringIO(text))
    assert edges_of(Graph.from_edges(frame, signed=True)) == pairs(ab=2, bc=-3)
    graph = nx.from_pandas_edgelist(frame, "from", "to", True)
    graphml = written(lambda file: nx.write_graphml(graph, file))
    assert edges_of(read(graphml, signed=True)) == pairs(ab=2, bc=-3)
    with pytest.warns(UserWarning, match="'sign' was ignored"):
        assert edges_of(read(text)) == pairs(ab=2, bc=3)


@pytest.mark.parametrize("first", ["5 4", "5 5 4", "5"])
@pytest.mark.parametrize("weight", ["", " 2"])
def test_a_first_line_of_counts(read, first, weight):
    text = first + "\n" + "".join(f"{i} {i + 1}{weight}\n" for i in range(1, 5))
    with pytest.warns(UserWarning, match="Line 1 matches"):
        assert read(text).n_edges == 4


def test_whole_numbers_that_became_floats(read):
    with pytest.warns(UserWarning, match="read as one node"):
        assert read("from,to\n1,2.0\n2,3.0\n").nodes == ["1", "2", "3"]
    with pytest.warns(UserWarning, match="read as two nodes"):
        assert read("from,to\n1,1.0\n1.0,1.1\n").n_nodes == 3


def test_empty_weights_are_counted(read):
    with pytest.warns(UserWarning, match="1 of 2 edges have an empty weight"):
        graph = read("from,to,weight\na,b,0.5\nb,c,\n")
    assert (edges_of(graph), graph.account["empty weights"]) == (pairs(ab=0.5, bc=1), 1)


@pytest.mark.parametrize("mark", ["NA", "-", "nan"])
def test_a_matrix_without_a_diagonal_or_in_two_cases(read, mark):
    table = MATRIX.astype(object).mask(np.eye(4, dtype=bool), mark)
    assert edges_of(read(table.rename(columns=str.upper).to_csv())) == SQUARE
    with pytest.raises(ValueError, match="line 2.*'n/a'"):
        read(MATRIX.to_csv().replace("a,0,1", "a,0,n/a"))


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml])
def test_declared_sides(read, write):
    graph = nx.Graph([("p1", "c1"), ("c2", "p2")])
    nx.set_node_attributes(graph, {n: int(n[0] == "c") for n in graph}, "bipartite")
    content = written(lambda file: write(graph, file))
    assert read(content, bipartite=True).nodes == ["p1", "p2", "c1", "c2"]


def test_pajeks_relations_and_links(read):
    text = '*Vertices 3\n*Edges :1 "work"\n1 2\n*Links :2 "play"\n2 3\n'
    assert read(text, layer="relation").account["layers"] == ["work", "play"]
    assert read(text).account["relations added up"] == ["work", "play"]


def test_parquet(read):
    pytest.importorskip("pyarrow")
    assert edges_of(read(written(MATRIX.rename_axis("gene").to_parquet))) == SQUARE
    assert edges_of(read(written((MATRIX > 0).to_parquet))).keys() == SQUARE.keys()
    ids = pd.DataFrame({"source": [1e10, 2e10], "target": [2 * 10**10, 10**10]})
    assert read(written(ids.to_parquet)).n_nodes == 2
    frame = pd.DataFrame({"u": list("abc"), "v": list("bca")}, index=[2, 0, 1])
    assert read(written(frame.to_parquet), source=0, target=1).nodes == list("abc")


@pytest.mark.parametrize(
    ("zone", "names"),
    [
        ("UTC", ["2020-01-01 12:00:00.000Z", "2020-07-01 12:00:00.000Z"]),
        (
            "America/St_Johns",
            ["2020-01-01 08:30:00.000-0330", "2020-07-01 09:30:00.000-0230"],
        ),
        ("+05:45", ["2020-01-01 17:45:00.000+0545", "2020-07-01 17:45:00.000+0545"]),
    ],
)
def test_parquet_times_with_a_zone_need_no_database_of_arrows(read, zone, names):
    arrow = pytest.importorskip("pyarrow")
    parquet = pytest.importorskip("pyarrow.parquet")
    times = arrow.array([1577880000_000, 1593604800_000], arrow.timestamp("ms", zone))
    table = arrow.table({"source": ["a", "a"], "target": times})
    graph = read(written(lambda file: parquet.write_table(table, file)))
    assert set(graph.nodes) == {"a", *names}


def test_parquet_bytes_that_are_no_text_are_passed_over(read):
    pytest.importorskip("pyarrow")
    frame = pd.DataFrame({"source": ["a"], "target": ["b"], "shape": [b"\xff\0"]})
    assert edges_of(read(written(frame.to_parquet))) == pairs(ab=1)


def test_a_parquet_column_of_a_type_without_text_is_blank():
    arrow = pytest.importorskip("pyarrow")
    spans = arrow.array([(1, 2, 3)], arrow.month_day_nano_interval())
    batch = arrow.record_batch([arrow.array([7]), spans], names=["id", "span"])
    assert as_text([batch], batch.schema, 1000) == b'"id","span"\n"7",\n'


def test_a_loader_that_takes_too_much_memory_is_ended():
    greedy = "import time; held = b'x' * 2**29; time.sleep(60)"
    with pytest.raises(ValueError, match="limit of 256 MiB"):
        run_within(2**28, greedy, b"")


def test_parquet_that_expands_is_refused(read):
    arrow = pytest.importorskip("pyarrow")
    parquet = pytest.importorskip("pyarrow.parquet")
    note = arrow.DictionaryArray.from_arrays(np.zeros(4096, "i4"), ["x" * 300_000])
    table = arrow.table({"source": np.arange(4096), "target": np.ones(4096), "x": note})
    content = written(lambda file: parquet.write_table(table, file, store_schema=False))
    with pytest.raises(ValueError, match="limit of 256 MiB"):
        read(content)


def test_json(read):
    assert edges_of(read(json.dumps([["a", "b", {"weight": 5}]]))) == pairs(ab=5)
    nodes, link = [{"id": i} for i in (1, 2, 4, 5)], {"source": 1, "target": 2}
    links = [link | {"Source": 4}]
    assert edges_of(read(json.dumps({"nodes": nodes, "links": links}))) == {
        frozenset("12"): 1
    }
    with pytest.raises(ValueError, match="'3', which is not a node"):
        read(json.dumps({"nodes": nodes, "links": [link, {"source": 2, "target": 3}]}))
    for write in nx.cytoscape_data, nx.adjacency_data:
        graph = read(json.dumps(write(nx.path_graph("abc"))), directed=True)
        assert graph.adjacency.data.tolist() == [1] * 4


def test_gephi_gdf_and_dot(read):
    text = "Source,Target,Type\na,b,Directed\nb,c,Undirected\n"
    assert read(text, directed=True).n_edges == 3
    text = (
        "nodedef> name\nedgedef> node1,node2,weight DOUBLE,weight rank INT\na,b,7,1\n"
    )
    assert edges_of(read(text)) == pairs(ab=7)
    assert read("graph {\n a--b # comment\n b--c }").n_edges == 2


def test_ucinet(read):
    start = "dl n=4\nformat=edgelist1\nlabels embedded\ndata:\n"
    assert read(start + "4 1\n1 2\n").nodes == ["4", "1", "2", 5]
    assert read(start + "Ann Bob\nann Eve\n").nodes == ["Ann", "Bob", "Eve", 4]
    with pytest.raises(ValueError, match="only some labels in common"):
        read("dl n=2\nrow labels:\na,b\ncolumn labels:\nb,d\ndata:\n0 1\n0 0\n")
    with pytest.raises(ValueError, match="limit"):
        read("dl n=19000000\nformat=edgelist1\ndata:\n1 2\n")


def test_numpy_and_matlab(read):
    assert (
        read(written(np.save, MATRIX.to_numpy())).adjacency.toarray() == MATRIX
    ).all(axis=None)
    assert read(written(np.save, np.array([[7, 8], [8, 9], [9, 3]]))).n_edges == 3
    with pytest.raises(ValueError, match="npy"):
        read(written(np.save, np.ones((9, 9))).replace(b"(9, 9)", b"(9,99)"))
    cells = np.array([None, None])
    cells[:] = [MATRIX.to_numpy()] * 2
    with pytest.raises(ValueError, match="cell array 'A'"):
        read(written(savemat, {"A": cells}))
    with pytest.raises(ValueError, match="limit"):
        read(written(savemat, {"A": np.ones((5000, 5000), "u1")}, do_compression=True))


def test_many_blank_lines_in_front():
    assert read_graph(io.StringIO(" \n" * 9000 + "a b\nb c\n")).n_edges == 2


@pytest.mark.parametrize("gap", ["NA", "NULL"])
def test_a_missing_end_among_numbers_is_pointed_out(tmp_path, gap):
    (tmp_path / "g.csv").write_text(f"from,to\n1,2\n2,3\n4,{gap}\n")
    with pytest.warns(UserWarning, match=f"'{gap}' was read as a node"):
        assert gap in read_graph(tmp_path / "g.csv").nodes
