"""
A network with two scales
=========================

Sixteen groups sit in four larger ones. One fit finds both scales, as two long steps.
"""

import networkx as nx
import numpy as np
from matplotlib import pyplot

from mocd import HPMOCD, plot

groups = np.arange(16)
chance = np.where(groups[:, None] // 4 == groups // 4, 0.08, 0.003)
np.fill_diagonal(chance, 0.6)
graph = nx.stochastic_block_model([20] * 16, chance.tolist(), seed=0)

model = HPMOCD(random_state=0).fit(graph)
plot.scales(model)

# %%
# Choosing another member needs no new fit.

_, (left, right) = pyplot.subplots(1, 2, figsize=(10, 4.5), layout="constrained")
plot.communities(graph, model.pareto_front_.select(resolution=0.5), ax=left)
plot.communities(graph, model, ax=right)
