"""The picture of the adjacency matrix, sorted by community."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from mocd._front import Scale
from mocd._graph import (
    Graph,
    Ties,
    added_up,
    display_names_of,
    is_graph_object,
    kernel_form,
    n_rows_of,
)
from mocd._labels import AS_FITTED, as_fitted
from mocd._utils import with_shared_docs
from mocd.plot._axes import AS_TEXT, axes_or_new, shortened, summary_of
from mocd.plot._palette import ACCENT, FAINT, INK, colors_of, text_on
from mocd.plot._shown import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CELLS = 300  # along a side; beyond that, a cell is the mean of several
_MOST_NAMES, _MOST_OUTLINES = 40, 60
_STRIP = 0.04  # the width of the communities' strips, as a share of the picture
_NAMED_FROM = 0.035
_LIGHTEST = "#d3e0ec"


@with_shared_docs
def matrix(
    source: Any,
    labels: Any = None,
    *,
    weight: Hashable | None = AS_FITTED,
    key: str = "mocd",
    ax: Axes | None = None,
) -> Axes:
    """Draw the adjacency matrix sorted by community, which suits dense graphs.

    A community is a block on the diagonal, with its number beside it. Negative weights
    are orange. Arcs run from a row to a column, and so do the edges of two modes.

    Parameters
    ----------
    source : fitted estimator, ParetoFront, member, AnnData, or graph
        What to draw. ``Louvain`` keeps no graph, so give that and ``labels``.
    labels : partition, fitted estimator, or member of a front, optional
        The communities, if ``source`` is a graph.
    weight : hashable or None, default="weight"
        The edge attribute to use, if ``source`` is a graph.
    {cells_key}
    {ax_and_returns}

    Notes
    -----
    Finer scales order the nodes inside a block. Above 300 nodes, a cell is the mean of
    several.

    Examples
    --------
    {example_model}
    >>> from mocd import plot
    >>> plot.matrix(model).get_title()
    '30 nodes in 6 communities'
    """
    graph, scale, finer = _graph_and_scales(source, labels, weight, key)
    ax = axes_or_new(ax)
    ranks = np.argsort(Ties.of(graph).strongest_first())
    order = np.lexsort([ranks, *finer[::-1], scale.labels])
    n_rows = n_rows_of(graph)
    rows = order if n_rows is None else order[order < n_rows]
    columns = order if n_rows is None else order[order >= n_rows]

    _draw_cells(ax, graph, rows, columns)
    _draw_blocks(ax, scale, rows, columns)
    labelled = display_names_of(graph)
    for axis, nodes in (ax.xaxis, columns), (ax.yaxis, rows):
        nodes = nodes if len(nodes) <= _MOST_NAMES else nodes[:0]
        names = [shortened(labelled[node], 18) for node in nodes.tolist()]
        size = min(8, 230 / max(len(nodes), 1))
        axis.set_ticks(np.arange(len(nodes)) + 0.5, names, size=size, **AS_TEXT)
    ax.tick_params(length=0)
    ax.tick_params(axis="x", labelrotation=90)
    if n_rows is not None:
        ax.set(ylabel="first mode", xlabel="second mode")
    elif graph.directed:
        ax.set(ylabel="from", xlabel="to")
    ax.set_xlim(-_STRIP * len(columns), len(columns))
    ax.set_ylim(len(rows), -_STRIP * len(rows))
    ax.set_box_aspect(1)
    ax.spines[:].set_visible(False)
    ax.set_title(summary_of(scale.labels), fontsize="medium")
    return ax


def _graph_and_scales(
    source: Any, labels: Any, weight: Hashable | None, key: str
) -> tuple[Graph, Scale, list[np.ndarray]]:
    """Finer scales order the nodes inside a block, so that its parts show."""
    if labels is not None:
        graph = as_fitted(source, labels, weight)
        return graph, Scale.of(labels, graph.nodes), []
    is_graph = is_graph_object(source) or hasattr(source, "ndim")
    if is_graph or isinstance(source, Graph):
        raise ValueError(
            f"Got a {type(source).__name__} alone. Call plot.matrix(graph, labels), "
            "where labels may be a fitted model."
        )
    what = shown(source, key)
    scales, pick = what.scales(3)
    return what.graph, scales[pick], [each.labels for each in scales[pick + 1 :]]


def _draw_cells(ax: Axes, graph: Graph, rows: np.ndarray, columns: np.ndarray) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    layers = kernel_form(graph).layers
    weights = added_up(layers.in_proportion())
    down, across = _means(rows, graph.n_nodes), _means(columns, graph.n_nodes)
    cells = (down @ weights @ across.T).toarray()
    sizes = np.sort(np.abs(cells[cells != 0]))
    darkest = _darkest(sizes) if len(sizes) else 1
    is_averaged = max(len(rows), len(columns)) > _MOST_CELLS
    shades = [ACCENT, "white", INK] if graph.signed else ["white", INK]
    if not graph.signed and not is_averaged:  # even the lightest edge shows
        cells, shades[0] = np.ma.masked_equal(cells, 0), _LIGHTEST
    image = ax.imshow(
        cells,
        LinearSegmentedColormap.from_list("weights", shades),
        vmin=-darkest * graph.signed,
        vmax=darkest,
        extent=(0, len(columns), len(rows), 0),
        aspect="auto",
        interpolation="nearest",
    )
    if len(sizes) and (graph.signed or sizes.min() < darkest):
        name = "mean weight" if is_averaged else "weight"
        name = name if layers.weights is None else f"{name}, as a share of all layers"
        beside = ax.inset_axes((1.03, 0.2, 0.03, 0.56))
        ends: Any = "both" if graph.signed else "max"
        ax.figure.colorbar(image, beside, label=name, extend=ends)
        beside.tick_params(labelsize="small")


def _darkest(sizes: np.ndarray) -> float:
    """A few heavy cells must not leave the rest white, nor light ones look dark."""
    halfway = np.searchsorted(np.cumsum(shares := sizes / sizes[-1]), shares.sum() / 2)
    return float(max(np.quantile(sizes, 0.97), sizes[halfway]))


def _means(nodes: np.ndarray, n_nodes: int) -> sparse.csr_array:
    """Return the matrix that averages these nodes, in their order, into cells."""
    count = min(len(nodes), _MOST_CELLS)
    cells = np.arange(len(nodes)) * count // len(nodes)
    shares = 1 / np.bincount(cells)[cells]
    return sparse.csr_array((shares, (cells, nodes)), (count, n_nodes))


def _draw_blocks(ax: Axes, scale: Scale, rows: np.ndarray, columns: np.ndarray) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Rectangle

    count = len(scale.names)
    heights, widths = (
        np.bincount(scale.labels[nodes], minlength=count).astype(float)
        for nodes in (rows, columns)
    )
    tops, lefts = heights.cumsum() - heights, widths.cumsum() - widths
    across, down = _STRIP * len(columns), _STRIP * len(rows)
    blocks, strips = [], []
    colors = colors_of(np.arange(min(count, _MOST_OUTLINES)))
    for i, color in enumerate(colors):
        blocks.append(Rectangle((lefts[i], tops[i]), widths[i], heights[i]))
        strips.append(Rectangle((-across, tops[i]), 0.9 * across, heights[i]))
        strips.append(Rectangle((lefts[i], -down), widths[i], 0.9 * down))
        name = scale.names[i]
        if widths[i] >= _NAMED_FROM * len(columns) * max(1, len(name) / 2):
            style = {"color": text_on(color), "size": "x-small", **AS_TEXT}
            middle = lefts[i] + widths[i] / 2
            ax.text(middle, -0.52 * down, name, ha="center", va="center", **style)
    rest = Rectangle((-across, 0), 0.9 * across, len(rows))
    rests = [rest, Rectangle((0, -down), len(columns), 0.9 * down)]
    ax.add_collection(PatchCollection(rests, fc=FAINT, lw=0))
    ax.add_collection(
        PatchCollection(blocks, fc="none", ec="#1d2b36", lw=0.5, clip_on=False)
    )
    ax.add_collection(PatchCollection(strips, fc=colors.repeat(2), lw=0))
