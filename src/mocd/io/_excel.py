"""Excel workbooks, whose one sheet is read like a table of text."""

from __future__ import annotations

import csv
import warnings
from dataclasses import replace
from io import BytesIO, StringIO
from itertools import islice
from typing import Any

from mocd._graph import Edges, Matrix
from mocd.io._content import damaged_as_value_error
from mocd.io._limits import check_expansion, expansion_limit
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
        rows = _rows_of(sheet, expansion_limit(len(data)))
    filled = [row for row in rows if row]
    width = max(map(len, filled), default=0)
    check_expansion(len(filled) * width, expansion_limit(len(data)))
    margin = min((list(map(bool, row)).index(True) for row in filled), default=0)
    csv.writer(text, lineterminator="\n").writerows(
        row and (row + [""] * (width - len(row)))[margin:] for row in rows
    )
    table = read_table(text.getvalue().encode(), replace(options, delimiter=","))
    table.account["format"] = f"Excel {table.account['format']}"
    table.account["sheet"] = sheet.title
    return table


def _rows_of(sheet: Any, limit: int) -> list[list[str]]:
    """A far-off cell takes a few bytes in the file, and a whole row here."""
    rows, n_cells = [], 0
    for cells in sheet.iter_rows(values_only=True):
        n_cells += len(cells) + 8
        check_expansion(8 * n_cells, limit)
        row = ["" if cell is None else str(cell).strip() for cell in cells]
        rows.append(row if any(row) else [])
    return rows


def _has_table(sheet: Any) -> bool:
    """Whether an early row has two cells, which a sheet of notes lacks."""
    rows = islice(sheet.values, 1000)
    return any(sum(cell is not None for cell in row) > 1 for row in rows)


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
