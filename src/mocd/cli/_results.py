"""What each output flag of ``mocd detect`` writes."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from mocd import Graph, ParetoFront, plot
from mocd._front import N_SHORTLISTED, findings_of, lineup
from mocd._graph import with_null_model
from mocd.cli._arguments import UsageError
from mocd.cli._outputs import Output
from mocd.io import (
    Look,
    Source,
    annotated_graph,
    partition_as_json,
    table_as_csv,
    table_as_parquet,
)
from mocd.metrics import node_roles
from mocd.plot import look_of, report_page

DELIMITERS = {"csv": ",", "tsv": "\t"}
TABLES = *DELIMITERS, "json"
GRAPHS = "graphml", "gexf"
_N_RESAMPLES = 8
# A graph with this share of all pairs, and this many edges, is drawn as a matrix.
_DENSE, _MANY_EDGES = 0.25, 300


@dataclass
class Result:
    source: Source
    model: Any
    arguments: Namespace

    @property
    def graph(self) -> Graph:
        return self.source.graph

    @cached_property
    def columns(self) -> dict[str, np.ndarray]:
        """What is written about each node."""
        columns = {"community": self.model.labels_}
        if self.arguments.confidence:
            columns["confidence"] = self._confidence().round(4)
        if self.arguments.roles:
            roles = node_roles(self.graph, self.model.labels_).drop(columns="community")
            # Adding 0 makes 0.0 of -0.0.
            columns |= {
                name: each.to_numpy().round(4) + 0 for name, each in roles.items()
            }
        return columns

    def _confidence(self) -> np.ndarray:
        labels = self.model.labels_
        graph = with_null_model(self.graph, self.model.null_model)
        front = getattr(self.model, "pareto_front_", None)
        findings = findings_of(front or ParetoFront(graph, [labels]))
        return findings.confidence(labels, _N_RESAMPLES, self.arguments.seed)

    @cached_property
    def annotations(self) -> tuple[dict[str, np.ndarray], Look]:
        """What a written graph gains: those columns, other scales and a picture."""
        columns, labels = dict(self.columns), self.model.labels_
        if hasattr(self.model, "pareto_front_"):
            for scale in lineup(self.model.pareto_front_, labels, N_SHORTLISTED)[1:]:
                columns[f"community_{len(scale.names)}"] = scale.labels
        return columns, look_of(self.graph, labels)

    def partition(self, format: str) -> str | bytes:
        if format in DELIMITERS:
            return table_as_csv(self.graph.nodes, self.columns, DELIMITERS[format])
        if format == "parquet":
            return table_as_parquet(self.graph.nodes, self.columns)
        if format == "json":
            return partition_as_json(self.graph.nodes, self.columns)
        return annotated_graph(format, self.source, *self.annotations)

    def front(self, format: str) -> str:
        front = self.model.pareto_front_
        table = front.to_frame().reset_index()
        table["picked"] = (front.labels == self.model.labels_).all(axis=1)
        table["steadiness"] = table.pop("steadiness")  # others keep their place
        return as_text(table, format)

    def hierarchy(self, format: str) -> str:
        table = self.model.pareto_front_.hierarchy(max_size=self.arguments.max_leaf)
        nodes = table.pop("node").astype(str)
        if format == "json":
            return as_text(table.assign(node=nodes)[["node", *table]], format)
        return table_as_csv(nodes.tolist(), dict(table.items()), DELIMITERS[format])

    def picture(self, format: str) -> bytes:
        figure, model = new_figure(), self.model
        if hasattr(model, "pareto_front_"):
            axes = figure.subplot_mosaic("gf;gs", width_ratios=[3, 2])
            self._draw_graph(axes["g"])
            plot.front(model, ax=axes["f"]).yaxis.label.set_fontsize("small")
            plot.scales(model, ax=axes["s"])
        else:
            self._draw_graph(figure.subplots())
        return picture_bytes(figure, format)

    def _draw_graph(self, ax: Any) -> None:
        is_dense = self.graph.n_edges > _DENSE * self.graph.n_nodes**2 / 2
        is_blur = is_dense and self.graph.n_edges > _MANY_EDGES
        (plot.matrix if is_blur else plot.communities)(self.graph, self.model, ax=ax)

    def report(self, format: str) -> bytes:
        return report_page(self.model)


_CONTENTS = {
    "-o": Result.partition,
    "--front": Result.front,
    "--hierarchy": Result.hierarchy,
    "--plot": Result.picture,
    "--report": Result.report,
}


def planned_outputs(arguments: Namespace) -> list[Output]:
    """Refuse a format that cannot be written, or whose library is missing."""
    return [
        *(Output("-o", n, [*TABLES, "parquet", *GRAPHS]) for n in arguments.output),
        *(Output("--front", name, TABLES) for name in arguments.front),
        *(Output("--hierarchy", name, TABLES) for name in arguments.hierarchy),
        *map(picture_output, arguments.plot),
        *(Output("--report", name, ["html"]) for name in arguments.report),
    ]


def write_all(outputs: list[Output], result: Result) -> None:
    for output in outputs:
        output.write(_CONTENTS[output.flag](result, output.format))


def as_text(table: Any, format: str) -> str:
    if format == "json":
        return table.to_json(orient="records", indent=1, double_precision=15) + "\n"
    return table.to_csv(index=False, sep=DELIMITERS[format], lineterminator="\n")


def picture_output(name: str) -> Output:
    formats = new_figure().canvas.get_supported_filetypes()
    if Path(name).suffix[1:].lower() not in formats:
        raise UsageError(
            f"--plot needs a name such as x.png, x.svg or x.pdf; got {name}"
        )
    return Output("--plot", name, formats)


def new_figure() -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise ImportError(f"--plot needs mocd's 'plot' extra: {error}") from None
    return Figure(figsize=(11, 5), layout="constrained")


def picture_bytes(figure: Any, format: str) -> bytes:
    content = BytesIO()
    figure.savefig(content, format=format, dpi=120)
    return content.getvalue()
