"""Graphs in which a few nodes hold much of the weight, as a large clique does.

Modularity then says little but that those nodes differ from all others, and the pick
has the others as one community. So the scale is chosen on that light part alone.
"""

from __future__ import annotations

import numpy as np

from mocd._core import Deadline, Ladder
from mocd._front.main_part import MainPart, as_main_part
from mocd._front.merit import Merits
from mocd._labels import numbered

HEAVY = 2  # times the mean degree of the light part; less would not hide its scales


def light_part(merits: Merits) -> np.ndarray | None:
    """List a picked community that has most of the nodes, if the rest are heavy."""
    main = merits.main
    if not isinstance(main, MainPart):
        return None
    labels = main.own_labels(main.labels[merits.pick])
    is_light = labels == np.bincount(labels).argmax()
    if not 0.5 < is_light.mean() < 1:
        return None
    degrees = np.asarray(main.graph.degrees)
    is_lopsided = degrees[~is_light].mean() > HEAVY * degrees[is_light].mean()
    return main.nodes[is_light] if is_lopsided else None


def beside_heavy_parts(merits: Merits) -> Merits:
    """Return the merits on the light part, if it has better communities than the pick.

    The pick counts by the most modularity that nodes of equal weight could give it.
    """
    nodes = light_part(merits)
    if nodes is None:
        return merits
    main = as_main_part(merits.main)
    shares = np.bincount(main.own_labels(main.labels[merits.pick])) / len(main.nodes)
    light = beside_heavy_parts(Merits(main.on(nodes)))
    return light if light.values[light.pick] > 1 - shares @ shares else merits


def scales_of_light_part(merits: Merits, seed: int, deadline: Deadline) -> np.ndarray:
    """Return further partitions, which cut the light part and leave the rest as picked.

    The search lacks them: at such resolutions the heavy parts fall apart, and the gains
    of light nodes are below its tolerance.
    """
    main, nodes = as_main_part(merits.main), light_part(merits)
    if nodes is None or deadline.check():
        return main.labels[:0]
    graph = main.whole.restricted(nodes).searched
    rungs = Ladder(graph, deadline, seed, main.n_threads).partitions()
    if deadline.check():
        return main.labels[:0]
    cuts = np.vstack([rungs, main.labels[:, nodes]])
    population = np.tile(main.labels[merits.pick], (len(cuts), 1))
    for labels, cut in zip(population, cuts, strict=True):
        labels[nodes] = len(labels) + cut
        labels[:] = numbered(labels)
    light = main.on(nodes, population)
    best = population[~np.isnan(light.octave_ranges[0])]
    return np.vstack([best, scales_of_light_part(Merits(light), seed, deadline)])
