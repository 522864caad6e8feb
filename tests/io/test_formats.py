import bz2
import gzip
import random
import warnings

import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from mocd import Graph, read_graph

PATH = [[0, 2, 0], [2, 0, 3], [0, 3, 0]]
GEXF = """<gexf xmlns="http://www.gexf.net/{}"><graph><nodes>
<node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes><edges>
<edge source="0" target="1" weight="2"/><edge source="1" target="2" weight="3.0"/>
</edges></graph></gexf>"""
SAMPLES = {
    "single percent": "%MatrixMarket matrix coordinate real symmetric\n"
    "3 3 2\n2 1 2\n3 2 3\n",
    "general": "%%MatrixMarket matrix coordinate integer general\n% c\n3 3 4\n"
    "2 1 2\n1 2 2\n3 2 3\n2 3 3\n",
    "array": "%%MatrixMarket matrix array real symmetric\n3 3\n0\n2\n0\n0\n3\n0\n",
    "metis": "% c\n3 2 1\n2 2\n1 2 3 3\n2 3\n",
    "metis node weights": "3 2 11 2\n7 7 2 2\n8 8 1 2 3 3\n9 9 2 3\n",
    "gml": 'Creator "x"\ngraph [ node [ id 5 graphics [ x 1 ] ] node [ id 6 ] '
    "node [ id 7 ]\n"
    "edge [ source 5 target 6 value 1 ] edge [ source 6 target 5 ]\n"
    "edge [ source 6 target 7 value 3 ] ]",
    "graphml": '<graphml><key id="d" for="edge" attr.name="Weight">'
    "<default>2</default></key>"
    '<graph><node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/>\n'
    '<edge source="b" target="c"><data key="d">3</data></edge></graph></graphml>',
    "pajek bare": "*Vertices 3\n*Arcs\n1 2 2\n*Edges\n2 3 3 c Blue\n",
    "pajek lists": '*Network x\n*vertices 3\n1 "a a"\n*Arcslist\n1 2 2\n'
    "*Edgeslist\n2 3 3 3\n",
    "pajek matrix": "*Vertices 3\n*Matrix\n0 2 0\n2 0 3\n0 3 0\n"
    "*Partition p\n*Vertices 3\n1\n",
    "edges": "Source;Target;Weight\na;b;2,0\nb;c;3\n",
    "table": ",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n",
} | {
    version: GEXF.format(version) for version in ("1.0", "1.1draft", "1.2draft", "1.3")
}


@pytest.fixture
def read(tmp_path):
    def read(content, name="network", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_graph(path, **options)

    return read


@pytest.mark.parametrize("name", SAMPLES)
def test_formats_are_known_by_their_content(read, name):
    text = SAMPLES[name]
    for content in text, gzip.compress(text.replace("\n", "\r\n").encode("utf-16")):
        assert read(content).adjacency.toarray().tolist() == PATH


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


PIECES = [*b'\n\n  \t,;"#%*[]<>&-.019e', 0, 0xE9]
WORDS = [
    b"99999999999999999999",
    b"*Edges",
    b"*Matrix",
    b"nan",
    b"1e999",
    b"&#0;",
    b"{'",
]


@pytest.mark.parametrize("name", SAMPLES)
def test_fuzzed_files_give_a_graph_or_a_value_error(read, name):
    rng, outcomes = random.Random(name), set()
    for _ in range(300):
        content = bytearray(SAMPLES[name].encode())
        for _ in range(rng.randint(1, 5)):
            start = rng.randrange(len(content) + 1)
            patch = rng.choice(
                [b"", rng.choice(WORDS), *[bytes([rng.choice(PIECES)])] * 3]
            )
            content[start : start + rng.choice([0, 0, 1, 1, 4, 999])] = patch
        format = rng.choice(
            [None] * 9 + ["matrix", "edgelist", "metis", "pajek", "mtx"]
        )
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                outcomes.add(type(read(bytes(content), format=format)))
        except ValueError:
            outcomes.add(ValueError)
    assert outcomes == {Graph, ValueError}


@pytest.mark.parametrize(
    ("name", "n_nodes", "n_edges"),
    [
        ("p2p-Gnutella05.txt", 8846, 31839),
        ("out.moreno_lesmis", 77, 254),
        ("soc-hamsterster.edges", 2426, 16630),
        ("fb-pages-food.edges", 620, 2091),
        ("chesapeake.mtx", 39, 170),
        ("lesmis.graph", 77, 254),
        ("hep-th.graph", 8361, 15751),
        ("got-edges.csv", 107, 352),
        ("quakers-network.graphml", 96, 162),
        ("staticTest.gexf", 306, 2148),
        ("football.gml", 115, 613),
        ("ERDOS971.NET", 472, 1314),
        ("Football.net", 35, 118),
    ],
)
def test_published_files(data, name, n_nodes, n_edges):
    graph = read_graph(data / "files" / name)
    assert (graph.n_nodes, graph.n_edges) == (n_nodes, n_edges)


def test_both_les_miserables_files_have_the_same_weights(data):
    names = "out.moreno_lesmis", "lesmis.graph"
    one, other = (read_graph(data / "files" / name).adjacency for name in names)
    assert one.sum() == 1640
    rows = [sorted(map(sorted, matrix.toarray().tolist())) for matrix in (one, other)]
    assert rows[0] == rows[1]
