"""The picture that a written graph carries."""

from __future__ import annotations

import numpy as np

from mocd._graph import Graph, Ties
from mocd.io import Look
from mocd.plot._layout import node_radii, positions_of
from mocd.plot._palette import colors_of


def look_of(graph: Graph, labels: np.ndarray) -> Look:
    """In Gephi's units, in which a node of size 10 is an ordinary one."""
    links = Ties.of(graph).positive
    radii = node_radii(links)
    zoom = 10 / np.median(radii)
    spots = (zoom * positions_of(links, labels)).round(1)
    sizes, colors = (zoom * radii).round(1), colors_of(labels)
    return Look(*(each.tolist() for each in (spots.real, spots.imag, sizes, colors)))
