"""The picture of how communities split from scale to scale."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from mocd._front import Scale
from mocd._utils import check_count, with_shared_docs
from mocd.plot._axes import AS_TEXT, axes_or_new, shortened
from mocd.plot._bands import bands, starts_of
from mocd.plot._lineage import Lineage
from mocd.plot._palette import ACCENT, colors_of, text_on
from mocd.plot._shown import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAR = 0.16  # half the height of a scale's bars
_THINNEST_FLOW = 0.002  # as a share of the nodes
_MOST_FOLLOWED = 24
_FONT, _DIGIT = 7, 4.8  # in points
_WIDTH = 0.95  # of the axes, which the bars fill


@with_shared_docs
def tree(
    source: Any, *, n_scales: int = 4, key: str = "mocd", ax: Axes | None = None
) -> Axes:
    """Draw how communities split, from the coarse scales at the top to the fine ones.

    A bar is a community, as wide as it is large, with its number in it where that
    fits. A band shows the nodes that two bars share. A community keeps its colour.
    If the pick has hundreds of communities, only its largest are followed.

    Parameters
    ----------
    source : fitted estimator, ParetoFront, the member to mark, or AnnData
        The front to draw.
    n_scales : int, default=4
        The most scales to draw beside the pick, from :meth:`mocd.ParetoFront.scales`.
    {cells_key}
    {ax_and_returns}

    Examples
    --------
    {example_model}
    >>> from mocd import plot
    >>> "6 (picked)" in [row.get_text() for row in plot.tree(model).get_yticklabels()]
    True
    """
    check_count("n_scales", n_scales, low=0)
    scales, anchor = shown(source, key).scales(n_scales)
    ax, names = axes_or_new(ax), [f"{len(each.names):,}" for each in scales]
    scales, x_label = _legible_part(scales, anchor)
    lineage = Lineage(np.array([each.labels for each in scales]), anchor)
    places = lineage.places()
    starts = [starts_of(*each) for each in zip(lineage.sizes, places, strict=True)]
    for scale, each in enumerate(scales):
        _draw_bars(ax, lineage, scale, starts[scale], each.names)
        if scale:
            _draw_flows(ax, lineage, scale, starts[scale - 1], starts[scale])
    names[anchor] += " (picked)"
    ax.set_yticks(range(len(scales)), names)
    ax.get_yticklabels()[anchor].set(color=ACCENT, fontweight="bold")
    ax.axhspan(
        anchor - 1.5 * _BAR,
        anchor + 1.5 * _BAR,
        color=ACCENT,
        alpha=0.25,
        lw=0,
        zorder=0,
    )
    n_nodes = len(scales[0].labels)
    ax.set(xlim=(-0.01 * n_nodes, 1.01 * n_nodes), ylim=(len(scales) - 0.6, -0.4))
    ax.set(xlabel=x_label, ylabel="communities")
    ax.xaxis.set_major_formatter("{x:,.10g}")
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def _legible_part(scales: list[Scale], anchor: int) -> tuple[list[Scale], str]:
    """Thousands of bars would be a bar code, so only the largest are followed."""
    is_kept = scales[anchor].labels < _MOST_FOLLOWED
    if is_kept.mean() >= 0.5:
        return scales, "nodes"
    nodes = range(np.count_nonzero(is_kept))
    parts = [Scale.of(np.array(s.names)[s.labels[is_kept]], nodes) for s in scales]
    words = f"nodes of the pick's {_MOST_FOLLOWED} largest: {is_kept.mean():.0%} of all"
    return parts, words


def _draw_bars(
    ax: Axes, lineage: Lineage, scale: int, starts: np.ndarray, names: list[str]
) -> None:
    sizes, colors = lineage.sizes[scale], colors_of(lineage.colors[scale])
    points = sizes / sizes.sum() * _WIDTH * ax.bbox.width * 72 / ax.figure.dpi
    ax.broken_barh(
        list(zip(starts.tolist(), sizes.tolist(), strict=True)),
        (scale - _BAR, 2 * _BAR),
        facecolors=colors,
        edgecolor="white",
        linewidths=(points > 3) * 0.8,
        zorder=2,
    )
    for label in np.flatnonzero(points >= _DIGIT):
        name, room = names[label], int(points[label] / _DIGIT)
        if len(name) <= room or room >= 4:
            place = starts[label] + sizes[label] / 2, scale
            style = {"color": text_on(colors[label]), "size": _FONT, **AS_TEXT}
            ax.text(*place, shortened(name, room), ha="center", va="center", **style)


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
    colors = colors_of(lineage.colors[scale - 1][flows.row[is_drawn]])
    ax.add_collection(PolyCollection(outlines, facecolors=colors, alpha=0.35, lw=0))
