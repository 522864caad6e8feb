"""The columns of the ends and of the weight: as given, or from the evidence."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeVar

from mocd._graph.tables.column import FEW_ROWS, Column, is_number
from mocd._graph.tables.ends import check_ends, find_ends, other_end
from mocd._graph.tables.headings import are_twins, find_column, mentions, plain
from mocd._utils import warn

MOST_AMOUNTS = 40

Read = TypeVar("Read")


class Choice(NamedTuple):
    source: Column
    target: Column
    weight: Column | None
    unused_numbers: list[Column]  # those that might have been meant as weights
    is_weight_guessed: bool = False  # from a name that need not mean a weight


def position_of(role: str, wanted: Hashable, names: Sequence[Hashable]) -> int:
    folded = [str(name).casefold() for name in names]
    if wanted in names:
        return names.index(wanted)
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return wanted
    if str(wanted).casefold() in folded:
        return folded.index(str(wanted).casefold())
    raise ValueError(f"{role}={wanted!r} is not among the columns {list(names[:40])}.")


def choose_columns(
    columns: list[Column],
    source: Hashable | None,
    target: Hashable | None,
    weight: Hashable | None,
    layer: int | None = None,
) -> Choice:
    """Find the ends that are None, and the weight if it is "auto"."""
    names = [column.name for column in columns]
    wanted = {"source": source, "target": target}
    wanted["weight"] = None if weight == "auto" else weight
    first, second, third = (
        None if name is None else columns[position_of(role, name, names)]
        for role, name in wanted.items()
    )
    free = [c for c in columns if c not in (first, second, third) and c.place != layer]
    called = _called("weight", free)
    if len(free) > (first is None) + (second is None) or weight == "auto":
        free = [column for column in free if column is not called]
    if len(free) < (first is None) + (second is None) or first is second is not None:
        raise ValueError(f"An edge needs two columns for its ends; got {names[:40]}.")
    if first is None and second is not None:
        first = _called("source", free) or other_end(second, free)
    elif first is not None and second is None:
        second = _called("target", free) or other_end(first, free)
    if first is None or second is None:
        first, second = find_ends(free, (third or called) is not None)
        check_ends(first, second, free)
    if weight != "auto" or called:
        return Choice(first, second, called if weight == "auto" else third, [])
    rest = [column for column in free if column not in (first, second)]
    numbers = [
        c for c in rest[:MOST_AMOUNTS] if _may_weigh(c) and not _is_sided(c, rest)
    ]
    if first.is_named or second.is_named:
        third = _amount(numbers)
        return Choice(first, second, third, [] if third else numbers, bool(third))
    numbers = [column for column in numbers if not _are_years(column)]
    third = _next_unnamed(rest, max(first.place, second.place), source is not None)
    if third is None and len(numbers) == 1 and source is None:
        third = numbers[0]
    if third is None and rest and _is_passed_over(rest[0]):
        numbers = [rest[0], *(column for column in numbers if column is not rest[0])]
    is_guessed = third is not None and third.place != 2
    return Choice(first, second, third, [] if third else numbers, is_guessed)


def _is_passed_over(column: Column) -> bool:
    """Whether numbers in the place of weights only look like years, or a count."""
    is_unix_time = column.is_stamp and all(len(cell) > 8 for cell in column.values)
    return column.place == 2 and column.is_numeric and not is_unix_time


def with_guessed_weight(choice: Choice, read: Callable[[Choice], Read]) -> Read:
    """Say which column was taken for the weights; drop a guess that is no weight."""
    if not choice.is_weight_guessed or choice.weight is None:
        return read(choice)
    name = choice.weight.name
    try:
        found = read(choice)
    except ValueError as error:
        found = read(choice._replace(weight=None))
        warn(
            f"The column {name!r} was ignored, as it cannot be read as weights "
            f"({str(error).rstrip('.')}). Set weight to {name!r}, or else to None."
        )
        return found
    warn(
        f"The column {name!r} was read as weights. Set weight to {name!r} to confirm "
        "that, or else to None."
    )
    return found


def _called(role: str, columns: list[Column]) -> Column | None:
    place = find_column(role, [column.name for column in columns])
    return None if place is None else columns[place]


def _may_weigh(column: Column) -> bool:
    is_label = column.is_index or mentions("id", column.name) or _numbers_rows(column)
    is_time = column.is_stamp or mentions("time", column.name)
    is_optional = "-" in column.cells  # as databases write a score that most rows lack
    return column.is_mostly_numeric and not (is_label or is_time or is_optional)


def _is_sided(column: Column, others: list[Column]) -> bool:
    """Whether it is about one end, as ``age_a`` is beside ``age_b``."""
    is_twin = any(are_twins(column.name, other.name) for other in others[:MOST_AMOUNTS])
    return is_twin or plain(column.name).startswith(("source", "target", "node"))


def _numbers_rows(column: Column) -> bool:
    return column.counts_up and len(column.cells) >= FEW_ROWS


def _are_years(column: Column) -> bool:
    return column.has_years and len(column.cells) >= FEW_ROWS


def _amount(numbers: list[Column]) -> Column | None:
    """Return the column that is named like an amount of the edge."""
    if found := _called("amount", numbers):
        return found
    amounts = [column for column in numbers if mentions("amount", column.name)]
    return amounts[0] if len(amounts) == 1 else None


def _next_unnamed(rest: list[Column], last_end: int, is_given: bool) -> Column | None:
    """Without a header, a weight follows the ends."""
    following = [column for column in rest if column.place > last_end]
    if not following or (is_given and following[0].place > 3):
        return None
    column = following[0]
    cells = [cell for cell in column.cells if cell]
    is_dated = column.is_stamp or column.is_date or _are_years(column)
    # A few words among numbers are bad weights, which the reader will point out.
    is_numeric = 2 * sum(map(is_number, cells)) >= len(cells) > 0
    return column if is_numeric and not is_dated and not _numbers_rows(column) else None
