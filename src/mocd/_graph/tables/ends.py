"""Which two columns are the ends of the edges.

Ends draw on one set of names, or on two sets with nothing in common. Shared text is
strong evidence. Shared numbers are weak, since small counts meet by chance.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from mocd._graph.tables.column import FEW_ROWS, Column
from mocd._graph.tables.headings import (
    are_twins,
    find_column,
    is_called,
    is_weight_name,
    mentions,
)

MOST_CANDIDATES = 40
# The share of two columns' names that both hold: a trace, and too much for chance.
SLIGHT_OVERLAP, STRONG_OVERLAP = 0.1, 0.4
FEW_KINDS = 5  # a column of no more values may be a category


class UnclearTableError(ValueError):
    """The content does not say which columns are the ends."""


@dataclass
class Pair:
    first: Column
    second: Column

    @property
    def columns(self) -> tuple[Column, Column]:
        return self.first, self.second

    @cached_property
    def size(self) -> int:
        return len(self.first.values | self.second.values)

    @cached_property
    def rows(self) -> list[tuple[str, str]]:
        return list(zip(self.first.cells, self.second.cells, strict=True))

    @cached_property
    def loop_share(self) -> float:
        return sum(one == other for one, other in self.rows) / max(len(self.rows), 1)

    @cached_property
    def overlap(self) -> float:
        shared = len(self.first.values & self.second.values)
        # A column that mostly repeats the other is its label, not its partner.
        return shared / self.size if shared and self.loop_share < 0.7 else 0

    @property
    def distinct_share(self) -> float:
        return len(set(self.rows)) / max(len(self.rows), 1)

    @property
    def is_simple(self) -> bool:
        """Whether no row is a loop or a repeat, which chance would soon bring."""
        return self.loop_share == 0 and len(set(map(frozenset, self.rows))) == len(
            self.rows
        )

    @property
    def looks_like_edges(self) -> bool:
        if self.is_twin or self.is_text:
            return self.is_twin or self.overlap > 0
        is_enough = len(self.rows) >= FEW_ROWS and self.size > FEW_KINDS
        recur = not any(column.is_unique for column in self.columns)
        return is_enough and recur and self.overlap > 0 and self.loop_share < 0.05

    @property
    def is_text(self) -> bool:
        return not (self.first.is_numeric or self.second.is_numeric)

    @property
    def is_numeric(self) -> bool:
        return self.first.is_numeric and self.second.is_numeric

    @property
    def is_twin(self) -> bool:
        return are_twins(self.first.name, self.second.name)

    @property
    def has_gaps(self) -> bool:
        return self.first.has_gaps or self.second.has_gaps

    def explains(self, other: Pair) -> bool:
        """Whether the other's cells are attributes of the nodes that these name."""
        if any(c.is_unique or c in other.columns for c in self.columns):
            return False
        names = self.first.cells + self.second.cells
        facts = set(zip(names, other.first.cells + other.second.cells, strict=True))
        return len(facts) == len(set(names)) < 0.9 * len(names)

    def __str__(self) -> str:
        return f"{self.first.name!r} and {self.second.name!r}"


def _unclear(one: Pair, other: Pair) -> UnclearTableError:
    hint = "" if one.first.is_named else " (from 0), or format to 'adjlist'"
    return UnclearTableError(
        f"the ends of its edges may be the columns {one}, or {other}: set source and "
        f"target{hint}."
    )


def node_table_error(key: Column) -> UnclearTableError:
    return UnclearTableError(
        f"it looks like a table of nodes, not of edges: column {key.name!r} names each "
        "row once, and no two columns share their names. If it does list edges, set "
        "source and target."
    )


def find_ends(columns: list[Column], has_weights: bool) -> tuple[Column, Column]:
    """Return source and target among two or more columns."""
    pair = Pair(*columns[:2])
    if len(columns) > 2:
        pair = _by_name(columns) or _by_content(columns, has_weights)
    first, second = pair.columns
    is_turned = is_called("target", first.name) or is_called("source", second.name)
    is_kept = is_called("source", first.name) and is_called("source", second.name)
    return (second, first) if is_turned and not is_kept else (first, second)


def check_ends(first: Column, second: Column, columns: list[Column]) -> None:
    """Refuse the best two columns of a header's table if even they hold no nodes."""
    ends = first, second
    if not first.is_named or len(first.cells) < FEW_KINDS:
        return
    marks = [c for c in columns[:MOST_CANDIDATES] if c.is_mostly_binary]
    if (
        len(marks) > 1
        and (first in marks or second in marks)
        and not _called_pair(columns)
    ):
        raise UnclearTableError(
            f"the columns {[c.name for c in marks[:5]]} hold 0 and 1, as in a matrix. "
            "That needs names in its first column, and numbers in all the others. For "
            "a list of edges, set source and target."
        )
    for end in ends:
        is_amount = (
            end.is_numeric and is_weight_name(end.name) and not Pair(*ends).overlap
        )
        if is_amount or (end.is_date and len(columns) > 2 and not Pair(*ends).is_twin):
            raise UnclearTableError(
                f"an edge needs two ends, but the column {end.name!r} seems to hold "
                f"{'weights' if is_amount else 'dates'}: set source and target."
            )


def other_end(end: Column, columns: list[Column]) -> Column:
    usable = _usable(columns) or columns
    is_partner = (c for c in usable if not c.is_numeric and Pair(end, c).overlap)
    return usable[0] if Pair(end, usable[0]).overlap else next(is_partner, usable[0])


def _usable(columns: list[Column]) -> list[Column]:
    def is_usable(column: Column) -> bool:
        is_amount = is_weight_name(column.name)
        is_word_flag = (
            column.is_flag
            and not column.is_numeric
            and max(map(len, column.values)) > 1
        )
        return bool(column.values) and not (
            column.is_index
            or column.is_time
            or column.has_fractions
            or is_word_flag
            or (
                is_amount
                and column.is_mostly_numeric
                and not _has_twin(column, columns[:2])
            )
        )

    return list(filter(is_usable, columns[: 5 * MOST_CANDIDATES]))[:MOST_CANDIDATES]


def _has_twin(column: Column, others: list[Column]) -> bool:
    return any(are_twins(column.name, other.name) for other in others)


def _called_pair(columns: list[Column]) -> Pair | None:
    names = [column.name for column in columns]
    source, target = find_column("source", names), find_column("target", names)
    return (
        None
        if source is None or target is None
        else Pair(columns[source], columns[target])
    )


def _by_name(columns: list[Column]) -> Pair | None:
    """Trust ``source`` and ``target``, unless they hold a period or a provenance."""
    named = _called_pair(columns)
    if named is None:
        return None
    source, target = named.first.place, named.second.place
    rest = [column for column in columns if column not in named.columns]
    others = _usable(rest)
    if len(others) > 1 and _is_period(named, others):
        return _by_name(rest) or _by_content(rest, True)
    is_category = len(named.first.values) <= FEW_KINDS or source > target
    if named.overlap or not is_category or named.first.is_numeric:
        return named
    spare = [column for column in columns if column is not named.first]
    if (again := _called_pair(spare)) and again.overlap:
        return again
    for other in others:
        rival = Pair(other, named.second)
        is_finer = len(other.values) > len(named.first.values)
        if is_finer and rival.is_text and rival.overlap >= SLIGHT_OVERLAP:
            return rival
        if is_finer and other.place < named.second.place and not other.is_unique:
            if source > target:
                return rival
            if named.distinct_share < rival.distinct_share:
                raise _unclear(named, rival)
    return named


def _is_period(pair: Pair, others: list[Column]) -> bool:
    if all(column.is_date for column in pair.columns):
        return True
    if str(pair.first.name).lower() not in ("start", "from") or not pair.is_numeric:
        return False
    is_ordered = all((len(a), a) <= (len(b), b) for a, b in pair.rows if a and b)
    is_dated = all(column.is_stamp or column.has_years for column in pair.columns)
    rival = Pair(*others[:2])
    is_attribute = pair.explains(rival)
    is_rival = (
        rival.is_text and rival.overlap > 0 and rival.first.place < pair.first.place
    )
    return is_ordered and not is_attribute and (is_dated or is_rival)


def _by_content(columns: list[Column], has_weights: bool) -> Pair:
    usable, custom = _usable(columns), Pair(*columns[:2])
    is_named = custom.first.is_named
    if len(usable) < 2:
        return _last_resort(columns, usable)
    if _is_unchallenged(custom, usable):
        return custom
    usable = _without_row_facts(usable)
    pairs = [Pair(*pair) for pair in combinations(usable, 2)]
    linked = [pair for pair in pairs if pair.overlap or pair.is_twin]
    if texts := [pair for pair in linked if pair.is_text]:
        pair = _beside_text(pairs[0], texts)
    elif linked:
        pair = _among_numbers(pairs[0], linked)
    else:
        pair = _two_modes(usable, has_weights or columns[0].is_index)
    if is_named:
        return _finest(pair, linked)
    is_flawed = pair.loop_share > 0 or pair.distinct_share < 1 or not pair.overlap
    for rival in linked if is_flawed and not pair.is_text else ():
        is_sound = rival.looks_like_edges and rival.is_simple and rival is not pair
        if is_sound and rival.overlap >= STRONG_OVERLAP:
            raise _unclear(pair, rival)
    # Only clear evidence outweighs the custom that the ends come first.
    if pair.columns != custom.columns and pair.is_numeric and custom.is_numeric:
        if custom.overlap >= SLIGHT_OVERLAP > pair.overlap:
            raise _unclear(custom, pair)
        return pair if pair.overlap >= SLIGHT_OVERLAP else custom
    return pair


def _is_unchallenged(custom: Pair, usable: list[Column]) -> bool:
    """Whether the first two columns are like numbers, and no others look like edges."""
    first, second = custom.columns
    looks = {(c.is_stamp, c.has_fractions) for c in custom.columns}
    is_other = (
        c.is_index or is_weight_name(c.name) or mentions("time", c.name)
        for c in custom.columns
    )
    if not custom.is_numeric or len(looks) > 1 or any(is_other):
        return False
    is_tree = mentions("partner", second.name) or len(second.values) == 1
    is_key = (
        mentions("id", first.name)
        or is_called("node", first.name)
        or not custom.overlap
    )
    if first.counts_up and is_key and not is_tree and not custom.is_twin:
        return False
    pairs = (Pair(*pair) for pair in combinations(usable, 2) if pair != custom.columns)
    return not any(pair.looks_like_edges for pair in pairs)


def _without_row_facts(columns: list[Column]) -> list[Column]:
    """Leave out keys, years and categories, if two other columns share their names."""

    def is_fact(column: Column) -> bool:
        if column.is_numeric:
            is_late = column.counts_up and column is not columns[0]
            is_late = is_late and not _has_twin(column, columns)
            return is_late or (column.has_years and is_alone(column, STRONG_OVERLAP))
        is_plain = column.is_unique or len(column.values) <= 3 * FEW_KINDS
        return is_plain and is_alone(column)

    def is_alone(column: Column, chance: float = 0) -> bool:
        others = (other for other in columns if other is not column)
        return all(Pair(column, other).overlap <= chance for other in others)

    if len(columns[0].cells) < FEW_ROWS:
        return columns
    rest = [column for column in columns if not is_fact(column)]
    pairs = (Pair(*pair) for pair in combinations(rest, 2))
    likely = (pair for pair in pairs if pair.looks_like_edges)
    best = max(likely, key=lambda pair: pair.overlap, default=None)
    if best is None or best.overlap < SLIGHT_OVERLAP:
        return columns
    # People and their clubs may come first, with two facts that happen to meet.
    leading = Pair(*columns[:2])
    is_two_mode = leading.is_text and leading.distinct_share > 0.9
    if (
        is_two_mode
        and not best.is_twin
        and not best.is_text
        and not leading.first.is_named
    ):
        is_keyed = any(c.is_unique for c in leading.columns) and best.is_simple
        if not is_keyed and best.is_simple:
            raise _unclear(leading, best)
        return rest if is_keyed else columns
    return (
        columns
        if is_two_mode and not leading.first.is_unique and leading.explains(best)
        else rest
    )


def _last_resort(columns: list[Column], usable: list[Column]) -> Pair:
    """Too few columns look like names, so ids must look like something else."""
    left = [column for column in columns if not column.is_index]
    if len(left) < 2:
        raise node_table_error(columns[0])
    pair = Pair(*left[:2])
    if pair.overlap or pair.is_twin or not pair.first.is_named or len(left) == 2:
        return pair
    if any(column.has_fractions or column.is_date for column in pair.columns):
        if usable and usable[0].is_unique:
            raise node_table_error(usable[0])
        raise UnclearTableError(
            f"no two of the columns {[column.name for column in columns[:12]]} look "
            "like the ends of edges: set source and target."
        )
    return pair


def _beside_text(leading: Pair, texts: list[Pair]) -> Pair:
    """Weigh the first two columns against the first that share text."""
    text = next((pair for pair in texts if pair.overlap >= SLIGHT_OVERLAP), texts[0])
    if leading is texts[0] and (leading.size >= text.size or leading.is_twin):
        return leading
    if leading.explains(text):
        return leading
    if leading.is_numeric and leading.overlap and leading.size >= text.size:
        if not any(column.counts_up for column in leading.columns):
            if text.distinct_share < leading.distinct_share or leading.is_twin:
                return leading
            raise _unclear(leading, text)
        if mentions("partner", leading.second.name):
            return leading
    if text.overlap >= SLIGHT_OVERLAP or text.is_twin:
        return text
    is_filler = [c.is_unique or len(c.values) <= FEW_KINDS for c in leading.columns]
    if any(is_filler):
        raise _unclear(leading, text)
    return leading


def _among_numbers(leading: Pair, linked: list[Pair]) -> Pair:
    is_named, counter = leading.first.is_named, leading.first.counts_up
    if counter and mentions("partner", leading.second.name):
        return leading
    rivals = [pair for pair in linked if pair is not leading]
    if counter:
        rivals = [pair for pair in rivals if leading.first not in pair.columns]
    elif leading.is_twin:
        return leading
    if not is_named and not leading.second.is_numeric and not counter:
        rivals = [pair for pair in rivals if leading.first in pair.columns]
    elif not is_named and leading.is_numeric:
        # In "1 101 3", a weight that looks like a source is chance.
        rivals = [pair for pair in rivals if leading.first not in pair.columns]
    if not rivals:
        return _without_rival(leading, linked)
    rival = max(rivals, key=lambda pair: (pair.is_twin, pair.overlap * pair.size))
    if counter:
        simple = [pair for pair in rivals if pair.is_simple and not is_named]
        return _beside_counter(leading, max(simple or [rival], key=lambda p: p.overlap))
    is_strong = rival.overlap >= max(STRONG_OVERLAP, 1.5 * leading.overlap)
    is_mixed = not leading.is_text and not leading.is_numeric
    if leading.explains(rival) or not (is_strong or rival.is_twin):
        return leading
    if is_mixed and (rival.is_twin or rival.size > FEW_KINDS):
        return rival
    if rival.is_twin and rival.size >= leading.size / 2:
        return rival
    is_small = len(rival.rows) < FEW_ROWS or rival.size <= FEW_KINDS
    if not rival.is_twin and (is_small or rival.loop_share > 0.05):
        return leading
    raise _unclear(leading, rival)


def _without_rival(leading: Pair, linked: list[Pair]) -> Pair:
    """Row numbers overlap with any small numbers, and that proves nothing."""
    key = leading.first
    others = [pair.second for pair in linked if pair is not leading]
    if key.counts_up and key.is_named and not leading.is_twin:
        if not leading.overlap:
            raise node_table_error(key)
        if others and is_called("node", key.name):
            raise _unclear(leading, Pair(leading.second, others[0]))
    return leading


def _beside_counter(leading: Pair, rival: Pair) -> Pair:
    """The first column counts up: it numbers the rows, or it lists a tree's nodes."""
    key = leading.first
    is_strong = rival.overlap >= STRONG_OVERLAP
    if leading.is_twin and not is_strong:
        return leading
    if key.is_named and (rival.is_twin or is_strong and mentions("id", key.name)):
        return rival
    if is_strong and not leading.overlap:
        return rival
    is_likely = rival.is_simple and (is_strong or not leading.is_simple)
    is_likely = (is_likely or is_strong and rival.size > 15) and len(
        rival.rows
    ) >= FEW_ROWS
    if is_likely or (key.is_named and mentions("id", key.name)):
        raise _unclear(leading, rival)
    return leading


def _two_modes(usable: list[Column], lists_edges: bool) -> Pair:
    """No two columns share a name, as in people and their clubs."""
    key = usable[0]
    is_key = key.counts_up or (key.is_unique and mentions("id", key.name))
    is_key = is_key and not mentions("partner", usable[1].name)
    if is_key and len(usable) > 2 and len(key.cells) >= FEW_ROWS:
        pair = Pair(*usable[1:3])
        recur = all(1.3 * len(c.values) <= len(c.cells) for c in pair.columns)
        if recur and (lists_edges or pair.is_text and pair.distinct_share == 1):
            return _two_modes(usable[1:], lists_edges)
        if key.is_named or not usable[1].is_numeric:
            raise node_table_error(key)
    pair = Pair(*usable[:2])
    fewer, more = sorted(pair.columns, key=lambda column: len(column.values))
    if len(fewer.values) <= FEW_KINDS and pair.distinct_share < 0.8:
        for other in usable[2:]:
            is_finer = len(fewer.values) < len(other.values) < len(other.cells)
            if is_finer and not other.is_numeric:
                raise _unclear(pair, Pair(more, other))
    return pair


def _finest(pair: Pair, linked: list[Pair]) -> Pair:
    """Of several names for the same nodes, take those that tell the most apart."""

    def merit(each: Pair) -> tuple[bool, int, bool]:
        return not each.has_gaps, each.size, mentions("symbol", each.first.name)

    def is_alias(each: Pair) -> bool:
        is_partner = each.is_twin or (each.is_text and each.overlap > 0)
        return is_partner and (each.explains(pair) or pair.has_gaps and each.is_twin)

    return max([pair, *filter(is_alias, linked)], key=merit)
