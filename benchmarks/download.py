"""Fetch the public graphs from their publishers, and store them for the tables."""

from __future__ import annotations

import gzip
import hashlib
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np
import pooch

from benchmarks.datasets import Network, symmetric
from mocd import read_graph

COLLECTION = "https://raw.githubusercontent.com/vlivashkin/community-graphs"
# Its files have moved over time, so each address names a commit.
WHOLE = f"{COLLECTION}/02fa86813de2a6447f51cb4fd4ddd76f194fd39b/gml_graphs"
CONNECTED = (
    f"{COLLECTION}/7b0d6bcc88ba6cf88542291c68bc35c6626e1eb3/gml_connected_subgraphs"
)
CORA = f"{COLLECTION}/65a8732673690021262316ed9434290123037e98/gml_graphs/cora"
CORA_SUBSET = (
    f"{COLLECTION}/333edc46690745f4bfcb942ef6d779031a48fa50/gml_graphs/cora_subset"
)
DIMACS = "https://sites.cc.gatech.edu/dimacs10/archive/data/clustering"
SNAP = "https://snap.stanford.edu/data"
CLASS_ATTRIBUTE = "gt"


class Source(NamedTuple):
    url: str
    checksum: str
    member: str | None = None  # the file of edges in a zip archive


SOURCES = {
    "karate": Source(f"{CONNECTED}/karate.gml", "43cbe65e36757265"),
    "dolphins": Source(f"{CONNECTED}/dolphins.gml", "70cf39b32c7ac0a6"),
    "polbooks": Source(f"{CONNECTED}/polbooks.gml", "5aee79413cdfd352"),
    "football": Source(f"{CONNECTED}/football.gml", "cd4955c71fcedd6c"),
    "eu-core": Source(f"{WHOLE}/eu-core.gml", "e21c7cf5c3ad5b00"),
    "databases": Source(f"{CORA_SUBSET}/Databases.gml", "109bbe5826b08136"),
    "networking": Source(f"{CORA_SUBSET}/Networking.gml", "f2a71c30e92722ea"),
    "os": Source(f"{CORA}/Operating_Systems.gml", "0026590f34356976"),
    "programming": Source(f"{CORA}/Programming.gml", "c95d77f82960abc4"),
    "citeseer": Source(f"{WHOLE}/citeseer.gml", "4fcd45fc96e6576e"),
    "as": Source(f"{WHOLE}/as.gml", "bcff5a881a31a0b7"),
    "cora": Source(f"{CONNECTED}/cora/cora_full.gml", "d0463a443a829b54"),
    "jazz": Source(f"{DIMACS}/jazz.graph.bz2", "32f7b8a637f26daa"),
    "celegans": Source(f"{DIMACS}/celegans_metabolic.graph.bz2", "12e03953407dd45a"),
    "email": Source(f"{DIMACS}/email.graph.bz2", "3bb5a6a98e28603f"),
    "power": Source(f"{DIMACS}/power.graph.bz2", "da919cde329d43ef"),
    "pgp": Source(f"{DIMACS}/PGPgiantcompo.graph.bz2", "872582a0993392e5"),
    "lastfm_asia": Source(
        f"{SNAP}/lastfm_asia.zip",
        "6f6e521826d1854e",
        "lasftm_asia/lastfm_asia_edges.csv",  # the folder's own spelling
    ),
    "facebook_pages": Source(
        f"{SNAP}/facebook_large.zip",
        "0acf6dcea4c0ae54",
        "facebook_large/musae_facebook_edges.csv",
    ),
    "github": Source(
        f"{SNAP}/git_web_ml.zip", "36307231ae389de0", "git_web_ml/musae_git_edges.csv"
    ),
    "dblp": Source(
        f"{SNAP}/bigdata/communities/com-dblp.ungraph.txt.gz", "96ec9e1648923e98"
    ),
}


def checksum(network: Network) -> str:
    """Hash the degrees and the sizes of the classes at both ends of every edge.

    That depends neither on the numbers of the nodes nor on the form of their file.
    """
    traits = [np.diff(network.adjacency.indptr)]
    if network.classes is not None:
        traits.append(np.bincount(network.classes)[network.classes])
    nodes = np.column_stack(traits).astype("<i8")
    edges = np.hstack([nodes[ends] for ends in network.adjacency.nonzero()])
    tables = (table[np.lexsort(table.T)].tobytes() for table in (nodes, edges))
    return hashlib.sha256(b"".join(tables)).hexdigest()[:16]


def _read(name: str, path: Path) -> Network:
    """Drop weights, direction and self-loops, and put numbered nodes in order."""
    graph = read_graph(path, weight=None)
    order, classes = np.arange(graph.n_nodes), None
    if CLASS_ATTRIBUTE in graph.attributes:  # nodes without one form a class
        classes = graph.attributes[CLASS_ATTRIBUTE].factorize(use_na_sentinel=False)[0]
    else:
        order = np.argsort(np.array(graph.nodes, dtype=np.int64))
    pairs = np.column_stack(graph.adjacency[order][:, order].nonzero())
    adjacency = symmetric(pairs[pairs[:, 0] < pairs[:, 1]], graph.n_nodes)
    return Network(name, adjacency, classes)


def _fetch(name: str, source: Source) -> Network:
    with tempfile.TemporaryDirectory() as folder:
        unzip = pooch.Unzip([source.member]) if source.member else None
        found = pooch.retrieve(source.url, None, path=folder, processor=unzip)
        if not found:
            raise ValueError(f"the archive has no {source.member}")
        network = _read(name, Path(found[0] if unzip else found))
    if checksum(network) != source.checksum:
        raise ValueError(
            f"its checksum is {checksum(network)} and not {source.checksum}, "
            "so it is not the graph of the manual's tables"
        )
    return network


def _store(network: Network, path: Path) -> None:
    if network.classes is not None:
        np.savetxt(path.with_name(f"{network.name}.labels"), network.classes, "%d")
    edges, part = network.edges, path.with_suffix(".part")
    with gzip.open(part, "wt", encoding="utf-8") as lines:
        header = f"nodes {network.adjacency.shape[0]} edges {len(edges)}"
        np.savetxt(lines, edges, "%d", header=header)
    part.replace(path)  # only a whole file counts as fetched


def download(folder: Path, sources: Mapping[str, Source] = SOURCES) -> list[str]:
    """Fetch the graphs that the folder lacks. Return a sentence for each failure."""
    pooch.get_logger().setLevel("WARNING")
    folder.mkdir(parents=True, exist_ok=True)
    failures = []
    for name, source in sources.items():
        path = folder / f"{name}.edges.gz"
        try:
            if not path.exists():
                _store(_fetch(name, source), path)
        except (OSError, ValueError, BadZipFile) as error:
            failures.append(f"{name} was not fetched from {source.url}: {error}")
        else:
            print(f"{name} is in {path}", flush=True)
    return failures
