"""``mocd detect --time``: the communities of a network in time, and their events."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from mocd import TemporalHPMOCD, plot, read_snapshots
from mocd._temporal import ABSENT, in_words, time_names
from mocd._utils import counted, thread_limit
from mocd.cli._arguments import READING, refuse_beside
from mocd.cli._outputs import Output, check_outputs, summary_stream
from mocd.cli._results import (
    DELIMITERS,
    TABLES,
    as_text,
    new_figure,
    picture_bytes,
    picture_output,
)
from mocd.cli._terminal import say
from mocd.io import table_as_csv
from mocd.plot import report_page

N_LISTED = 40
# What these do needs one graph.
_REFUSED = (
    *("example", "clusters", "like", "max_time", "confidence", "nodes", "features"),
    *("hierarchy", "roles", "layer", "algorithm", "null_model"),
)


def detect_in_time(arguments: Namespace) -> None:
    refuse_beside("--time", arguments, _REFUSED)
    outputs = [
        *(Output("-o", name, TABLES) for name in arguments.output),
        *(Output("--events", name, TABLES) for name in arguments.events),
        *(Output("--front", name, TABLES) for name in arguments.front),
        *map(picture_output, arguments.plot),
        *(Output("--report", name, ["html"]) for name in arguments.report),
    ]
    check_outputs(outputs, [arguments.file])
    model = TemporalHPMOCD(
        "auto" if arguments.coupling is None else arguments.coupling,
        resolution="auto" if arguments.resolution is None else arguments.resolution,
        random_state=arguments.seed,
        n_threads=arguments.threads,
        verbose=sys.stderr.isatty(),
    )
    names = {*READING, "time", "window", "date_format"} - {"layer"}
    with thread_limit(arguments.threads):
        options = {name: vars(arguments)[name] for name in names}
        model.fit(read_snapshots(arguments.file, **options))
    for output in outputs:
        output.write(_CONTENTS[output.flag](model, output.format))
    say([*_summary(arguments.file, model), *_events(model)], summary_stream(outputs))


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
    yield f"  modularity {model.modularity_:.4f}; {member.switches:.1%} of nodes switch"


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


def _partitions(model: TemporalHPMOCD, format: str) -> str:
    rows, columns = np.nonzero(model.labels_ != ABSENT)
    nodes: Sequence[Hashable] = [model.nodes_[column] for column in columns.tolist()]
    times = np.array(time_names(model.times_), dtype=object)[rows]
    labels = model.labels_[rows, columns]
    if format in DELIMITERS:
        table = {"time": times, "community": labels}
        return table_as_csv(nodes, table, DELIMITERS[format])
    records = (
        {"node": str(node), "time": time, "community": label}
        for node, time, label in zip(nodes, times, labels.tolist(), strict=True)
    )
    lines = ",\n".join(json.dumps(each, ensure_ascii=False) for each in records)
    return f"[\n{lines}\n]\n"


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


_CONTENTS: dict[str, Any] = {
    "-o": _partitions,
    "--events": _events_table,
    "--front": _front,
    "--plot": _picture,
    "--report": lambda model, _: report_page(model),
}
