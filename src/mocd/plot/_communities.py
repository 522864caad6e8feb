"""The picture of a graph, coloured by community."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from mocd._graph import Graph, as_graph, as_labels, largest_first
from mocd._utils import check_count, with_shared_docs
from mocd.plot._axes import ACCENT, FAINT, axes_or_new, colors_of
from mocd.plot._layout import drawn_links, positions_of, strongest_between

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_COMMUNITIES = 100
_MAX_NAMES = 12


@with_shared_docs
def communities(
    graph: Any,
    labels: Any,
    *,
    weight: Hashable | None = "weight",
    max_nodes: int = 1000,
    ax: Axes | None = None,
) -> Axes:
    """Draw a graph coloured by community, with the hubs of the largest ones named.

    Negative edges are dotted. Direction is not shown, and layers are added up.

    Parameters
    ----------
    graph : graph
        Anything that ``fit`` takes as a graph.
    labels : partition, fitted estimator, or member of a front
        The communities.
    weight : hashable or None, default="weight"
        The edge attribute to use.
    max_nodes : int, default=1000
        A larger graph is drawn as its 100 largest communities, each a disc.
    {ax_and_returns}

    Examples
    --------
    {example_model}
    >>> from mocd import plot
    >>> plot.communities(graph, model).get_title()
    '30 nodes in 6 communities'
    """
    check_count("max_nodes", max_nodes)
    graph = _graph_as_fitted(graph, labels, weight)
    labels = largest_first(as_labels(labels, graph.nodes))
    ax = axes_or_new(ax)
    (links, repulsions), sizes = drawn_links(graph), np.bincount(labels)
    degrees = links.sum(axis=1)
    n_named = min(_MAX_NAMES, max(1, int(np.count_nonzero(sizes > 1))))
    hubs = [np.where(labels == label, degrees, -1).argmax() for label in range(n_named)]
    names = [str(graph.nodes[hub]) for hub in hubs]
    title = f"{graph.n_nodes:,} nodes in {len(sizes):,} communities"

    if graph.n_nodes <= max_nodes:
        areas = 5000 / (graph.n_nodes + 30) * (0.4 + 2 * degrees / (degrees.max() or 1))
        points = _draw(ax, links, labels, areas, dict(zip(hubs, names, strict=True)))
        if repulsions.nnz:
            _draw_edges(ax, points, repulsions, color=ACCENT, alpha=0.3, ls=":")
    else:
        shown = min(len(sizes), _MAX_COMMUNITIES)
        areas = 6 + 9000 * sizes[:shown] / sizes[:shown].sum()
        between = strongest_between(links, labels, shown)
        _draw(ax, between, np.arange(shown), areas, dict(enumerate(names)))
        title += f"\neach of the {shown} largest is a disc, with its strongest links"
    ax.set_title(title, fontsize="medium")
    return ax


def _graph_as_fitted(data: Any, model: Any, weight: Hashable | None) -> Graph:
    signed = getattr(model, "signed", None)
    if getattr(model, "affinity", "") == "biadjacency" and not isinstance(data, Graph):
        data = Graph.from_biadjacency(data, signed=signed)
    directed = None if getattr(model, "directed", None) is None else False
    return as_graph(data, weight, directed=directed, signed=signed)


def _draw(
    ax: Axes,
    links: sparse.csr_array,
    labels: np.ndarray,
    areas: np.ndarray,
    names: dict[Any, str],
) -> np.ndarray:
    from matplotlib import patheffects

    points = positions_of(links, labels)
    _draw_edges(ax, points, sparse.triu(links, 1, "coo"), color=FAINT, alpha=0.6)
    colors = colors_of(labels)
    ax.scatter(
        points[:, 0], points[:, 1], s=areas, c=colors, ec="white", lw=0.5, zorder=2
    )
    halo = [patheffects.withStroke(linewidth=2.5, foreground="white")]
    for place, name in names.items():
        ax.annotate(
            name if len(name) <= 24 else f"{name[:23]}…",
            points[place],
            xytext=(0, 4),
            textcoords="offset points",
            ha="center",
            fontsize="small",
            path_effects=halo,
            parse_math=False,
            usetex=False,
        )
    ax.margins(0.08)
    ax.set_axis_off()
    return points


def _draw_edges(
    ax: Axes, points: np.ndarray, edges: sparse.coo_array, **style: Any
) -> None:
    from matplotlib.collections import LineCollection

    widths = 0.3 + 2 * edges.data / (edges.data.max(initial=0) or 1)
    segments = list(points[np.column_stack([edges.row, edges.col])])
    ax.add_collection(LineCollection(segments, lw=widths, zorder=1, **style))
