import networkx as nx
import numpy as np
import pytest

from mocd import HPMOCD, MOCDPSO, PRISM, Louvain, plot

from reference import planted

pyplot = pytest.importorskip("matplotlib.pyplot")
RING = nx.ring_of_cliques(6, 5)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("kind", [HPMOCD, PRISM, MOCDPSO])
@pytest.mark.parametrize("graph", [RING, nx.empty_graph(3), nx.path_graph(2)])
def test_every_picture_draws_and_marks_the_pick(kind, graph):
    model = kind(random_state=0, max_iter=3).fit(graph)
    front, scales = plot.front(model), plot.scales(model)
    assert len(front.collections[0].get_offsets()) == len(model.pareto_front_)
    for ax in front, scales:
        assert (
            f"picked: {model.n_clusters_} " in ax.get_legend().get_texts()[0].get_text()
        )
    for ax in front, scales, plot.communities(graph, model):
        ax.figure.canvas.draw()


def test_nodes_of_a_community_share_a_colour_and_lie_together():
    dots = plot.communities(RING, np.arange(30) // 5).collections[1]
    assert len(np.unique(dots.get_facecolors(), axis=0)) == 6
    points = np.asarray(dots.get_offsets())
    centres = points.reshape(6, 5, 2).mean(axis=1)
    nearest = np.linalg.norm(points[:, None] - centres, axis=2).argmin(axis=1)
    assert (nearest == np.arange(30) // 5).all()


def test_a_large_graph_is_drawn_as_its_communities():
    assert len(plot.communities(*planted(60, 30)).collections[1].get_offsets()) == 60


def test_names_are_not_mathtext():
    ax = plot.communities(nx.Graph([(r"$\bad{$", "b")]), [0, 0])
    ax.figure.canvas.draw()
    assert ax.texts[0].get_text() == r"$\bad{$"


def test_one_partition_is_no_front():
    with pytest.raises(ValueError, match="not a front"):
        plot.front(Louvain().fit(RING))
