"""The top of a table: its titles, its header, and the names of its columns."""

from __future__ import annotations

import re
from collections.abc import Hashable
from dataclasses import dataclass, replace

from mocd._graph.tables import (
    Column,
    are_twins,
    find_column,
    is_called,
    is_number,
    is_weight_name,
    names_ends,
    words_of,
)
from mocd.io._text.dialect import Dialect, Row, filled, usual_width

MAX_TITLE_ROWS = 10
# Words that head a column of nodes, and that hardly anyone would call a node.
_NOUNS = """id name node label vertex person people friend author coauthor user item
protein actor movie follower followee followed ego alter caller callee recipient citing
cited parent child member group subject object predator prey plant pollinator customer
product employee manager word term document winner loser gene"""
NOUNS = frozenset(_NOUNS.split())


@dataclass
class TableHead:
    n_titles: int
    names: list[Hashable]  # columns without a header go by their position
    body: list[Row]
    preamble: str  # the lines above the table
    is_guessed: bool = False  # only the look of its names made the first row a header

    @property
    def has_header(self) -> bool:
        return self.names[:1] != [0]


def read_head(dialect: Dialect, rows: list[Row], header: bool | None) -> TableHead:
    rows = _with_row_names(dialect, rows) if header is not False else rows
    n_titles = _count_titles(rows, header)
    rows = rows[n_titles:]
    above = _lines_above(dialect, rows)
    is_guessed = False
    if header is None:
        header = _is_header(rows[0][1], rows[1:])
        header = header or (is_guessed := _looks_like_header(rows[0][1], rows[1:]))
    body = rows[1:] if header else rows
    if not body:
        next(dialect.scanner(rows[0][0] + 1), None)
        raise ValueError("it holds no edges.")
    names = rows[0][1] if header else commented_header(dialect, body)
    columns: list[Hashable]
    if names is None:
        columns = list(range(min(usual_width(body), max(filled(f) for _, f in body))))
    else:
        # An empty name at the end is a column only if every row fills it.
        width = max(filled(names), min(len(names), *(filled(f) for _, f in body)))
        columns = [re.sub(r"^[#%](?=\w)", "", names[0]), *names[1:width]]
    return TableHead(n_titles, columns, body, "\n".join(above), is_guessed)


def columns_of(names: list[Hashable], rows: list[Row]) -> list[Column]:
    blank = [""] * len(names)
    padded = (row if len(row) >= len(names) else row + blank for _, row in rows)
    cells = zip(names, zip(*padded, strict=False), strict=False)
    return [Column(i, name, list(column)) for i, (name, column) in enumerate(cells)]


def _lines_above(dialect: Dialect, rows: list[Row]) -> list[str]:
    lines = dialect.text[:100_000].split(b"\n", rows[0][0] - 1)[:-1]
    return [line.decode(errors="ignore") for line in lines]


def _with_row_names(dialect: Dialect, rows: list[Row]) -> list[Row]:
    """R begins each row with its name, for which the header has no field."""
    width = usual_width(rows)
    for index, (line, fields) in enumerate(rows[:MAX_TITLE_ROWS]):
        rest = rows[index + 1 :]
        if len(fields) == width - 1 > 1 and rest and not any(map(is_number, fields)):
            keys = Column(0, 0, [row[0] for _, row in rest])
            start = dialect.text[:100_000].split(b"\n")[line - 1 : line]
            is_quoted = b"".join(start).startswith(b'"')
            is_named = is_quoted or names_ends(fields) or are_twins(*fields[:2])
            is_counted = keys.counts_up and dialect.delimiter != " "
            is_whole = all(len(row) == width for _, row in rest[:5])
            is_whole = is_whole and any(row[-1] for _, row in rest)
            if keys.is_unique and is_whole and (is_named or is_counted):
                return [*rows[:index], (line, ["", *fields]), *rest]
    return rows


def _count_titles(rows: list[Row], header: bool | None) -> int:
    width = usual_width(rows)
    for index, (_, fields) in enumerate(rows[:MAX_TITLE_ROWS]):
        # Names as short as u and v may be nodes, unless they come first.
        is_header = names_ends(fields) and (index == 0 or len("".join(fields)) > 5)
        rest = rows[index + 1 :]
        if is_header and header is not False and not _belongs(fields, rest):
            return 0 if any(_recurs(row, rest) for _, row in rows[:index]) else index
    if header is not False and len(rows) > 3 and _heads_groups(rows):
        return 1
    is_numeric = all(map(is_number, rows[-1][1][:2]))
    for index, (_, fields) in enumerate(rows[:MAX_TITLE_ROWS]):
        is_title = sum(map(bool, fields)) == 1 or (is_numeric and len(fields) != width)
        if not is_title or is_number(fields[0]) or _recurs(fields, rows[index + 1 :]):
            return index
    return 0


def _heads_groups(rows: list[Row]) -> bool:
    """Whether the first row only names groups of the columns that the second names."""
    (_, first), (_, second), *rest = rows
    is_sparser = len(set(first) - {""}) < len(set(second) - {""})
    is_text = not any(map(is_number, first + second)) and not _recurs(first, rest)
    return is_sparser and is_text and _is_header(second, rest)


def _recurs(fields: list[str], rows: list[Row]) -> bool:
    """Whether a name of this row stands in a later one, which is no copy of it."""
    names = set(fields[:2]) - {""}
    return any(names.intersection(row[:2]) for _, row in rows if row != fields)


def _belongs(fields: list[str], rows: list[Row]) -> bool:
    """Whether the row is like the others, as "node1 node2" is above "node3 node4"."""
    if _recurs(fields, rows) or any(map(is_number, fields)):
        return True
    are_called = None not in (
        find_column("source", fields),
        find_column("target", fields),
    )
    if are_called and not fields[0][-1:].isdigit():
        return False
    if any(is_number(cell) for _, row in rows[:20] for cell in row):
        return False
    stems = {tuple(words_of(row[0])[:-1]) for _, row in rows[:20]} - {()}
    return tuple(words_of(fields[0])[:-1]) in stems


def _is_header(first: list[str], rest: list[Row]) -> bool:
    if any(map(is_number, first)):
        return _numbers_columns(first, rest)
    if names_ends(first):
        is_long = len("".join(first)) > 5 and find_column("source", first) is not None
        return not _belongs(first, rest) or (is_long and not first[0][-1:].isdigit())
    if _recurs(first, rest):
        return False
    if find_column("weight", first[2:]) is not None or (
        len(first) > 2 and not first[0]
    ):
        return True
    columns = columns_of(list(first[:200]), rest)
    if any(column.name in column.values for column in columns):
        return False
    return any(
        column.name
        and (
            column.is_numeric
            or _heads_numbers(column)
            or _heads_dates(column)
            or _is_truth(column)
        )
        for column in columns
    )


def _heads_numbers(column: Column) -> bool:
    """Among ids, one more word would be no header; the ends come first."""
    return column.place > 1 and column.is_mostly_numeric


def _heads_dates(column: Column) -> bool:
    return column.is_date and not Column(0, 0, [str(column.name)]).is_date


def _is_truth(column: Column) -> bool:
    words = {"true", "false", "yes", "no"}
    return (
        column.is_flag
        and str(column.name).lower() not in words
        and (min(map(len, column.values)) > 1)
    )


def _numbers_columns(first: list[str], rest: list[Row]) -> bool:
    """pandas calls unnamed columns 0, 1 and so on."""
    names = first[not first[0] :]
    if len(names) < 2 or names != list(map(str, range(len(names)))):
        return False
    is_text = not any(is_number(cell) for _, row in rest for cell in row[:2])
    return bool(rest) and (not first[0] or is_text)


def _shape(name: str) -> tuple[bool, bool, bool]:
    return name.islower(), name.isupper(), any(map(str.isdigit, name))


def _looks_like_header(first: list[str], rest: list[Row]) -> bool:
    """Above text, only the words and the spelling of a row can set it apart."""
    if len(rest) < 3 or sum(map(bool, first)) < 2 or any(map(is_number, first)):
        return False
    cells = {cell for _, row in rest for cell in row if cell}
    if len(first) < 2 or not cells.isdisjoint(first) or _belongs(first, rest):
        return False
    n_nouns = sum(not NOUNS.isdisjoint(words_of(name)) for name in first[:12])
    if n_nouns > 1 or is_called("node", first[0]):
        return True
    sizes = [len(column.values) for column in columns_of(list(first[:12]), rest)]
    if len(first) > 2 and 0 < 5 * min(sizes) <= len(rest) and min(sizes) <= 10:
        return True  # a column of few values has one more, and only here
    shapes = [
        {_shape("".join(row[i : i + 1])) for _, row in rest}
        for i in range(len(first[:12]))
    ]
    unlike = (
        _shape(name) not in seen
        for name, seen in zip(first, shapes, strict=False)
        if len(seen) < 3
    )
    is_unlike = sum(unlike) > 1
    is_marked = first[0].startswith(("#", "%")) and not any(
        cell[:1] in "#%" for cell in cells
    )
    is_twin = are_twins(*first[:2]) and first[0].lower() in ("v1", "x1", "col1")
    return (is_unlike and len(rest) > 4) or is_marked or is_twin


def commented_header(dialect: Dialect, body: list[Row]) -> list[str] | None:
    """Return the names in a last comment such as ``# FromNodeId ToNodeId``."""
    above = _lines_above(dialect, body)
    last = next((line for line in reversed(above) if line.strip()), "").lstrip("#% ")
    for delimiter in dict.fromkeys(dialect.delimiter + " "):
        alone = replace(dialect, text=last.encode(), delimiter=delimiter, first_line=1)
        for _, names in alone.sample():
            if len(names) == usual_width(body) and _is_telling(names):
                return names
    return None


def _is_telling(names: list[str]) -> bool:
    """Whether these words are a header that says more than the order of columns."""
    is_weighted = any(is_weight_name(name) for name in names[:50])
    is_weighted = is_weighted and len(names) > 2
    return names_ends(names) or (is_weighted and not any(map(is_number, names)))
