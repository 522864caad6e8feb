"""The picture of a search's progress."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mocd._utils import check_choice, with_shared_docs
from mocd.plot._axes import axes_or_new, finish
from mocd.plot._palette import INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@with_shared_docs
def convergence(
    model: Any,
    measure: str = "hypervolume",
    *,
    against: str = "generation",
    ax: Axes | None = None,
) -> Axes:
    """Draw how a search improved. A curve that still rises asks for a longer search.

    Parameters
    ----------
    model : fitted estimator
        One that has a ``history_``.
    measure : "hypervolume" or "modularity", default="hypervolume"
        That of the whole front, or the best of any member.
    against : "generation" or "seconds", default="generation"
        The horizontal axis.
    {ax_and_returns}

    Examples
    --------
    {example_model}
    >>> from mocd import plot
    >>> plot.convergence(model).get_ylabel()
    'hypervolume'
    """
    check_choice("measure", measure, ["hypervolume", "modularity"])
    check_choice("against", against, ["generation", "seconds"])
    if not hasattr(model, "history_"):
        raise ValueError(
            "Expected a fitted HPMOCD, PRISM or MOCDPSO that has a history_; got "
            f"{type(model).__name__}. Fit it first, or again."
        )
    history, ax = model.history_.reset_index(), axes_or_new(ax)
    ax.plot(history[against], history[measure], ".-", color=INK)
    ax.ticklabel_format(useOffset=False)
    ax.locator_params(axis="x", integer=against == "generation")
    return finish(ax, against, measure)
