"""How a table is written: its delimiter, comments and decimal mark."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from mocd.io._options import Options
from mocd.io._scanner import Scanner
from mocd.io._values import at_line, is_number

SAMPLED_ROWS = 500
SAMPLED_FIELDS = 200_000
DELIMITERS = "\t;,| "  # in order of preference, where several fit

Row = tuple[int, list[str]]  # a line's number, and its fields


@dataclass(frozen=True)
class Dialect:
    text: bytes
    delimiter: str
    marks: str = "#%"
    hashtags: bool = False

    def scanner(self, line: int = 1) -> Scanner:
        scanner = Scanner(self.text, self.delimiter, self.marks, self.hashtags)
        scanner.skip_to(line)
        return scanner

    def sample(self) -> list[Row]:
        """Return the first rows; an error among them is left for the full read."""
        rows, n_fields = [], 0
        with suppress(ValueError):
            for row in islice(self.scanner(), SAMPLED_ROWS):
                rows.append(row)
                n_fields += len(row[1])
                if n_fields > SAMPLED_FIELDS and len(rows) > 10:
                    break
        return rows


def filled(fields: list[str]) -> int:
    """Return the number of fields, less the empty ones at the end."""
    return next((len(fields) - i for i, text in enumerate(fields[::-1]) if text), 0)


def usual_width(rows: list[Row]) -> int:
    """Return the commonest number of fields; of equals, that of the later rows."""
    widths = Counter(len(fields) for _, fields in rows[::-1] if len(fields) > 1)
    return max(widths, key=widths.__getitem__, default=1)


def find_dialect(text: bytes, options: Options) -> Dialect:
    marks = "#%" if options.comments is None else options.comments
    delimiter = options.delimiter
    if hint := re.match(rb'"?sep=([\t -!#-~])"?\n', text):
        text, delimiter = text[hint.end() - 1 :], delimiter or hint[1].decode()
    may_tag = options.comments is None
    dialect = Dialect(text, delimiter or _delimiter(text, marks, may_tag), marks)
    if may_tag and _has_hashtags(dialect):
        return replace(dialect, hashtags=True)
    return dialect


def _delimiter(text: bytes, marks: str, may_tag: bool) -> str:
    samples = {each: Dialect(text, each, marks).sample() for each in DELIMITERS}
    if may_tag and sum(len(rows) for rows in samples.values()) == 0:
        samples = {each: Dialect(text, each, marks, True).sample() for each in samples}
    shares = {each: _share_that_fits(rows, each) for each, rows in samples.items()}
    best = max(DELIMITERS, key=shares.__getitem__)
    # Numbers with blanks between them are no names, whatever else the line holds.
    cells = [cell for _, fields in samples[best][-20:] for cell in fields[:2]]
    words = [word for cell in cells for word in cell.split()]
    if best in "\t," and len(words) > len(cells) and all(map(is_number, words)):
        return " "
    by_blanks = [fields for _, fields in samples[" "]]
    has_decimal_commas = all(len(row) > 2 and is_number(row[-1]) for row in by_blanks)
    if best == "," and shares[" "] == shares[","] and has_decimal_commas:
        return " " if not any("," in "".join(row[:-1]) for row in by_blanks) else ","
    return best


def _share_that_fits(rows: list[Row], delimiter: str) -> float:
    """A stray delimiter is an accident, but blanks also stand inside names."""
    width = usual_width(rows)
    counts = [len(fields) for _, fields in rows]
    if width == 1:
        return 0
    counts = counts[min(counts.index(width), len(counts) // 2) :]  # less any title
    if delimiter == " ":
        return counts.count(width) / len(counts)
    share = sum(count > 1 for count in counts) / len(counts)
    return 1 if share > 0.6 and delimiter != "," else share + 0.3 * (0.6 < share < 1)


def _has_hashtags(dialect: Dialect) -> bool:
    """Whether a line such as ``#python,#rust`` is an edge rather than a comment."""
    plain = [fields for _, fields in dialect.sample()]
    if plain and all(is_number(name) for fields in plain[1:] for name in fields[:2]):
        return len(plain) == 1 and not any(map(is_number, plain[0]))
    rows = replace(dialect, hashtags=True).sample()
    width = usual_width(rows)
    tagged = [fields for _, fields in rows if fields[0].startswith(("#", "%"))]
    if any(len(fields) != width for fields in tagged):
        return False
    ends = (fields[1] for _, fields in rows if len(fields) > 1)
    return dialect.delimiter != " " or any(re.match(r"[#%]\w", name) for name in ends)


def find_decimal(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """Return the decimal mark of these (line, text) numbers, unless it is ambiguous."""
    marked = [(line, text) for line, text in cells if "," in text and is_number(text)]
    if not marked:
        return "."
    grouped = re.compile(r"[1-9]\d{0,2}(,\d{3})+")
    if delimiter != ";" and all(grouped.fullmatch(text) for _, text in marked):
        line, text = marked[0]
        raise at_line(
            line,
            f"the comma in {text!r} may mark decimals or thousands: set decimal to "
            "',', or save the numbers without grouping.",
        )
    return ","
