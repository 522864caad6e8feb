"""What the pictures share: axes, text, and the member to mark."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from mocd._fit import labels_of, name_in_table, ranked, refusal
from mocd._front import Member, ParetoFront, data_of, front_holding
from mocd._temporal import TemporalFront, TemporalHPMOCD, TemporalMember
from mocd._utils import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# For names from the data, in which a dollar sign is no formula.
AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(f"Plots need mocd's 'plot' extra: {error}.") from None
    return pyplot.subplots(layout="constrained")[1]


def front_and_pick(source: Any) -> tuple[ParetoFront, Member, str]:
    """Return the front, the member to mark, and its legend."""
    if isinstance(source, TemporalHPMOCD | TemporalFront | TemporalMember):
        raise ValueError(
            f"This needs the front of one graph, and a {type(source).__name__} is of a "
            "network in time. plot.timeline and plot.report draw that."
        )
    if hasattr(source, "obsp"):
        raise ValueError(
            "An AnnData holds a few scales, and not the whole front. plot.tree, "
            "plot.matrix and plot.report draw those."
        )
    if isinstance(source, ParetoFront):
        source = source.select()
    if isinstance(source, Member):
        count = counted(source.n_clusters, "community", "communities")
        return front_holding(source), source, f"picked: {count}"
    check_is_fitted(source)
    if not hasattr(source, "pareto_front_"):
        raise ValueError(
            f"{refusal(name_in_table(type(source)), 'front')} To draw its one "
            "partition, pass ParetoFront(graph, [model])."
        )
    members = source.pareto_front_
    if (row := data_of(members).row_of(ranked(labels_of(source)))) is not None:
        return front_and_pick(members[row])
    nearest = members.select("modularity", n_clusters=source.n_clusters_)
    return members, nearest, f"nearest to the {source.n_clusters_:,} communities picked"


def finish(ax: Axes, x_label: str, y_label: str) -> Axes:
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False)
    return ax


def shortened(name: Any, length: int) -> str:
    text = "".join(c if c.isprintable() else " " for c in str(name))
    return text if len(text) <= length else f"{text[: length - 1]}…"


def summary_of(labels: np.ndarray) -> str:
    count = int(labels.max()) + 1
    communities = counted(count, "community", "communities")
    return f"{counted(len(labels), 'node')} in {communities}"
