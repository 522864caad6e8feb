import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from mocd import Graph
from mocd._graph import kernel_form

from reference import graphs, kernel_graph, modularity, partitioned_graphs


@given(partitioned_graphs())
def test_shares_are_those_of_the_degrees(case):
    graph, labels = case
    degrees = np.array([degree for _, degree in graph.degree(weight="weight")])
    expected = np.bincount(labels, degrees) / degrees.sum()
    assert kernel_form(Graph(graph)).expected_shares(labels)[0, 0] == pytest.approx(
        expected
    )


@given(graphs())
def test_joining_the_ends_of_an_edge_changes_nothing_at_its_break_even(graph):
    csr, apart = kernel_graph(graph), np.arange(len(graph))
    sources, targets, weights = csr.entries()
    resolutions = csr.null_model.break_even(sources, targets, weights)
    for source, target, resolution in zip(sources, targets, resolutions, strict=True):
        joined = np.where(apart == source, target, apart)
        assert modularity(graph, joined, resolution) == pytest.approx(
            modularity(graph, apart, resolution)
        )


def test_contracted_nodes_add_up():
    model = kernel_graph(nx.path_graph(4)).null_model.contracted(np.array([0, 0, 0, 1]))
    assert list(model.masses) == [5, 1]
