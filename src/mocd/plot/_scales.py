"""The picture of the number of communities against resolution."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from mocd._utils import with_shared_docs
from mocd.plot._axes import axes_or_new, finish, front_and_pick
from mocd.plot._palette import ACCENT, FAINT, INK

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
    ax.minorticks_off()
    points = 72 / ax.figure.dpi
    ticks = _round_values(
        *limits, ax.bbox.width * points, lambda text: 6 * len(text) + 6
    )
    ax.set_xticks([*ticks], [*ticks.values()])
    low, high = ax.get_ylim()
    ticks = _round_values(max(low, 1), high, ax.bbox.height * points, lambda _: 10.5)
    ticks = {count: text for count, text in ticks.items() if count % 1 == 0}
    ticks = ticks or {pick.n_clusters: f"{pick.n_clusters:,}"}
    ax.set_yticks([*ticks], [*ticks.values()])
    ax.grid(axis="y", color=FAINT, alpha=0.3, lw=0.6)
    ax.set_axisbelow(True)
    return finish(ax, "resolution", "communities")


def _round_values(
    low: float, high: float, length: float, room_for: Callable[[str], float]
) -> dict[float, str]:
    """Name as many as fit on a logarithmic axis. Most answers lie between 1 and 10."""
    powers = sorted(range(int(np.log10(low)) - 1, int(np.log10(high)) + 1), key=abs)
    values = [step * 10.0**k for step in (1, 2, 5) for k in powers] + [3, 4, 6, 7, 8, 9]
    if high < 30 * low:
        values += [step * 10.0**k for step in (3, 1.5, 4, 7) for k in powers]
    named: dict[float, str] = {}
    unit = length / (np.log(high / low) or 1)
    for value in (value for value in values if low <= value <= high):
        text = f"{value:,.10g}"
        if all(
            2 * unit * abs(np.log(value / other)) >= room_for(text) + room_for(theirs)
            for other, theirs in named.items()
        ):
            named[value] = text
    return dict(sorted(named.items()))
