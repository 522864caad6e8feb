"""The outputs that the flags ask for, and tables and pictures as their bytes."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from mocd.cli._arguments import UsageError
from mocd.cli._outputs import Output

DELIMITERS = {"csv": ",", "tsv": "\t"}
TABLES = *DELIMITERS, "json"
GRAPHS = "graphml", "gexf"


def planned_outputs(
    arguments: Namespace, partition_formats: Sequence[str]
) -> list[Output]:
    """Refuse a format that cannot be written, or whose library is missing."""
    return [
        *(Output("-o", name, partition_formats) for name in arguments.output),
        *(Output("--events", name, TABLES) for name in arguments.events),
        *(Output("--front", name, TABLES) for name in arguments.front),
        *(Output("--hierarchy", name, TABLES) for name in arguments.hierarchy),
        *map(_picture_output, arguments.plot),
        *(Output("--report", name, ["html"]) for name in arguments.report),
    ]


def as_text(table: Any, format: str) -> str:
    if format == "json":
        return table.to_json(orient="records", indent=1, double_precision=15) + "\n"
    return table.to_csv(index=False, sep=DELIMITERS[format], lineterminator="\n")


def _picture_output(name: str) -> Output:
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
