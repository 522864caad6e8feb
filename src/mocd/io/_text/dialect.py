"""How a table is written: its delimiter, comments and decimal mark."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from mocd._graph.tables import is_number, names_ends
from mocd._utils import spelled
from mocd.io._limits import TooWideError
from mocd.io._text.scanner import Scanner
from mocd.io._values import at_line

SAMPLED_ROWS = 500
SAMPLED_FIELDS = 200_000
DELIMITERS = "\t;,| "  # in order of preference, where several fit

Row = tuple[int, list[str]]  # a line's number, and its fields


@dataclass(frozen=True)
class Dialect:
    text: bytes
    delimiter: str
    marks: str = "#%"  # these begin a comment
    hashtags: str = ""  # these begin a name, unless a blank follows
    first_line: int = 1  # all above it are comments

    def scanner(self, line: int = 1, *, is_limited: bool = True) -> Scanner:
        scanner = Scanner(self.text, self.delimiter, self.marks, self.hashtags)
        scanner.is_limited = is_limited
        scanner.skip_to(max(line, self.first_line))
        return scanner

    def sample(self, n_rows: int = SAMPLED_ROWS, line: int = 1) -> list[Row]:
        """Return the first rows; an error among them is left for the full read."""
        rows, n_fields = [], 0
        try:
            for row in islice(self.scanner(line), n_rows):
                rows.append(row)
                n_fields += len(row[1])
                if n_fields > SAMPLED_FIELDS and len(rows) > 10:
                    break
        except TooWideError:
            raise
        except ValueError:
            pass
        return rows


def filled(fields: list[str]) -> int:
    """Return the number of fields, less the empty ones at the end."""
    return next((len(fields) - i for i, text in enumerate(reversed(fields)) if text), 0)


def usual_width(rows: list[Row]) -> int:
    """Return the commonest number of fields; of equals, that of the later rows."""
    widths = Counter(len(fields) for _, fields in rows[::-1] if len(fields) > 1)
    return max(widths, key=widths.__getitem__, default=1)


def find_dialect(text: bytes, delimiter: str | None, marks: str) -> Dialect:
    if hint := re.match(rb'"?sep=([\t -!#-~])"?\n', text):
        text, delimiter = text[hint.end() - 1 :], delimiter or hint[1].decode()
    text = _without_terminators(text, delimiter)
    return Dialect(text, delimiter or _delimiter(text, marks), marks)


def _without_terminators(text: bytes, delimiter: str | None) -> bytes:
    """Drop a ``;`` or ``,`` that ends each row, and stands nowhere else."""
    lines = [line.strip() for line in text[:20_000].split(b"\n")[:-1]]
    lines = [line for line in lines if line and line[0] not in b"#%"]
    lines = lines[len(lines) > 2 :]  # a header may lack it
    for mark in b";", b",":
        is_last = (
            line.endswith(mark) and mark not in line.rstrip(mark) for line in lines
        )
        is_split = (re.search(rb"[\t ,;|]", row.rstrip(mark + b" ")) for row in lines)
        if lines and mark.decode() != delimiter and all(is_last) and all(is_split):
            rows = text.split(b"\n")
            return b"\n".join(row.rstrip(b" \t").rstrip(mark) for row in rows)
    return text


def _delimiter(text: bytes, marks: str) -> str:
    # One that the text lacks needs no trial.
    present = [each for each in DELIMITERS[:-1] if each.encode() in text]
    samples = {each: Dialect(text, each, marks).sample() for each in [*present, " "]}
    if max(map(len, samples.values())) < 2:
        samples = {each: Dialect(text, each, "", marks).sample() for each in samples}
    shares = {each: _share_that_fits(rows, each) for each, rows in samples.items()}
    best = max(samples, key=shares.__getitem__)
    # Numbers with blanks between them are no names, whatever else the line holds.
    cells = [cell for _, fields in samples[best][-20:] for cell in fields[:2]]
    words = [word for cell in cells for word in cell.split()]
    if best in "\t," and len(words) > len(cells) and all(map(is_number, words)):
        return " "
    by_blanks = [fields for _, fields in samples[" "]]
    has_decimal_commas = all(len(row) > 2 and is_number(row[-1]) for row in by_blanks)
    if best == "," and shares[" "] == shares[","] and has_decimal_commas:
        return " " if not any("," in "".join(row[:-1]) for row in by_blanks) else ","
    beaten = best + " " * (best == "\t")  # a tab is a blank too
    rivals = (each for each in samples if each not in beaten and shares[each] > 0.9)
    return next((d for d in rivals if _is_better(samples[d], samples[best], d)), best)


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


def _is_better(rows: list[Row], preferred: list[Row], delimiter: str) -> bool:
    """Whether the preferred delimiter only stands inside a field of these rows."""
    width = usual_width(rows)
    if any(len(fields) != width for _, fields in rows[1:]):
        return False
    is_even = len({len(fields) for _, fields in preferred}) == 1
    is_whole = len(rows[0][1]) == width and not is_even
    if is_whole and delimiter != " " and names_ends(rows[0][1]):
        return True
    n_shared = _shared(rows, min(width, 12))
    if is_whole and n_shared > max(_shared(preferred, 2), 2 * (delimiter == " ")):
        return True
    return n_shared > (delimiter == " ") and not _shared(preferred, 2 + is_even)


def _shared(rows: list[Row], n_columns: int) -> int:
    """Count the names that stand in two of the first columns, as nodes do."""
    columns = ({"".join(row[i : i + 1]) for _, row in rows} for i in range(n_columns))
    counts = Counter(name for column in columns for name in column if name)
    return sum(count > 1 for count in counts.values())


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
            f"the comma in {text!r} may mark decimals or thousands: set "
            f"{spelled('decimal', ',')}, or save the numbers without grouping.",
        )
    return ","
