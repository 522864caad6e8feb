"""A view maps a partition there and back, and measures it as the graph does."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mocd._core import Deadline, population_objectives
from mocd._views import Constraints, Grouped, Renumbered, View, constrained

from reference import kernel_graph, partitioned_graphs, sets_of

VIEWS = {
    "renumbered": lambda view, _: Renumbered(view, 1, Deadline()),
    "grouped": lambda view, labels: Grouped.of(
        view, 2 * labels + np.arange(len(labels)) % 2
    ),
    "pinned": lambda view, labels: constrained(
        view, Constraints(np.where(labels == labels[-1], 0, -1))
    ),
}


@given(partitioned_graphs(), st.sampled_from([*VIEWS]), st.booleans())
def test_a_partition_is_the_same_in_any_view(case, name, is_renumbered):
    graph, labels = kernel_graph(case[0]), case[1]
    view = VIEWS[name](View(graph), labels)
    view = VIEWS["renumbered"](view, labels) if is_renumbered else view
    own = view.from_nodes(labels)
    expected = population_objectives(graph, labels[None])
    assert population_objectives(view.graph, own[None]) == pytest.approx(expected)
    assert sorted(sets_of(view.to_nodes(own)), key=min) == sorted(
        sets_of(labels), key=min
    )
