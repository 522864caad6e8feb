"""The picture of how communities split from scale to scale."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from mocd._front import findings_of, other_scales
from mocd._utils import check_count, with_shared_docs
from mocd.plot._axes import ACCENT, axes_or_new, colors_of, front_and_pick
from mocd.plot._bands import bands, starts_of
from mocd.plot._lineage import Lineage

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAR = 0.16  # half the height of a scale's bars
_THINNEST_FLOW, _NAMED_FROM, _OUTLINED_FROM = 0.002, 0.045, 0.005  # shares of the nodes


@with_shared_docs
def tree(source: Any, *, n_scales: int = 4, ax: Axes | None = None) -> Axes:
    """Draw how communities split, from the coarse scales at the top to the fine ones.

    A bar is a community, as wide as it is large, with its size in it where that fits. A
    band shows the nodes that two bars share. A community keeps its colour.

    Parameters
    ----------
    source : fitted estimator, ParetoFront, or the member to mark
        The front to draw.
    n_scales : int, default=4
        The most scales to draw beside the pick, from :meth:`mocd.ParetoFront.scales`.
    {ax_and_returns}

    Examples
    --------
    {example_model}
    >>> from mocd import plot
    >>> "6 (picked)" in [row.get_text() for row in plot.tree(model).get_yticklabels()]
    True
    """
    check_count("n_scales", n_scales, low=0)
    front, pick, legend = front_and_pick(source)
    rows = sorted(
        [pick.index, *other_scales(findings_of(front).merits, pick.labels, n_scales)]
    )
    anchor, ax = rows.index(pick.index), axes_or_new(ax)
    lineage = Lineage(front.labels[rows], anchor)
    places = lineage.places()
    starts = [starts_of(*each) for each in zip(lineage.sizes, places, strict=True)]
    for scale in range(len(rows)):
        _draw_bars(ax, lineage, scale, starts[scale])
        if scale:
            _draw_flows(ax, lineage, scale, starts[scale - 1], starts[scale])
    names = [f"{front.n_clusters[row]:,}" for row in rows]
    names[anchor] += " (picked)" if legend.startswith("picked") else " (nearest)"
    ax.set_yticks(range(len(rows)), names)
    ax.get_yticklabels()[anchor].set(color=ACCENT, fontweight="bold")
    ax.axhspan(
        anchor - 1.5 * _BAR,
        anchor + 1.5 * _BAR,
        color=ACCENT,
        alpha=0.25,
        lw=0,
        zorder=0,
    )
    n_nodes = front.labels.shape[1]
    ax.set(xlim=(-0.01 * n_nodes, 1.01 * n_nodes), ylim=(len(rows) - 0.6, -0.4))
    ax.set(xlabel="nodes", ylabel="communities")
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def _draw_bars(ax: Axes, lineage: Lineage, scale: int, starts: np.ndarray) -> None:
    sizes = lineage.sizes[scale]
    shares = sizes / sizes.sum()
    ax.broken_barh(
        list(zip(starts.tolist(), sizes.tolist(), strict=True)),
        (scale - _BAR, 2 * _BAR),
        facecolors=colors_of(lineage.identities[scale]),
        edgecolor="white",
        linewidths=(shares > _OUTLINED_FROM) * 0.8,
        zorder=2,
    )
    for label in np.flatnonzero(shares > _NAMED_FROM * np.log10(sizes + 9) / 2.5):
        middle, size = starts[label] + sizes[label] / 2, f"{sizes[label]:,}"
        ax.text(middle, scale, size, ha="center", va="center", fontsize="x-small")


def _draw_flows(
    ax: Axes, lineage: Lineage, scale: int, above: np.ndarray, below: np.ndarray
) -> None:
    from matplotlib.collections import PolyCollection

    flows = lineage.flows[scale - 1].tocoo()
    is_drawn = flows.data >= min(
        _THINNEST_FLOW * flows.sum(), np.sort(flows.data)[-2000:][0]
    )
    outlines = list(
        bands(flows, above, below, scale - 1 + _BAR, scale - _BAR)[is_drawn]
    )
    colors = colors_of(lineage.identities[scale - 1][flows.row[is_drawn]])
    ax.add_collection(PolyCollection(outlines, facecolors=colors, alpha=0.35, lw=0))
