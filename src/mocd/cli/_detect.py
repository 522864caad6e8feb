"""``mocd detect``: find the communities of a graph, and write them."""

from __future__ import annotations

import sys
from argparse import Namespace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

import mocd
from mocd import Graph, ParetoFront, plot
from mocd._front import confidence_in
from mocd._graph import with_null_model
from mocd._search import FrontEstimator
from mocd.cli._arguments import ALGORITHMS, UsageError
from mocd.cli._input import read_input
from mocd.cli._outputs import STANDARD_OUTPUT, check_writable, write
from mocd.cli._summary import (
    describe_graph,
    describe_partition,
    describe_scales,
)
from mocd.cli._terminal import say
from mocd.io import (
    ANNOTATED_FORMATS,
    annotated_graph,
    partition_as_csv,
    partition_as_json,
)
from mocd.plot import plotly_script, report_page


def _model(arguments: Namespace) -> Any:
    resolution = arguments.resolution
    settings: dict[str, Any] = {
        "random_state": arguments.seed,
        "n_threads": arguments.threads,
        "verbose": sys.stderr.isatty(),
    }
    search = getattr(mocd, ALGORITHMS[arguments.algorithm])
    if "null_model" in search().get_params():
        settings["null_model"] = arguments.null_model
    elif arguments.null_model != "degree":
        raise UsageError("--null-model needs the algorithm hpmocd or louvain")
    if not issubclass(search, FrontEstimator):
        for option in "clusters", "max_time", "front", "report":
            if vars(arguments)[option] is not None:
                flag = option.replace("_", "-")
                raise UsageError(
                    f"--{flag} needs a front search, and {arguments.algorithm} is none"
                )
        return search(1.0 if resolution is None else resolution, **settings)
    if resolution is not None:
        settings["selection"] = lambda front: front.select(resolution=resolution)
        if arguments.algorithm == "prism" and resolution > 0:
            settings["resolutions"] = resolution / 2, resolution, resolution * 2
    return search(
        n_clusters=arguments.clusters, max_time=arguments.max_time, **settings
    )


def detect(arguments: Namespace) -> None:
    model = _model(arguments)
    if arguments.confidence and arguments.output is None:
        raise UsageError("--confidence adds a column to the partition, and needs -o")
    named = arguments.output, arguments.front, arguments.plot, arguments.report
    outputs = [name for name in named if name is not None]
    check_writable(outputs, [arguments.file] if arguments.file else [])
    figure = None if arguments.plot is None else _figure_for(arguments.plot)
    if arguments.report is not None:
        plotly_script()  # if it is missing, say so before the search
    stream = sys.stderr if STANDARD_OUTPUT in outputs else sys.stdout

    graph = read_input(arguments)
    say(describe_graph(arguments.file or arguments.example, graph), stream)
    model.fit(graph)
    if arguments.output is not None:
        confidence = _confidence(graph, model) if arguments.confidence else None
        write(arguments.output, _partition(arguments.output, graph, model, confidence))
    if arguments.front is not None:
        write(arguments.front, _front_table(model, _is_json(arguments.front)).encode())
    if figure is not None:
        write(arguments.plot, _picture(figure, arguments.plot, graph, model))
    if arguments.report is not None:
        write(arguments.report, report_page(model))

    count = f"{model.n_clusters_:,} communit{'y' if model.n_clusters_ == 1 else 'ies'}"
    headline = (
        f"{type(model).__name__} picked {count}, modularity {model.modularity_:.4f}"
    )
    say([headline, *describe_partition(graph, model.labels_)], stream)
    if hasattr(model, "pareto_front_"):
        say(describe_scales(model.pareto_front_, model.labels_), stream)


def _partition(
    name: str, graph: Graph, model: Any, confidence: np.ndarray | None
) -> bytes:
    if (suffix := Path(name).suffix[1:].lower()) in ANNOTATED_FORMATS:
        return annotated_graph(suffix, graph, model.labels_, confidence)
    as_text = partition_as_json if _is_json(name) else partition_as_csv
    return as_text(graph.nodes, model.labels_, confidence).encode()


def _confidence(graph: Graph, model: Any) -> np.ndarray:
    graph = with_null_model(graph, model.null_model)
    front = getattr(model, "pareto_front_", None) or ParetoFront(graph, [model.labels_])
    return confidence_in(front, model.labels_, 8, model.random_state).round(4)


def _is_json(name: str) -> bool:
    return name.lower().endswith(".json")


def _front_table(model: Any, as_json: bool) -> str:
    table = model.pareto_front_.to_frame().reset_index()
    table["picked"] = (model.pareto_front_.labels == model.labels_).all(axis=1)
    if as_json:
        return table.to_json(orient="records", indent=1, double_precision=15) + "\n"
    return table.to_csv(index=False, lineterminator="\n")


def _figure_for(name: str) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise ImportError(f"--plot needs mocd's 'plot' extra: {error}") from None
    figure = Figure(figsize=(11, 5), layout="constrained")
    if Path(name).suffix[1:].lower() not in figure.canvas.get_supported_filetypes():
        raise UsageError(
            f"--plot needs a name such as x.png, x.svg or x.pdf; got {name}"
        )
    return figure


def _picture(figure: Any, name: str, graph: Graph, model: Any) -> bytes:
    if hasattr(model, "pareto_front_"):
        axes = figure.subplot_mosaic("gf;gs", width_ratios=[3, 2])
        plot.communities(graph, model, ax=axes["g"])
        plot.front(model, ax=axes["f"]).yaxis.label.set_fontsize("small")
        plot.scales(model, ax=axes["s"])
    else:
        plot.communities(graph, model, ax=figure.subplots())
    content = BytesIO()
    figure.savefig(content, format=Path(name).suffix[1:].lower(), dpi=120)
    return content.getvalue()
