"""
A two-mode network
==================

Davis, Gardner and Gardner (1941) recorded which of 18 women went to which of 14 events.
Each community holds some women together with the events that drew them.
"""

import networkx as nx
import numpy as np
from matplotlib import pyplot

from mocd import HPMOCD

graph = nx.davis_southern_women_graph()
women, events = np.array(graph.graph["top"]), np.array(graph.graph["bottom"])
visits = nx.bipartite.biadjacency_matrix(graph, women, events).toarray()
model = HPMOCD(affinity="biadjacency", random_state=0).fit(visits)

# %%
# Sorted by community, the table shows its blocks. Grey visits cross between them.

rows, columns = model.row_labels_.argsort(), model.column_labels_.argsort()
is_inside = model.row_labels_[:, None] == model.column_labels_
shades = visits * np.where(is_inside, 1, 0.25)
_, ax = pyplot.subplots(figsize=(6.5, 5.5), layout="constrained")
ax.imshow(shades[rows][:, columns], cmap="Greys")
ax.set_xticks(range(len(events)), events[columns], rotation=90)
_ = ax.set_yticks(range(len(women)), women[rows])
