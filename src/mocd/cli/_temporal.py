"""``mocd detect --time``: the communities of a network in time, and their events."""

from __future__ import annotations

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mocd import TemporalHPMOCD, plot
from mocd._graph import Graph
from mocd._temporal import copies_of, in_words, time_names, verdict_in_time
from mocd._utils import counted
from mocd.cli._contents import DELIMITERS, TABLES, as_text, new_figure, picture_bytes
from mocd.cli._input import read_input_in_time
from mocd.cli._outputs import Output
from mocd.cli._route import Input, Route
from mocd.io import dynamic_gexf, table_as_csv, table_as_parquet
from mocd.plot import report_page

N_LISTED = 40


@dataclass
class _History:
    given: Input
    model: TemporalHPMOCD
    arguments: Namespace

    def content(self, flag: str, format: str) -> str | bytes:
        if flag == "--report":
            return report_page(self.model)
        if format == "gexf":
            return _for_gephi(self.given.X, self.model)
        writers: dict[str, Callable[[TemporalHPMOCD, str], str | bytes]] = {
            "-o": _partitions,
            "--events": _events_table,
            "--front": _front,
            "--plot": _picture,
        }
        return writers[flag](self.model, format)

    def summary(self) -> Iterator[str]:
        yield from _summary(self.arguments.file, self.model)
        if self.arguments.nodes is not None:
            yield _attributes_line(next(iter(self.given.X.values())))
        yield from _events(self.model)


def _read(arguments: Namespace, outputs: list[Output]) -> Input:
    return Input(read_input_in_time(arguments))


IN_TIME = Route(
    read=_read,
    present=_History,
    partition_formats=[*TABLES, "parquet", "gexf"],
    unreadable=["example", "algorithm"],
)


def _attributes_line(snapshot: Graph) -> str:
    """Every snapshot has all columns of the table of nodes."""
    names = list(map(str, snapshot.attributes))
    return f"  attributes, which --report describes: {', '.join(names) or 'none'}"


def _summary(name: str, model: TemporalHPMOCD) -> Iterator[str]:
    times, member = time_names(model.times_), model.pareto_front_.select()
    yield (
        f"{name}: {len(model.nodes_):,} nodes in {len(times):,} snapshots, from "
        f"{times[0]} to {times[-1]}"
    )
    count = counted(model.n_clusters_, "community", "communities")
    yield (
        f"TemporalHPMOCD found {count}, at resolution "
        f"{model.resolution_:.3g} and coupling {model.coupling_:g}"
    )
    switches = f"{member.switches:.1%} of nodes switch at each step"
    yield f"  modularity {model.modularity_:.4f}; {switches}"
    yield from verdict_in_time(member).sentences()


def _events(model: TemporalHPMOCD) -> Iterator[str]:
    events = _named_events(model)
    if events.empty:
        yield "No community is born, dies, merges or splits."
        return
    counts = Counter(events["event"])
    yield "Events: " + ", ".join(f"{kind} {n:,}" for kind, n in counts.items())
    width = events["time"].str.len().max()
    listed = events.nlargest(N_LISTED, "size").sort_index()
    for time, event, community, others, size in listed.itertuples(index=False):
        words = in_words(event, community, others, size)
        yield f"  {time:{width}}  {event:5}  {words}"
    if len(events) > N_LISTED:
        yield f"  and {len(events) - N_LISTED:,} smaller ones, which --events writes"


def _named_events(model: TemporalHPMOCD) -> Any:
    names = dict(zip(model.times_, time_names(model.times_), strict=True))
    return model.events_.assign(time=[names[time] for time in model.events_["time"]])


def _partitions(model: TemporalHPMOCD, format: str) -> str | bytes:
    import pandas as pd

    copies = copies_of(model.pareto_front_.select())
    nodes: Sequence[Hashable] = [model.nodes_[node] for node in copies.nodes.tolist()]
    times = np.array(time_names(model.times_), dtype=object)[copies.times]
    labels = copies.labels
    table = {"time": times, "community": labels}
    if format in DELIMITERS:
        return table_as_csv(nodes, table, DELIMITERS[format])
    if format == "parquet":  # which has types for times
        starts = pd.Series(model.times_).take(copies.times)
        return table_as_parquet(nodes, table | {"time": starts})
    records = (
        {"node": str(node), "time": time, "community": label}
        for node, time, label in zip(nodes, times, labels.tolist(), strict=True)
    )
    lines = ",\n".join(json.dumps(each, ensure_ascii=False) for each in records)
    return f"[\n{lines}\n]\n"


def _for_gephi(snapshots: dict[Any, Graph], model: TemporalHPMOCD) -> bytes:
    copies = copies_of(model.pareto_front_.select())
    names = dict(zip(model.times_, time_names(model.times_), strict=True))
    rows = zip(
        *(each.tolist() for each in (copies.nodes, copies.times, copies.labels)),
        strict=True,
    )
    labels = ((model.nodes_[node], model.times_[at], label) for node, at, label in rows)
    return dynamic_gexf(snapshots, names, labels)


def _events_table(model: TemporalHPMOCD, format: str) -> str:
    events = _named_events(model)
    if format in DELIMITERS:
        events["others"] = [" ".join(map(str, each)) for each in events["others"]]
    return as_text(events, format)


def _front(model: TemporalHPMOCD, format: str) -> str:
    table = model.pareto_front_.to_frame().reset_index()
    table["picked"] = table["member"] == model.pareto_front_.select().index
    return as_text(table, format)


def _picture(model: TemporalHPMOCD, format: str) -> bytes:
    figure = new_figure()
    plot.timeline(model, ax=figure.subplots())
    return picture_bytes(figure, format)
