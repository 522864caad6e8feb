import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import normalized_mutual_info_score

from mocd import MOCDPSO, Graph, metrics

from reference import (
    karate,
    real_classes,
    real_graph,
)


@pytest.mark.parametrize(
    ("names", "signs"),
    [
        (("modularity", "min_max_cut", "silhouette"), [-1, 1, -1]),
        (("expansion", "community_score"), [1, -1]),
        (("normalized_cut", "modularity_density", "community_fitness"), [1, -1, -1]),
    ],
)
def test_mocdpsos_objectives_are_the_metrics(names, signs):
    graph = Graph(nx.les_miserables_graph())
    front = (
        MOCDPSO(objectives=names, max_iter=5, random_state=0).fit(graph).pareto_front_
    )
    for member in front:
        values = [getattr(metrics, name)(graph, member.labels) for name in names]
        assert member.objectives == pytest.approx(np.multiply(values, signs))


@pytest.mark.parametrize("init", ["multilevel", "random"])
def test_mocdpsos_swarm_does_work_of_its_own(init):
    start, end = (
        MOCDPSO(init=init, max_iter=n, random_state=0).fit(karate()).pareto_front_
        for n in (0, 100)
    )
    assert end.hypervolume() > start.hypervolume()
    assert end.modularity.max() >= 0.41


def test_mocdpso_finds_the_split_of_the_dolphins(data):
    front = MOCDPSO(random_state=0).fit(real_graph(data, "dolphins")).pareto_front_
    classes = real_classes(data, "dolphins")
    assert (
        max(normalized_mutual_info_score(classes, row) for row in front.labels) > 0.88
    )
