"""
The domains of a tissue
=======================

Cells in a simulated section are joined to their six nearest. That graph alone can only
be cut into patches, and each cell's expression alone is too noisy. Together they show
the layers.
"""

import numpy as np
from matplotlib import pyplot
from sklearn.neighbors import kneighbors_graph

from mocd import HPMOCD

rng = np.random.default_rng(0)
x, y = rng.random((2, 3000))
layers = np.digitize(np.hypot(x - 0.5, y + 0.1), [0.35, 0.55, 0.75, 0.95])
expression = rng.normal(0, 0.35, (5, 30))[layers] + rng.normal(size=(3000, 30))
nearest = kneighbors_graph(np.column_stack([x, y]), 6)
space = nearest.maximum(nearest.T)

model = HPMOCD(random_state=0)
of_rows = HPMOCD(affinity="nearest_neighbors", random_state=0)
panels = {
    "The true layers": layers,
    "Space alone": model.fit_predict(space),
    "Expression alone": of_rows.fit_predict(expression),
    "Both": model.fit_predict(space, features=expression),
}
_, axes = pyplot.subplots(1, 4, figsize=(12, 3.3), layout="constrained")
for ax, (title, labels) in zip(axes, panels.items(), strict=True):
    ax.scatter(x, y, c=pyplot.cm.tab10(labels % 10), s=7)
    ax.set(title=title, xticks=[], yticks=[], aspect="equal")
