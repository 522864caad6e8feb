"""
Trading off other measures
==========================

MOCDPSO searches on the measures that you name.
"""

import networkx as nx

from mocd import MOCDPSO, plot

objectives = "modularity", "conductance", "modularity_density"
model = MOCDPSO(objectives=objectives, selection="modularity_density", random_state=0)
model.fit(nx.les_miserables_graph())
plot.front(model)

# %%

print(model.pareto_front_.to_frame()[["n_clusters", *objectives]].head())
