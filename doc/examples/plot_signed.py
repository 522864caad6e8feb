"""
A signed network
================

Three factions have friends at random, but enemies only in other factions. The
friendships alone show nothing. With the enmities, drawn dashed, the factions are plain.
"""

import numpy as np
from matplotlib import pyplot

from mocd import HPMOCD, plot

factions = np.arange(45) // 15
draws = np.random.default_rng(0).random((45, 45))
are_enemies = (draws > 0.5) & (factions[:, None] != factions)
ties = np.triu((draws < 0.2) - 1.0 * are_enemies, 1)
friends = ties.clip(0)

_, (left, right) = pyplot.subplots(1, 2, figsize=(10, 4.5), layout="constrained")
plot.communities(friends, HPMOCD(random_state=0).fit(friends), ax=left)
plot.communities(ties, HPMOCD(signed=True, random_state=0).fit(ties), ax=right)
