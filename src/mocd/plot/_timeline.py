"""The alluvial picture of communities in time."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse
from sklearn.utils.validation import check_is_fitted

from mocd._temporal import (
    ABSENT,
    TemporalFront,
    TemporalHPMOCD,
    TemporalMember,
    time_names,
)
from mocd._utils import check_count, with_shared_docs
from mocd.plot._axes import FAINT, axes_or_new, colors_of
from mocd.plot._bands import bands, starts_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAR = 0.15  # half the width of a snapshot's bars
_GAPS = 0.25  # between the bars, as a share of the fullest snapshot's nodes
_NAMED_FROM = 0.025  # of the picture's height
_MOST_TICKS = 8
_FEW_TIMES = 20  # more bars, if darker than their bands, would only make stripes


@with_shared_docs
def timeline(source: Any, *, n_communities: int = 20, ax: Axes | None = None) -> Axes:
    """Draw the communities of a network in time, from left to right.

    A stream is a community, as thick as it is large, and keeps its colour. A band
    between two streams shows the nodes that switch.

    Parameters
    ----------
    source : fitted TemporalHPMOCD, its front, or a member
        The history to draw.
    n_communities : int, default=20
        The most communities to tell apart. Smaller ones share a grey stream.
    {ax_and_returns}

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import TemporalHPMOCD, plot
    >>> model = TemporalHPMOCD(random_state=0).fit([nx.barbell_graph(4, 0)] * 3)
    >>> [name.get_text() for name in plot.timeline(model).texts]
    ['0', '1']
    """
    check_count("n_communities", n_communities)
    member, ax = _member_of(source), axes_or_new(ax)
    streams = Streams(member.labels, n_communities)
    colors = colors_of(np.arange(len(streams.shown) + 1))
    colors[-1] = _rgba(FAINT)
    _draw_bars(ax, streams, colors)
    _draw_flows(ax, streams, colors)
    _name_streams(ax, streams)
    names = time_names(member.times)
    ticks = range(0, len(names), -(-len(names) // _MOST_TICKS))
    tilt: dict[str, Any] = (
        {"rotation": 30, "ha": "right"} if max(map(len, names)) > 5 else {}
    )
    ax.set_xticks(ticks, [names[t] for t in ticks], parse_math=False, **tilt)
    ax.set(xlim=(-0.5, len(names) - 0.5), ylim=(1.01 * streams.height, 0))
    ax.set(
        xlabel="time", yticks=[], ylabel=f"up to {streams.most:,} nodes, by community"
    )
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def _member_of(source: Any) -> TemporalMember:
    if isinstance(source, TemporalHPMOCD):
        check_is_fitted(source)
        source = source.pareto_front_
    if not isinstance(source, TemporalFront | TemporalMember):
        raise TypeError(
            f"timeline needs a TemporalHPMOCD; got {type(source).__name__}."
        )
    return source.select() if isinstance(source, TemporalFront) else source


class Streams:
    """The largest communities and one for the rest, each with a place at each time."""

    def __init__(self, labels: np.ndarray, count: int) -> None:
        totals = np.bincount(labels[labels != ABSENT])
        self.shown = np.argsort(-totals, kind="stable")[:count]
        n_streams = len(self.shown) + 1
        numbers = np.append(np.full(len(totals), n_streams - 1), ABSENT)
        numbers[self.shown] = np.arange(n_streams - 1)
        rows = numbers[labels]
        self.sizes = np.array(
            [np.bincount(r + 1, minlength=n_streams + 1) for r in rows]
        )
        self.sizes = self.sizes[:, 1:]
        self.times = np.flatnonzero(self.sizes.any(axis=1))
        self.flows = [
            _flows(rows[before], rows[after], n_streams)
            for before, after in zip(self.times, self.times[1:], strict=False)
        ]
        self.most = int(self.sizes.sum(axis=1).max())
        gap = _GAPS * self.most / max(np.count_nonzero(self.sizes, axis=1).max(), 4)
        room = self.sizes + gap * (self.sizes > 0)
        self.height, places = room.sum(axis=1).max(), self._places(n_streams)
        margins = (self.height - room.sum(axis=1, keepdims=True) + gap) / 2
        self.starts = np.array([starts_of(each, places) for each in room]) + margins

    def _places(self, count: int) -> np.ndarray:
        """Put streams that trade many nodes side by side, and the grey one last."""
        from scipy.cluster import hierarchy

        traded = sum((each.toarray() for each in self.flows), np.zeros((count, count)))
        if count < 4:
            return np.arange(count)
        distances = 1 / (1 + traded + traded.T)[np.triu_indices(count - 1, 1)]
        tree = hierarchy.linkage(distances, "average", optimal_ordering=True)
        return np.append(np.argsort(hierarchy.leaves_list(tree)), count - 1)


def _flows(before: np.ndarray, after: np.ndarray, count: int) -> sparse.coo_array:
    stays = (before != ABSENT) & (after != ABSENT)
    ends = before[stays], after[stays]
    return sparse.csr_array((np.ones(len(ends[0])), ends), (count, count)).tocoo()


def _rgba(color: str) -> tuple[float, ...]:
    from matplotlib.colors import to_rgba

    return to_rgba(color)


def _draw_bars(ax: Axes, streams: Streams, colors: np.ndarray) -> None:
    from matplotlib.collections import PolyCollection

    times, own = np.nonzero(streams.sizes)
    xs = times[:, None] + _BAR * np.array([-1, 1, 1, -1])
    ys = streams.sizes[times, own, None] * np.array([0, 0, 1, 1])
    outlines = list(np.stack([xs, ys + streams.starts[times, own, None]], axis=2))
    ax.add_collection(PolyCollection(outlines, facecolors=colors[own], lw=0, zorder=2))


def _draw_flows(ax: Axes, streams: Streams, colors: np.ndarray) -> None:
    from matplotlib.collections import PolyCollection

    outlines, shades = [], []
    steps = zip(streams.flows, streams.times, streams.times[1:], strict=False)
    for flows, before, after in steps:
        ends = streams.starts[before], streams.starts[after]
        outlines += [*bands(flows, *ends, before + _BAR, after - _BAR)[..., ::-1]]
        shades += [*colors[flows.row]]
    if outlines:
        alpha = 0.65 if len(streams.times) <= _FEW_TIMES else 1
        ax.add_collection(PolyCollection(outlines, color=shades, alpha=alpha, lw=0.2))


def _name_streams(ax: Axes, streams: Streams) -> None:
    """Write each number where its stream is thick, near the middle of its life."""
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.8, "lw": 0}
    for stream, community in enumerate(streams.shown):
        sizes = streams.sizes[:, stream]
        thick = np.flatnonzero(sizes >= 0.7 * sizes.max())
        time = thick[len(thick) // 2]
        if sizes[time] >= _NAMED_FROM * streams.height:
            place = time, streams.starts[time, stream] + sizes[time] / 2
            ax.text(*place, str(community), ha="center", va="center", bbox=box, size=8)
