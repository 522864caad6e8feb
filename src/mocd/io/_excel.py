"""Excel workbooks, whose one sheet is read like a table of text."""

from __future__ import annotations

import csv
import warnings
from dataclasses import replace
from io import BytesIO, StringIO
from typing import Any

from mocd._edges import Edges, Matrix
from mocd.io._content import damaged_as_value_error
from mocd.io._options import Options
from mocd.io._table import read_table


def read_excel(data: bytes, options: Options) -> Edges | Matrix:
    try:
        import defusedxml  # noqa: F401  (openpyxl expands XML entities without it)
        import openpyxl
    except ImportError as error:
        raise ImportError(
            f"Reading Excel needs mocd's 'excel' extra: {error}."
        ) from None

    text = StringIO()
    with damaged_as_value_error("workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles, which are not read
        book = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True)
        sheet = _choose_sheet(book.worksheets, options.sheet)
        sheet.reset_dimensions()
        rows = [list(map(_as_text, row)) for row in sheet.iter_rows(values_only=True)]
    width = max(map(len, rows), default=0)
    margin = next((i for i in range(width) if any(any(r[i : i + 1]) for r in rows)), 0)
    csv.writer(text, lineterminator="\n").writerows(
        (row + [""] * (width - len(row)))[margin:] for row in rows
    )
    table = read_table(text.getvalue().encode(), replace(options, delimiter=","))
    table.account["format"] = f"Excel {table.account['format']}"
    table.account["sheet"] = sheet.title
    return table


def _as_text(cell: Any) -> str:
    return "" if cell is None else str(cell).strip()


def _has_table(sheet: Any) -> bool:
    """Whether some row has two cells, which a sheet of notes lacks."""
    return any(sum(cell is not None for cell in row) > 1 for row in sheet.values)


def _choose_sheet(sheets: list[Any], wanted: str | int | None) -> Any:
    titles = [sheet.title for sheet in sheets]
    if wanted in titles:
        return sheets[titles.index(wanted)]
    if isinstance(wanted, int) and 0 <= wanted < len(sheets):
        return sheets[wanted]
    if wanted is not None:
        raise ValueError(f"sheet={wanted!r} is not among {titles}.")
    used = list(filter(_has_table, sheets)) or sheets[:1]
    named = [sheet for sheet in used if sheet.title.lower() in ("edges", "links")]
    if len(named or used) != 1:
        raise ValueError(
            f"it has the sheets {titles}: say which sheet holds the graph."
        )
    return (named or used)[0]
