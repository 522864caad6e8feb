"""Single values of a text file, and errors that name their line."""

from __future__ import annotations

import math
import re

_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)


def at_line(line: int, cause: str) -> ValueError:
    return ValueError(f"line {line}: {cause}")


def bad_weight(line: int, text: str, is_negative: bool) -> ValueError:
    problem = "is not a finite number"
    if is_negative and math.isfinite(float(text.replace(",", "."))):
        problem = "is negative. If such edges repel, set signed to True"
    return at_line(line, f"the weight {text[:40]!r} {problem}.")


def is_number(text: str) -> bool:
    """Whether the text is a number, with a decimal point or a decimal comma."""
    return _NUMBER.fullmatch(text) is not None


def read_weight(
    text: str, line: int, decimal: str = ".", *, signed: bool = False
) -> float:
    try:
        value = float(
            text.replace(".", "?").replace(",", ".") if decimal == "," else text
        )
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or (value < 0 and not signed):
        raise bad_weight(line, text, value < 0)
    return value


def read_count(text: str, line: int, what: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 100):
        raise at_line(line, f"expected {what}, found {text[:40]!r}.")
    return int(text)


def read_node(text: str, line: int, n_nodes: int) -> int:
    """Return the position of a node that is numbered from 1."""
    number = read_count(text, line, "a node's number")
    if not 1 <= number <= n_nodes:
        raise at_line(line, f"node {number} is not among 1 to {n_nodes}.")
    return number - 1
