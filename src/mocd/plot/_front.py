"""The picture of a front's objectives."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mocd._utils import with_shared_docs
from mocd.plot._axes import axes_or_new, finish, front_and_pick
from mocd.plot._palette import ACCENT, INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_AXIS_NAMES = {
    "f1": "f1: share of weight between communities",
    "f2": "f2: sum of squared volume shares",
}


@with_shared_docs
def front(source: Any, *, ax: Axes | None = None) -> Axes:
    """Draw a front's first two objectives, with the pick marked.

    A third objective gives the colour.

    Parameters
    ----------
    source : fitted estimator, ParetoFront, or the member to mark
        The front to draw.
    {ax_and_returns}

    Examples
    --------
    {example_model}
    >>> from mocd import plot
    >>> plot.front(model).get_yscale()
    'log'
    """
    members, pick, legend = front_and_pick(source)
    ax = axes_or_new(ax)
    table = members.to_frame()
    x, y, *others = members.objective_names
    dots = ax.scatter(table[x], table[y], s=18, c=table[others[0]] if others else INK)
    if others:
        ax.figure.colorbar(dots, ax=ax, label=others[0])
    point = table.loc[[pick.index]]
    ax.scatter(point[x], point[y], s=130, fc="none", ec=ACCENT, lw=2, label=legend)
    if y == "f2" and table[y].min() > 0:
        ax.set_yscale("log")
    return finish(ax, _AXIS_NAMES.get(x, x), _AXIS_NAMES.get(y, y))
