import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

from mocd import HPMOCD, plot
from mocd.plot._lineage import Lineage


def test_a_community_keeps_its_colour_through_its_larger_part():
    partitions = np.array([[0] * 6, [1, 1, 0, 0, 0, 0], [1, 1, 0, 0, 0, 2]])
    lineage = Lineage(partitions, 1)
    assert [each.tolist() for each in lineage.colors] == [[0], [0, 1], [0, 1, 2]]
    assert lineage.places()[2].tolist() == [0, 2, 1]


def test_each_scale_is_a_row_of_bars_with_the_pick_marked():
    model, ax = (
        HPMOCD(random_state=0).fit(nx.les_miserables_graph()),
        Figure().subplots(),
    )
    assert plot.tree(model, ax=ax) is ax
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert f"{model.n_clusters_} (picked)" in names and len(names) > 2
    rows = [each.get_paths() for each in ax.collections if each.get_zorder() == 2]
    assert [len(bars) for bars in rows] == [int(name.split()[0]) for name in names]
    for bars in rows:
        assert sum(np.ptp(bar.vertices[:, 0]) for bar in bars) == pytest.approx(77)


def test_a_front_is_a_table_in_a_notebook():
    front = HPMOCD(random_state=0).fit(nx.ring_of_cliques(4, 5)).pareto_front_
    table = front._repr_html_()
    assert (table.count("<tr>"), table.count("default")) == (len(front) + 1, 1)


def test_bars_have_the_numbers_of_the_model_even_after_an_update():
    graph = nx.ring_of_cliques(4, 5)
    model = HPMOCD(random_state=0).fit(graph)
    graph.remove_nodes_from([*range(5), 7])
    ax = plot.tree(model.update(graph), n_scales=0, ax=Figure().subplots())
    assert [text.get_text() for text in ax.texts] == ["2", "3", "1"]
