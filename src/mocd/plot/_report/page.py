"""A front, or a network in time, as one web page that works offline."""

from __future__ import annotations

import gzip
import json
import os
import re
from base64 import b64encode
from html import escape
from importlib.resources import files
from typing import Any

from mocd._temporal import TemporalFront, TemporalHPMOCD, TemporalMember
from mocd._utils import with_shared_docs
from mocd.io import write_file
from mocd.plot._axes import shortened
from mocd.plot._report.history import history_data
from mocd.plot._report.inline import InlineReport
from mocd.plot._report.scales import scales_data
from mocd.plot._shown import shown
from mocd.plot._streams import history_of

_SCRIPTS = "elements.js", "stops.js", "network.js", "flow.js", "panel.js", "main.js"


@with_shared_docs
def report(
    source: Any,
    path: str | os.PathLike[str] | None = None,
    *,
    title: str | None = None,
    attributes: Any = None,
    key: str = "mocd",
) -> InlineReport | None:
    """Make a web page on which to explore the communities. See :ref:`report`.

    A slider moves through the scales, or through time. A click on a community opens its
    members, its profile and its parts. The page is one file, and needs no network.

    Parameters
    ----------
    source : fitted estimator, front, the member to start at, or AnnData
        What to show. It may be of a network in time.
    path : path-like, optional
        The HTML file to write. Without it, the page is for a notebook.
    title : str, optional
        The name of the data set. By default, that of the graph or of its file.
    attributes : table, array, or names of attributes, optional
        As in :func:`mocd.metrics.describe`. The page holds their values, and ``[]``
        leaves them out. By default, the graph's own, or the ``obs`` of an AnnData.
    {cells_key}

    Returns
    -------
    object or None
        Without a path, an object that a notebook shows as the page.

    Notes
    -----
    The slider stops at up to 12 of :meth:`mocd.ParetoFront.scales`, and at fewer on a
    large graph, to keep the file small. In a dense graph, each node is drawn with only
    its strongest edges.

    Examples
    --------
    {example_model}
    >>> import pathlib, tempfile
    >>> from mocd import plot
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plot.report(model, pathlib.Path(folder) / "report.html")
    """
    page = report_page(source, title, attributes, key)
    if path is None:
        return InlineReport(page.decode())
    write_file(path, page)
    return None


def report_page(
    source: Any, title: str | None = None, attributes: Any = None, key: str = "mocd"
) -> bytes:
    if isinstance(source, TemporalHPMOCD | TemporalFront | TemporalMember):
        data = history_data(history_of(source), attributes)
    else:
        data = scales_data(shown(source, key), attributes)
    name = data.pop("name")  # the script never reads it
    title = title or name or "Communities"
    packed = json.dumps(data, separators=(",", ":"), allow_nan=False).encode()
    parts = {
        # In base 64, no name can end the element that holds it.
        "data": b64encode(gzip.compress(packed, 5, mtime=0)).decode(),
        "title": escape(shortened(title, 200)),
        "style": _text_of("style.css"),
        "script": "\n".join(map(_text_of, _SCRIPTS)),
    }
    marks = re.compile(f"@({'|'.join(parts)})@")
    return marks.sub(lambda mark: parts[mark[1]], _text_of("page.html")).encode()


def _text_of(name: str) -> str:
    return files("mocd.plot._report").joinpath(name).read_text(encoding="utf-8")
