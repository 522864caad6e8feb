"""Print the seconds of some fits. Each build that is compared runs this script."""

from __future__ import annotations

import json
from functools import partial
from timeit import repeat

from seeded_fits import both_ways, fitted, planted

from mocd import HPMOCD, MOCDPSO, PRISM, Louvain, ReducedCostSearch

if __name__ == "__main__":
    small, medium, large = (both_ways(planted(n)) for n in (3000, 24_000, 120_000))
    fits = {
        "HPMOCD, small": partial(fitted, HPMOCD, small),
        "HPMOCD, large": partial(fitted, HPMOCD, large.sign()),
        "HPMOCD, published": partial(fitted, HPMOCD.published, small.sign()),
        "Louvain": partial(fitted, Louvain, large),
        "PRISM": partial(fitted, PRISM, medium),
        "MOCDPSO": partial(fitted, MOCDPSO, small, max_iter=20),
        "ReducedCostSearch": partial(fitted, ReducedCostSearch, small, n_restarts=4),
    }
    seconds = {name: min(repeat(fit, number=1, repeat=3)) for name, fit in fits.items()}
    print(json.dumps(seconds))
