"""The ``mocd`` command."""

from __future__ import annotations

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any, TextIO

from mocd import HPMOCD, MOCDPSO, PRISM, Graph, Louvain, plot, read_graph
from mocd._command.arguments import EXAMPLES, READING, UsageError, make_parser
from mocd._command.outputs import STANDARD_OUTPUT, check_writable, write
from mocd._command.summary import (
    describe_graph,
    describe_partition,
    describe_scales,
    printable,
)
from mocd._measures import MEASURES, measure
from mocd.io._partitions import partition_as_csv, partition_as_json, read_partition

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _report("warning", message)
            arguments = make_parser().parse_args(argv)
            (_detect if arguments.command == "detect" else _score)(arguments)
            sys.stdout.flush()
    except KeyboardInterrupt:
        _report("error", "interrupted")
        return 130
    except BrokenPipeError:
        # Or Python would complain again, when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        _report("error", _cause(error))
        return 2 if isinstance(error, UsageError) else 1
    return 0


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, ValueError | ImportError | OSError):
        return str(error)
    return f"{type(error).__name__}: {error}"


def _report(kind: str, message: object) -> None:
    _say([f"mocd: {kind}: {message}"], sys.stderr)


def _say(lines: Iterable[str], stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    for line in lines:
        text = printable(line).encode(encoding, "backslashreplace").decode(encoding)
        print(text, file=stream, flush=True)


def _read(arguments: Namespace) -> Graph:
    if arguments.file is None:
        import networkx

        example = getattr(networkx, EXAMPLES[arguments.example])()
        return Graph(example, weight=arguments.weight and "weight")
    return read_graph(
        arguments.file, **{name: vars(arguments)[name] for name in READING}
    )


def _model(arguments: Namespace) -> Any:
    resolution = arguments.resolution
    settings: dict[str, Any] = {
        "random_state": arguments.seed,
        "n_threads": arguments.threads,
        "verbose": sys.stderr.isatty(),
    }
    if arguments.algorithm == "louvain":
        for option in "clusters", "max_time", "front":
            if vars(arguments)[option] is not None:
                flag = option.replace("_", "-")
                raise UsageError(f"--{flag} needs a front search, and louvain is none")
        return Louvain(1.0 if resolution is None else resolution, **settings)
    if resolution is not None:
        settings["selection"] = lambda front: front.select(resolution=resolution)
        if arguments.algorithm == "prism" and resolution > 0:
            settings["resolutions"] = resolution / 2, resolution, resolution * 2
    search = {"hpmocd": HPMOCD, "prism": PRISM, "mocdpso": MOCDPSO}[arguments.algorithm]
    return search(
        n_clusters=arguments.clusters, max_time=arguments.max_time, **settings
    )


def _detect(arguments: Namespace) -> None:
    model = _model(arguments)
    named = arguments.output, arguments.front, arguments.plot
    outputs = [name for name in named if name is not None]
    check_writable(outputs, [arguments.file] if arguments.file else [])
    figure = None if arguments.plot is None else _figure_for(arguments.plot)
    stream = sys.stderr if STANDARD_OUTPUT in outputs else sys.stdout

    graph = _read(arguments)
    _say(describe_graph(arguments.file or arguments.example, graph), stream)
    model.fit(graph)
    if arguments.output is not None:
        as_text = partition_as_json if _is_json(arguments.output) else partition_as_csv
        write(arguments.output, as_text(graph.nodes, model.labels_).encode())
    if arguments.front is not None:
        write(arguments.front, _front_table(model, _is_json(arguments.front)).encode())
    if figure is not None:
        write(arguments.plot, _picture(figure, arguments.plot, graph, model))

    count = f"{model.n_clusters_:,} communit{'y' if model.n_clusters_ == 1 else 'ies'}"
    headline = (
        f"{type(model).__name__} picked {count}, modularity {model.modularity_:.4f}"
    )
    _say([headline, *describe_partition(graph, model.labels_)], stream)
    if hasattr(model, "pareto_front_"):
        _say(describe_scales(model.pareto_front_, model.labels_), stream)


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


def _score(arguments: Namespace) -> None:
    graph = _read(arguments)
    labels = read_partition(Path(arguments.labels), graph.nodes)
    values = measure(graph, labels[None], MEASURES)[0]
    _say(describe_graph(arguments.file, graph), sys.stderr)
    lines = [
        f"{name:20}{value:.6g}" for name, value in zip(MEASURES, values, strict=True)
    ]
    _say([f"{'communities':20}{len(set(labels.tolist()))}", *lines], sys.stdout)
