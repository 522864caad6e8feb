"""The benchmarks' own machinery: the download, and what they do without their data."""

import bz2
import gzip
import os
import re
import sys
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

ROOT = Path(__file__).parents[1]
if not (ROOT / "benchmarks").is_dir():
    pytest.skip("needs the source tree", allow_module_level=True)
sys.path.append(str(ROOT))

from benchmarks import __main__ as command  # noqa: E402
from benchmarks.datasets import LABELLED, UNLABELLED, Network, real  # noqa: E402
from benchmarks.download import SOURCES, Source, checksum, download  # noqa: E402
from benchmarks.measuring import Bench  # noqa: E402
from benchmarks.tables import TABLES  # noqa: E402

CLUB = nx.karate_club_graph()
CLASSES = np.array([0] * 20 + [1] * 10 + [2] * 4)


def network_of(graph, classes=None):
    matrix = nx.to_scipy_sparse_array(graph, range(len(graph)), weight=None)
    return Network("club", matrix, classes)


def write_gml(path):
    """As the collection has it: classes in gt, some missing, and self-loops."""
    graph = nx.Graph()
    graph.add_nodes_from(f"paper {node}" for node in CLUB)
    graph.add_edges_from((f"paper {u}", f"paper {v}") for u, v in [*CLUB.edges, (3, 3)])
    for node in range(30):
        graph.nodes[f"paper {node}"]["gt"] = "AB"[CLASSES[node]]
    nx.write_gml(graph, path)


def write_metis(path):
    rows = (" ".join(str(other + 1) for other in CLUB[node]) for node in CLUB)
    path.write_bytes(bz2.compress("\n".join(["34 78", *rows, ""]).encode()))


def write_snap(path):
    rows = (f"{3 * v}\t{3 * u}" for u, v in CLUB.edges)
    path.write_bytes(gzip.compress("\n".join(["# From\tTo", *rows, ""]).encode()))


def write_zip(path):
    rows = (f"{u},{v}" for u, v in [*CLUB.edges, (5, 5)])
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("club/edges.csv", "\n".join(["id_1,id_2", *rows, ""]))
        archive.writestr("club/target.csv", "id,target\n0,1\n")


@pytest.fixture
def publisher(tmp_path, monkeypatch):
    """Return the folder of a local server, and its address."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (folder := tmp_path / "published").mkdir()
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield folder, f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize(
    ("file", "write", "member", "classes"),
    [
        ("club.gml", write_gml, None, CLASSES),
        ("club.graph.bz2", write_metis, None, None),
        ("club.ungraph.txt.gz", write_snap, None, None),
        ("club.zip", write_zip, "club/edges.csv", None),
    ],
)
def test_each_publishers_format_arrives_whole_and_is_fetched_once(
    publisher, tmp_path, file, write, member, classes
):
    folder, address = publisher
    write(folder / file)
    expected = network_of(CLUB, classes)
    sources = {"club": Source(f"{address}/{file}", checksum(expected), member)}
    assert download(tmp_path / "graphs", sources) == []
    found = real(tmp_path / "graphs", "club")
    assert (found.adjacency != expected.adjacency).nnz == 0
    assert np.array_equal(found.classes, classes)
    (folder / file).unlink()
    assert download(tmp_path / "graphs", sources) == []


def test_a_failure_is_named_and_stores_nothing_and_the_rest_is_fetched(
    publisher, tmp_path
):
    folder, address = publisher
    write_zip(folder / "club.zip")
    (folder / "page.zip").write_text("<html>Moved</html>", "utf-8")
    right = checksum(network_of(CLUB))
    sources = {
        "other": Source(f"{address}/club.zip", "0" * 16, "club/edges.csv"),
        "gone": Source(f"{address}/gone.zip", right, "club/edges.csv"),
        "moved": Source(f"{address}/club.zip", right, "edges.csv"),
        "page": Source(f"{address}/page.zip", right, "club/edges.csv"),
        "club": Source(f"{address}/club.zip", right, "club/edges.csv"),
    }
    failures = download(tmp_path / "graphs", sources)
    causes = "other.*checksum", "gone.*404", "moved.*edges.csv", "page.*not a zip"
    assert all(re.match(*pair) for pair in zip(causes, failures, strict=True))
    assert [path.name for path in (tmp_path / "graphs").iterdir()] == ["club.edges.gz"]


def test_the_checksum_sees_edges_and_classes_but_not_their_numbers():
    order, original = (
        np.random.default_rng(0).permutation(34),
        network_of(CLUB, CLASSES),
    )
    renumbered = Network("", original.adjacency[order][:, order], 2 - CLASSES[order])
    assert checksum(renumbered) == checksum(original)
    moved = nx.Graph([*list(CLUB.edges)[1:], (16, 33)])
    assert checksum(network_of(moved, CLASSES)) != checksum(original)
    assert checksum(network_of(CLUB, CLASSES[::-1])) != checksum(original)


def test_every_graph_of_the_headline_tables_has_a_source():
    assert set(SOURCES) == {*LABELLED, *UNLABELLED}


@pytest.mark.skipif("MOCD_DATA" not in os.environ, reason="needs MOCD_DATA")
@pytest.mark.parametrize("name", SOURCES)
def test_the_checksums_are_those_of_the_graphs_behind_the_tables(name):
    network = Bench(Path(os.environ["MOCD_DATA"]) / "graphs", None).network(name)
    classes = network.classes if name in LABELLED else None
    assert checksum(Network(name, network.adjacency, classes)) == SOURCES[name].checksum


def test_the_manual_has_each_table_once_and_in_order():
    manual = "".join(page.read_text("utf-8") for page in ROOT.glob("doc/*.rst"))
    assert re.findall(r"table:: Printed by ``--only (\w+)``", manual) == list(TABLES)


@pytest.mark.parametrize("lacking", [[], ["karate"]])
def test_only_a_whole_table_is_saved(tmp_path, monkeypatch, capsys, lacking):
    def sizes(bench):
        for network in bench.at_hand(["hubs(50)", *lacking]):
            yield {"nodes": str(network.adjacency.shape[0])}

    page = tmp_path / "page.rst"
    page.write_text(".. table:: Printed by ``--only sizes``\n\n   old\n", "utf-8")
    monkeypatch.setitem(TABLES, "sizes", sizes)
    arguments = [str(tmp_path), "--only", "sizes", "--save", str(tmp_path)]
    monkeypatch.setattr(sys, "argv", ["benchmarks", *arguments])
    command.main()
    printed = capsys.readouterr().out
    assert "50" in printed and ("karate" in printed) == bool(lacking)
    assert ("50" in page.read_text("utf-8")) != bool(lacking)
