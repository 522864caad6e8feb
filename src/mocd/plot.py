"""Pictures of a front and of a partition. Each function returns matplotlib axes."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse
from sklearn.utils.validation import check_is_fitted

from mocd._checks import check_count
from mocd._front import Member, ParetoFront
from mocd._graph import as_graph
from mocd._labels import as_labels, largest_first
from mocd._layout import positions_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["communities", "front", "scales"]

_INK, _FAINT, _ACCENT = "#2b5d8a", "#b4bcc4", "#d9541e"
_MAX_COMMUNITIES = 100
_MAX_NAMES = 12
_AXIS_NAMES = {
    "f1": "f1: share of weight between communities",
    "f2": "f2: sum of squared volume shares",
}


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(f"Plots need mocd's 'plot' extra: {error}.") from None
    return pyplot.subplots(layout="constrained")[1]


def _front_and_pick(source: Any) -> tuple[ParetoFront, Member, str]:
    """Return the front, the member to mark, and its legend."""
    if isinstance(source, ParetoFront):
        source = source.select()
    if isinstance(source, Member):
        return source._front, source, f"picked: {source.n_clusters:,} communities"
    check_is_fitted(source)
    if not hasattr(source, "pareto_front_"):
        raise ValueError(f"{type(source).__name__} gives one partition, not a front.")
    members = source.pareto_front_
    for row in np.flatnonzero(members.n_clusters == source.n_clusters_):
        if np.array_equal(members.labels[row], source.labels_):
            return _front_and_pick(members[row])
    nearest = members.select("modularity", n_clusters=source.n_clusters_)
    return members, nearest, f"nearest to the {source.n_clusters_:,} communities picked"


def _finish(ax: Axes, x_label: str, y_label: str) -> Axes:
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    return ax


def front(source: Any, *, ax: Axes | None = None) -> Axes:
    """Draw a front's first two objectives, with the pick marked.

    A third objective gives the colour.

    Parameters
    ----------
    source : fitted estimator, ParetoFront, or the member to mark
        The front to draw.
    ax : matplotlib axes, optional
        Where to draw; a new figure by default.

    Returns
    -------
    matplotlib axes
    """
    members, pick, legend = _front_and_pick(source)
    ax = _axes(ax)
    table = members.to_frame()
    x, y, *others = members.objective_names
    dots = ax.scatter(table[x], table[y], s=18, c=table[others[0]] if others else _INK)
    if others:
        ax.figure.colorbar(dots, ax=ax, label=others[0])
    point = table.loc[[pick.index]]
    ax.scatter(point[x], point[y], s=130, fc="none", ec=_ACCENT, lw=2, label=legend)
    if y == "f2" and table[y].min() > 0:
        ax.set_yscale("log")
    return _finish(ax, _AXIS_NAMES.get(x, x), _AXIS_NAMES.get(y, y))


def scales(source: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the number of communities against resolution: long steps are stable scales.

    Parameters
    ----------
    source : fitted estimator, ParetoFront, or the member to mark
        The front to draw.
    ax : matplotlib axes, optional
        Where to draw; a new figure by default.

    Returns
    -------
    matplotlib axes
    """
    members, pick, legend = _front_and_pick(source)
    ax = _axes(ax)
    is_best = ~np.isnan(members.resolution_range[:, 0])
    ranges, counts = members.resolution_range[is_best], members.n_clusters[is_best]
    inner = ranges[(ranges > 0) & np.isfinite(ranges)]
    limits = inner.min(initial=1) / 2, inner.max(initial=1) * 2
    ranges = ranges.clip(*limits)
    ax.plot(ranges.ravel(), counts.repeat(2), color=_FAINT, lw=1, zorder=1)
    ax.hlines(counts, *ranges.T, color=_INK, lw=3)
    span = np.clip(pick.resolution_range, *limits)
    if np.isnan(span).any():
        ax.axhline(pick.n_clusters, color=_ACCENT, ls=":", label=legend)
    else:
        ax.axvspan(*span, color=_ACCENT, alpha=0.12, lw=0)
        ax.plot(span, [pick.n_clusters] * 2, color=_ACCENT, lw=4, label=legend)
    ax.set(xscale="log", yscale="log", xlim=limits)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_formatter("{x:,g}")
    if counts.max() > 10 * counts.min():
        ax.tick_params(which="minor", labelleft=False)
    else:
        ax.yaxis.set_minor_formatter("{x:,g}")
    ax.tick_params(which="minor", labelbottom=False)
    return _finish(ax, "resolution", "communities")


def communities(
    graph: Any,
    labels: Any,
    *,
    weight: Hashable | None = "weight",
    max_nodes: int = 1000,
    ax: Axes | None = None,
) -> Axes:
    """Draw a graph coloured by community, with the hubs of the largest ones named.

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
    ax : matplotlib axes, optional
        Where to draw; a new figure by default.

    Returns
    -------
    matplotlib axes
    """
    check_count("max_nodes", max_nodes)
    graph = as_graph(graph, weight)
    labels = getattr(labels, "labels_", getattr(labels, "labels", labels))
    labels = largest_first(as_labels(labels, graph.nodes))
    ax = _axes(ax)
    links, sizes = graph.adjacency, np.bincount(labels)
    links.data /= links.data.max(initial=0)
    degrees = links.sum(axis=1)
    n_named = min(_MAX_NAMES, max(1, int(np.count_nonzero(sizes > 1))))
    hubs = [np.where(labels == label, degrees, -1).argmax() for label in range(n_named)]
    names = [str(graph.nodes[hub]) for hub in hubs]
    title = f"{graph.n_nodes:,} nodes in {len(sizes):,} communities"

    if graph.n_nodes <= max_nodes:
        areas = 5000 / (graph.n_nodes + 30) * (0.4 + 2 * degrees / (degrees.max() or 1))
        _draw(ax, links, labels, areas, dict(zip(hubs, names, strict=True)))
    else:
        shown = min(len(sizes), _MAX_COMMUNITIES)
        members = sparse.eye_array(len(sizes), shown, format="csr")[labels]
        areas = 6 + 9000 * sizes[:shown] / sizes[:shown].sum()
        between = _strongest(members.T @ links @ members)
        _draw(ax, between, np.arange(shown), areas, dict(enumerate(names)))
        title += f"\neach of the {shown} largest is a disc, with its strongest links"
    ax.set_title(title, fontsize="medium")
    return ax


def _strongest(links: sparse.csr_array) -> sparse.csr_array:
    """Keep each community's three heaviest links: all of them would be a blur."""
    weights = links.toarray()
    np.fill_diagonal(weights, 0)
    np.put_along_axis(weights, np.argsort(-weights, axis=1)[:, 3:], 0, axis=1)
    return sparse.csr_array(np.maximum(weights, weights.T))


def _draw(
    ax: Axes,
    links: sparse.csr_array,
    labels: np.ndarray,
    areas: np.ndarray,
    names: dict[Any, str],
) -> None:
    from matplotlib import colormaps, patheffects
    from matplotlib.collections import LineCollection

    points = positions_of(links, labels)
    edges = sparse.triu(links, 1, "coo")
    widths = 0.3 + 2 * edges.data / (edges.data.max(initial=0) or 1)
    segments = list(points[np.column_stack([edges.row, edges.col])])
    ax.add_collection(LineCollection(segments, lw=widths, color=_FAINT, alpha=0.6))
    # The palette pairs a dark and a light shade: the dark ones go first.
    colors = colormaps["tab20"](2 * labels % 20 + labels // 10 % 2)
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
