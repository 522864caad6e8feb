"""What either release read rightly is read so still; a later guess says so."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from mocd import Graph, read_graph

from reference import edges_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RING = nx.ring_of_cliques(6, 5)


@pytest.fixture
def read(tmp_path):
    def read(text, name="edges.txt", **options):
        (tmp_path / name).write_text(text)
        return read_graph(tmp_path / name, **options)

    return read


@pytest.mark.parametrize("cell", ["-0.5", "high", "inf"])
def test_a_column_that_cannot_be_weights_is_ignored(read, tmp_path, cell):
    text = f"source,target,score\na,b,{cell}\nb,c,2\nc,d,3\nd,e,4\n"
    with pytest.warns(UserWarning, match="'score' was ignored"):
        assert read(text).adjacency.sum() == 8
    with pytest.warns(UserWarning, match="'score'"):
        assert Graph.from_edges(pd.read_csv(tmp_path / "edges.txt")).n_edges == 4
    assert read(text, weight=None).n_edges == 4


@pytest.mark.parametrize(("column", "total"), [("score", 8), ("Freq", 8), ("tie", 4)])
def test_a_column_that_the_first_release_ignored(read, column, total):
    value = total // 4
    text = f"source,target,{column}\na,b,0\nb,c,{value}\nc,d,0\nd,a,{value}\n"
    with pytest.warns(UserWarning, match=f"Set weight='{column}'"):
        assert read(text).adjacency.sum() == total
    assert read(text, weight=column).adjacency.sum() == total
    assert read(text, weight=None).n_edges == 4


@pytest.mark.parametrize("weight_of", [lambda i: 1990 + 7 * i % 30, lambda i: i + 1])
def test_weights_that_look_like_years_or_a_count(read, weight_of):
    weights = [weight_of(row) for row in range(RING.size())]
    text = "".join(
        f"{u},{v},{w}\n" for (u, v), w in zip(RING.edges, weights, strict=True)
    )
    with pytest.warns(UserWarning, match=r"columns \[2\] were ignored"):
        read(text)
    assert read(text, weight=2).adjacency.sum() == 2 * sum(weights)


@pytest.mark.parametrize("suffix", ["sif", "adjlist", "dot", "json", "gdf", "xgmml"])
def test_an_edge_list_under_the_suffix_of_a_newer_format(read, suffix):
    text = "a b 2\nb c 3\na c 4\n"
    with pytest.warns(UserWarning, match="read as a list of edges"):
        assert edges_of(read(text, f"x.{suffix}")) == edges_of(read(text))
    assert read(text, f"x.{suffix}", format="edgelist").n_edges == 3


def test_rounding_gives_a_saved_matrix_no_direction(tmp_path):
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(20, 30)))
    np.fill_diagonal(matrix, 0)
    matrix[0, 1] += 1e-16
    np.savetxt(tmp_path / "m.txt", matrix)
    assert (
        read_graph(tmp_path / "m.txt", signed=True).account["direction"] == "undirected"
    )
