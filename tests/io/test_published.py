"""Files that others wrote, where MOCD_DATA points to a folder of them."""

import json
import re

import pytest
from scipy import sparse

from mocd import read_graph


def test_published_files(data):
    table = (data / "files" / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| (\S+) \|[^|]+\| ([\d,]+) \| ([\d,]+) \|", table)
    assert len(rows) > 10
    for name, *counts in rows:
        graph = read_graph(data / "files" / name)
        expected = [int(count.replace(",", "")) for count in counts]
        assert [graph.n_nodes, graph.n_edges] == expected, name


def test_files_as_common_programs_write_them(data):
    listed = json.loads((data / "awkward" / "expected.json").read_bytes())
    for name, expected in listed.items():
        path = data / "awkward" / name
        if "refuse" in expected:
            with pytest.raises(ValueError, match="|".join(expected["refuse"])):
                read_graph(path)
            continue
        try:
            graph = read_graph(path, signed=expected.get("kind") == "signed")
        except ValueError as error:
            assert expected.get("or_refuse") and "layer" in str(error), name
            continue
        assert (graph.n_nodes, graph.n_edges) == (expected["nodes"], expected["pairs"])
        assert set(expected["has"]) <= set(map(str, graph.nodes)), name
        weight = sparse.triu(graph.adjacency, 1).sum()
        assert weight == pytest.approx(expected.get("weight", weight)), name


def test_both_les_miserables_files_have_the_same_weights(data):
    names = "out.moreno_lesmis", "lesmis.graph"
    one, other = (read_graph(data / "files" / name).adjacency for name in names)
    assert one.sum() == 1640
    rows = [sorted(map(sorted, matrix.toarray().tolist())) for matrix in (one, other)]
    assert rows[0] == rows[1]
