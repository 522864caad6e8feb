"""A front as one web page, which works offline."""

from __future__ import annotations

import gzip
import json
import os
import re
from base64 import b64encode
from importlib.resources import files
from typing import Any

from mocd._search import ranked_labels_of
from mocd._utils import with_shared_docs
from mocd.io import write_file
from mocd.plot._axes import front_and_pick
from mocd.plot._report_data import report_data


@with_shared_docs
def report(source: Any, path: str | os.PathLike[str]) -> None:
    """Write a web page on which to explore the scales of a front.

    A slider moves through the scales. The page shows the network, the flow of nodes
    between scales, and each community's size and leading nodes. It finds nodes by name,
    and saves the chosen partition as CSV. It is one file, and needs no network.

    Parameters
    ----------
    source : fitted estimator, ParetoFront, or the member to start at
        The front to show.
    path : path-like
        The HTML file to write.

    Examples
    --------
    {example_model}
    >>> import pathlib, tempfile
    >>> from mocd import plot
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plot.report(model, pathlib.Path(folder) / "report.html")
    """
    write_file(path, report_page(source))


def plotly_script() -> str:
    try:
        from plotly.offline import get_plotlyjs
    except ImportError as error:
        raise ImportError(f"The report needs mocd's 'plot' extra: {error}.") from None
    return str(get_plotlyjs())


def report_page(source: Any) -> bytes:
    script = plotly_script()
    front, pick, _ = front_and_pick(source)
    labels = ranked_labels_of(source) if hasattr(source, "labels_") else pick.labels
    data = json.dumps(report_data(front, pick, labels), separators=(",", ":"))
    folder = files("mocd.plot")
    parts = {
        # In base 64, no name can end the element that holds it.
        "data": b64encode(gzip.compress(data.encode(), 5, mtime=0)).decode(),
        "plotly": script,
        "script": folder.joinpath("report.js").read_text(encoding="utf-8"),
    }
    page = folder.joinpath("report.html").read_text(encoding="utf-8")
    return re.sub(r"@(data|plotly|script)@", lambda name: parts[name[1]], page).encode()
