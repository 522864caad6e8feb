import bz2
import gzip
import inspect
import json
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from mocd import read_graph

from file_samples import PATH, SAMPLES, file_name
from reference import edges_of

WORDS = " ".join(map(str, range(1100)))


@pytest.mark.parametrize("name", SAMPLES)
def test_formats_are_known_by_their_content(read, name):
    text = SAMPLES[name]
    for content in text, gzip.compress(text.replace("\n", "\r\n").encode("utf-16")):
        assert read(content, file_name(name)).adjacency.toarray().tolist() == PATH


@pytest.mark.parametrize(
    "write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek]
)
def test_what_networkx_writes(tmp_path, write):
    original = nx.relabel_nodes(nx.les_miserables_graph(), {"Valjean": "Jean & Válj"})
    write(original, tmp_path / "g")
    graph = read_graph(tmp_path / "g")
    assert graph.nodes == list(original)
    assert (graph.adjacency != nx.to_scipy_sparse_array(original)).nnz == 0


def test_what_scipy_writes(tmp_path):
    sparse.save_npz(tmp_path / "g.npz", sparse.csr_array(PATH))
    scipy.io.mmwrite(tmp_path / "g.mtx", sparse.csr_array(PATH))
    for name in "g.npz", "g.mtx":
        assert read_graph(tmp_path / name).adjacency.toarray().tolist() == PATH


def test_repeated_labels_stay_apart(read):
    graph = read('*Vertices 3\n1 "Li"\n2 "Li"\n3 "Wu"\n*Edges\n1 2\n')
    assert graph.nodes == ["Li (1)", "Li (2)", "Wu"]


def test_blank_metis_lines_are_isolated_nodes(read):
    graph = read("4 1\n\n3\n2\n", "g.graph")
    assert np.diff(graph.adjacency.indptr).tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.mtx", SAMPLES["general"][:-6], "line 3: .*cut off"),
        ("g.mtx", SAMPLES["general"].replace("3 2 3", "4 2 3"), "line 6: node 4"),
        ("g.graph", "3 2\n2\n1 3\n", "line 1: .*cut off"),
        ("g.graph", "3 1\n2\n3\n\n", "line 2: node 2 does not list"),
        ("g.gml", SAMPLES["gml"][:-2], "line 4: .*cut off"),
        ("g.gml", SAMPLES["gml"].replace("target 7", "target 8"), "line 4: .*'8'"),
        ("g.gexf", SAMPLES["1.3"][:-9], "line 4: .*cut off"),
        ("g.net", "*Vertices 2\n*Edges\n1 3\n", "line 3: node 3"),
        ("g.net", '*Vertices 2\n1 "a"\n', "line 2: .*cut off"),
        ("g.dot", "graph {" + "{" * 300, "limit on nesting"),
        ("g.dot", "graph { a --\n", "line 2: .*cut off"),
        ("g.dot", "graph {" + "--".join([f"{{{WORDS}}}"] * 2) + "}", "limit.*edges"),
        ("g.json", "[" * 100_000, "limit on nesting"),
        ("g.json", SAMPLES["d3"][:-3], "line 2: .*cut off"),
        ("g.json", SAMPLES["d3"].replace('": 2,', '": 7,'), "entry 2: .*'7'"),
        ("g.dl", SAMPLES["dl matrix"][:-3], "cut off"),
        ("g.gdf", "nodedef>name\na\n", "cut off"),
        ("g.sif", "a pp b\nb c\n", "line 2: expected a node, an interaction"),
        ("g.npz", b"PK\x03\x04 cut", "damaged"),
        ("g.mtx", "%%MatrixMarket\n4000000000 4000000000 0\n", "limit.*20,000,000"),
        ("g.graph", "4000000000 0\n", "limit.*20,000,000"),
        ("g.net", "*Vertices 4000000000\n*Edges\n", "limit.*20,000,000"),
        ("g.gml", "graph [" + "a [" * 300, "limit on nesting"),
        ("g.graphml", "<graphml>" + "<a>" * 300, "limit on nesting"),
        ("g.graphml", '<!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "never expanded"),
        (
            "g.gexf",
            '<!DOCTYPE a [<!ENTITY b SYSTEM "g.gexf">]><gexf/>',
            "never expanded",
        ),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_errors_name_the_file_the_line_and_the_cause(read, name, content, message):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        read(content, name)


def test_archives_that_expand_without_end(read):
    with pytest.raises(ValueError, match="limit of 256 MiB"):
        read(gzip.compress(b"1 2\n" * 2**20) * 100)
    content = b"1 2\n"
    for _ in range(5):
        content = bz2.compress(content)
    with pytest.raises(ValueError, match="limit on archives within archives"):
        read(content)


def node_link(graph, key):
    is_renamed = "edges" in inspect.signature(nx.node_link_data).parameters  # in 3.4
    keyword = "edges" if is_renamed else "link"
    return json.dumps(nx.node_link_data(graph, **{keyword: key}))


@pytest.mark.parametrize(
    "write",
    [
        lambda graph: node_link(graph, "links"),
        lambda graph: node_link(graph, "edges"),
        lambda graph: json.dumps(nx.adjacency_data(graph)),
        lambda graph: json.dumps(nx.cytoscape_data(graph)),
    ],
)
@pytest.mark.parametrize("rename", [str, lambda node: 33 - node])
def test_json_that_networkx_writes(read, write, rename):
    original = nx.relabel_nodes(nx.karate_club_graph(), rename)
    graph = read(write(original))
    assert graph.nodes == list(map(str, original))
    assert (graph.adjacency != nx.to_scipy_sparse_array(original)).nnz == 0


@pytest.mark.parametrize("delimiter", " ,\t")
def test_adjacency_lists_that_networkx_writes(tmp_path, delimiter):
    original = nx.relabel_nodes(nx.circulant_graph(9, [1, 2]), str)
    nx.write_adjlist(original, tmp_path / "g.adjlist", delimiter=delimiter)
    found = edges_of(read_graph(tmp_path / "g.adjlist"))
    assert found == dict.fromkeys(map(frozenset, original.edges), 1)


def test_gexf_defaults_periods_and_mutual_edges(read):
    text = """<gexf><graph defaultedgetype="directed"><attributes class="edge">
    <attribute id="w" title="Weight"><default>2.5</default></attribute></attributes>
    <nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>
    <edge source="a" target="b"/><edge source="b" target="c" weight="3" type="mutual"/>
    <edge source="c" target="a"><attvalues><attvalue for="w" value="1" start="1"/>
    <attvalue for="w" value="6" start="2"/></attvalues></edge></edges></graph></gexf>"""
    arcs = read(text, directed=True).adjacency.toarray()
    assert arcs.tolist() == [[0, 2.5, 0], [0, 0, 3], [7, 3, 0]]
    assert np.array_equal(read(text).adjacency.toarray(), arcs + arcs.T)


def test_yed_labels(read):
    node = '<node id="n{}"><data key="g"><y:ShapeNode><y:NodeLabel>{}</y:NodeLabel>'
    nodes = (node.format(*n) + "</y:ShapeNode></data></node>" for n in enumerate("ab"))
    assert read(f"<graphml><graph>{''.join(nodes)}</graph></graphml>").nodes == [
        "a",
        "b",
    ]


def test_pajek_references_matrices_and_projects(read):
    one = '*Network x\n*Vertices 2\n1 "Zo&#233;"\n2 "R&D"\n*Matrix\n0 4\n2 0\n'
    assert edges_of(read(one)) == {frozenset(["Zoé", "R&D"]): 3}
    both = (
        one + "*Partition p\n*Vertices 2\n1\n1\n*Network y\n*Vertices 3 1\n*Matrix\n5 6"
    )
    with pytest.raises(ValueError, match="networks.*'x', 'y'.*sheet"):
        read(both)
    assert read(both, sheet="y", bipartite=True).adjacency[[0]].data.tolist() == [5, 6]


def test_ucinet_with_two_modes_and_two_matrices(read):
    text = "dl nr=1 nc=2 nm=2\nrow labels:\na\ncol labels:\nx y\nmatrix labels:\np q\n"
    text += "data:\n1 0\n0 7\n"
    with pytest.raises(ValueError, match="matrices.*'p', 'q'"):
        read(text)
    assert edges_of(read(text, sheet="q")) == {frozenset("ay"): 7}


def test_konect_edges_that_are_removed_again(read):
    graph = read("% asym dynamic\n1 2 +1 10\n2 3 +1 11\n1 2 -1 12\n")
    assert edges_of(graph) == {frozenset("23"): 1}


def test_sif_interactions_are_layers(read):
    graph = read("a b\tpp\tc\td\nc\tpd\td\nalone\n", "g.sif", layer="interaction")
    assert graph.nodes == ["a b", "c", "d", "alone"]
    assert graph.account["layers"] == ["pp", "pd"]


def test_matlab_variables(tmp_path):
    path, other = tmp_path / "g.mat", np.ones((3, 3))
    scipy.io.savemat(path, {"P": {"A": sparse.csc_array(PATH)}, "xy": np.ones((3, 2))})
    assert read_graph(path).adjacency.toarray().tolist() == PATH
    scipy.io.savemat(path, {"may": PATH, "june": other}, do_compression=True)
    with pytest.raises(ValueError, match="matrices.*may.*june"):
        read_graph(path)
    assert read_graph(path, sheet="june").n_edges == 3


def test_workbooks_with_group_titles_a_wrong_size_and_formulas(tmp_path):
    book, path = pytest.importorskip("openpyxl").Workbook(), tmp_path / "g.xlsx"
    book.active.append(["notes"])
    sheet = book.create_sheet("Ties")
    sheet.append([None, None, "Visual Properties", "Other Columns"])
    sheet.append(["Vertex 1", "Vertex 2", "Width", "Edge Weight"])
    sheet.append(["a", "b", "=1+1", 5])
    book.save(path)
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "w", "w") as wrong:
        for name in source.namelist():
            wrong.writestr(name, source.read(name).replace(b'"A1:D3"', b'"A1"'))
    assert edges_of(read_graph(tmp_path / "w")) == {frozenset("ab"): 5}
    sheet.append(["b", "c", None, "=2*D3"])
    book.save(path)
    with pytest.raises(ValueError, match="formula in cell D4"):
        read_graph(path)


def test_open_files(tmp_path):
    (tmp_path / "g.sif").write_text("é pp b\n", encoding="utf-16")
    for mode, encoding in ("rb", None), ("r", "utf-16"):
        with open(tmp_path / "g.sif", mode, encoding=encoding) as file:
            assert read_graph(file).nodes == ["é", "b"]
            assert not file.closed
