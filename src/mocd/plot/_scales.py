"""The picture of the number of communities against resolution."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from mocd._utils import with_shared_docs
from mocd.plot._axes import ACCENT, FAINT, INK, axes_or_new, finish, front_and_pick

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@with_shared_docs
def scales(source: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the number of communities against resolution: long steps are stable scales.

    Parameters
    ----------
    source : fitted estimator, ParetoFront, or the member to mark
        The front to draw.
    {ax_and_returns}

    Examples
    --------
    {example_model}
    >>> from mocd import plot
    >>> plot.scales(model).get_xlabel()
    'resolution'
    """
    members, pick, legend = front_and_pick(source)
    ax = axes_or_new(ax)
    is_best = ~np.isnan(members.resolution_range[:, 0])
    ranges, counts = members.resolution_range[is_best], members.n_clusters[is_best]
    inner = ranges[(ranges > 0) & np.isfinite(ranges)]
    limits = inner.min(initial=1) / 2, inner.max(initial=1) * 2
    ranges = ranges.clip(*limits)
    ax.plot(ranges.ravel(), counts.repeat(2), color=FAINT, lw=1, zorder=1)
    ax.hlines(counts, *ranges.T, color=INK, lw=3)
    span = np.clip(pick.resolution_range, *limits)
    if np.isnan(span).any():
        ax.axhline(pick.n_clusters, color=ACCENT, ls=":", label=legend)
    else:
        ax.axvspan(*span, color=ACCENT, alpha=0.12, lw=0)
        ax.plot(span, [pick.n_clusters] * 2, color=ACCENT, lw=4, label=legend)
    ax.set(xscale="log", yscale="log", xlim=limits)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_formatter("{x:,g}")
    if counts.max() > 10 * counts.min():
        ax.tick_params(which="minor", labelleft=False)
    else:
        ax.yaxis.set_minor_formatter("{x:,g}")
    ax.tick_params(which="minor", labelbottom=False)
    return finish(ax, "resolution", "communities")
