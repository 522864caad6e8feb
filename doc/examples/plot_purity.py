"""
Modularity against the purity of departments
============================================

Colleagues work in teams that mostly, but not always, follow their departments. An
objective of our own shows what it costs to keep each community within one department.
"""

import networkx as nx
import numpy as np
from matplotlib import pyplot

from mocd import MOCDPSO, plot

graph = nx.planted_partition_graph(6, 20, 0.4, 0.02, seed=0)
rng = np.random.default_rng(0)
departments = np.where(rng.random(120) < 0.8, np.arange(120) // 40, rng.choice(3, 120))


def impurity(adjacency, labels):
    """The share of nodes that are not of their community's main department."""
    counts = np.zeros((labels.max() + 1, 3))
    np.add.at(counts, (labels, departments), 1)
    return 1 - counts.max(axis=1).sum() / len(labels)


model = MOCDPSO(objectives=["modularity", impurity], random_state=0).fit(graph)
table = model.pareto_front_.to_frame()
table.plot.scatter("impurity", "modularity")

# %%
# These are the two ends of the front: the best modularity, and full purity.

_, axes = pyplot.subplots(1, 2, figsize=(10, 4.5), layout="constrained")
ends = table.modularity.idxmax(), table.impurity.idxmin()
for row, ax in zip(ends, axes, strict=True):
    plot.communities(graph, model.pareto_front_[row], ax=ax)
